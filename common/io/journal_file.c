#include "io/journal_file.h"

#include "base/bytes.h"
#include "base/crc32c.h"
#include "io/file.h"

#include <string.h>

const struct format JOURNAL_FORMAT = {"IMSUJRNL", "a journal", 1, JOURNAL_HAS_LINKS};

uint32_t journal_seed(const struct identity *identity, uint64_t transaction)
{
    uint8_t number[8];
    put64(number, transaction);
    return crc32c(crc32c(0, identity->bytes, IDENTITY_SIZE), number, sizeof number);
}

void journal_confirm_commit(const struct commit_record *number)
{
    struct file file = {0};
    struct error unused;
    struct identity identity;
    uint8_t head[FORMAT_STAMP_SIZE + IDENTITY_SIZE] = {0};
    size_t found = 0;
    if (number->offset != JOURNAL_NUMBER || number->length != JOURNAL_NUMBER_SIZE ||
        !file_open(&file, number->path, FILE_UPDATE, number->path, &unused))
        return;

    const bool is_journal = file_read_at(&file, 0, head, sizeof head, &found, &unused) &&
                            format_has_magic(head, found, &JOURNAL_FORMAT);
    memcpy(identity.bytes, head + FORMAT_STAMP_SIZE, IDENTITY_SIZE);
    if (is_journal && get32(number->bytes + 8) == journal_seed(&identity, get64(number->bytes)) &&
        file_write_at(&file, number->offset, number->bytes, number->length, &unused))
        (void)file_sync(&file, &unused);
    file_close(&file);
}
