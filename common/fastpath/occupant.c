#include "fastpath/occupant.h"

#include "base/text.h"
#include "store/dedb/area.h"

#include <stdlib.h>

/* Reaches past the header of any data set, so that one which was zeroed does not pass for new. */
enum { EXAMINED_SIZE = 2 * LARGEST_BLOCK_SIZE };

static bool classify(const struct file *file, const struct set_layout *area,
                     struct occupant *occupant, struct error *err)
{
    struct error fault;
    size_t length = 0;
    uint8_t *start = allocate(EXAMINED_SIZE, err);
    bool ok = start != NULL && file_read_at(file, 0, start, EXAMINED_SIZE, &length, err);
    for (size_t i = 0; ok && i < length; i++)
        if (start[i] != 0)
            occupant->kind = OCCUPANT_UNKNOWN;
    if (ok && header_decode(start, length, file->label, &occupant->header, &fault))
        occupant->kind = text_equal(occupant->header.database, area->database) &&
                                 text_equal(occupant->header.dd, area->dd)
                             ? OCCUPANT_AREA
                             : OCCUPANT_OTHER;
    free(start);
    return ok;
}

bool occupant_examine(const struct dd_value *file, const struct set_layout *area,
                      struct occupant *occupant, struct error *err)
{
    struct file old = {0};
    struct file_status status = {0};
    *occupant = (struct occupant){0};
    bool ok = file_open_if_present(&old, file->path, FILE_READ, file->label, err) &&
              (!old.is_open ||
               ((file_get_status(&old, &status) || system_failure(err, "examine", file->label)) &&
                classify(&old, area, occupant, err)));
    occupant->size = status.size;
    file_close(&old);
    return ok;
}

bool occupant_has_data(const struct occupant *occupant)
{
    return (occupant->kind == OCCUPANT_AREA || occupant->kind == OCCUPANT_OTHER) &&
           !header_is_empty(&occupant->header);
}

bool occupant_check_other(const struct occupant *occupant, const struct dd_value *file,
                          struct error *err)
{
    const struct header *header = &occupant->header;
    if (occupant->kind == OCCUPANT_OTHER && (!is_area(header) || occupant_has_data(occupant)))
        return fail(err, MSG_WRONG_DATA_SET,
                    "%s is %s %s of %s" HINT
                    "name another file, or remove this one if it is no longer wanted",
                    file->label, is_area(header) ? "area" : "data set", header->dd,
                    header->database);
    return true;
}
