#include "io/commit_record.h"

#include "base/bytes.h"
#include "io/file.h"

#include <string.h>

bool commit_record_exists(const struct commit_record *record, bool *exists, struct error *err)
{
    struct file file;
    uint8_t present[LONGEST_COMMIT_RECORD];
    size_t found = 0;
    bool ok = file_open_if_present(&file, record->path, FILE_READ, record->path, err) &&
              (!file.is_open || file_read_at(&file, record->offset, present,
                                             smaller(record->length, sizeof present), &found, err));
    *exists =
        ok && found > 0 && found == record->length && memcmp(present, record->bytes, found) == 0;

    /* A process that died before its sync has left them in the page cache only. */
    ok = ok && (!*exists || file_sync(&file, err));
    file_close(&file);
    return ok;
}
