/*
 * Finds the records of an HD unload, however it was transferred. Private to dataset/.
 *
 * A transfer from z/OS may keep the lengths of records and of blocks in several forms
 * (io/records.h), or drop them. The header record states its own length, so the framing is the one
 * under which the file starts with a plausible header. Where the lengths have been dropped, each
 * record's length is worked out from its prefix.
 */
#ifndef DATASET_UNLOAD_FRAMING_H
#define DATASET_UNLOAD_FRAMING_H

#include "base/capacities.h"
#include "io/records.h"

struct unload_framer {
    struct record_reader records;
    /* The header's names by code, which show where a record starts when nothing else does. */
    uint8_t names[MAX_SEGMENT_TYPES + 1][NAME_LENGTH];
    size_t type_count;
};

/*
 * Recognizes the framing from the header that is next in the input. `root_name` helps to tell an
 * unload that was converted to text from a file that is no unload.
 */
bool unload_detect_framing(struct unload_framer *framer, const char *root_name, struct error *err);
enum record_outcome unload_next_record(struct unload_framer *framer, const uint8_t **record,
                                       size_t *length, struct error *err);

/* Whether the bytes start a header or a trailer. Needs CONTROL_BODY + NAME_LENGTH of them. */
bool unload_is_table(const uint8_t *record);

#endif
