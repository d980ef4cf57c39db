#include "fastpath/old_file.h"

#include "base/text.h"
#include "store/dedb/area.h"

#include <stdlib.h>

/* This reaches past the header, so that a data set with a zeroed header does not pass for empty. */
enum { EXAMINED_SIZE = 2 * LARGEST_BLOCK_SIZE };

static bool classify(const struct file *file, const struct set_layout *area, struct old_file *old,
                     struct error *err)
{
    struct error fault;
    size_t length = 0;
    uint8_t *start = allocate(EXAMINED_SIZE, err);
    bool ok = start != NULL && file_read_at(file, 0, start, EXAMINED_SIZE, &length, err);
    for (size_t i = 0; ok && i < length; i++)
        if (start[i] != 0)
            old->kind = OLD_FILE_UNKNOWN;
    if (ok && header_decode(start, length, file->label, &old->header, &fault))
        old->kind =
            text_equal(old->header.database, area->database) && text_equal(old->header.dd, area->dd)
                ? OLD_FILE_AREA
                : OLD_FILE_OTHER;
    free(start);
    return ok;
}

bool old_file_examine(const struct dd_value *file, const struct set_layout *area,
                      struct old_file *old, struct error *err)
{
    struct file opened = {0};
    struct file_status status = {0};
    *old = (struct old_file){0};
    bool ok =
        file_open_if_present(&opened, file->path, FILE_READ, file->label, err) &&
        (!opened.is_open ||
         ((file_get_status(&opened, &status) || system_failure(err, "examine", file->label)) &&
          classify(&opened, area, old, err)));
    old->size = status.size;
    file_close(&opened);
    return ok;
}

bool old_file_has_data(const struct old_file *old)
{
    return (old->kind == OLD_FILE_AREA || old->kind == OLD_FILE_OTHER) &&
           !header_is_empty(&old->header);
}

bool old_file_check_other(const struct old_file *old, const struct dd_value *file,
                          struct error *err)
{
    const struct header *header = &old->header;
    if (old->kind == OLD_FILE_OTHER && (!is_area(header) || old_file_has_data(old)))
        return fail(err, MSG_WRONG_DATA_SET,
                    "%s is %s %s of %s" HINT
                    "name another file, or remove this one if it is no longer wanted",
                    file->label, is_area(header) ? "area" : "data set", header->dd,
                    header->database);
    return true;
}
