#include "io/journal_file.h"

#include "base/bytes.h"
#include "base/crc32c.h"

const struct format JOURNAL_FORMAT = {"IMSUJRNL", "a journal", 1, 0};

uint32_t journal_seed(const struct identity *identity, uint64_t transaction)
{
    uint8_t number[8];
    put64(number, transaction);
    return crc32c(crc32c(0, identity->bytes, IDENTITY_SIZE), number, sizeof number);
}
