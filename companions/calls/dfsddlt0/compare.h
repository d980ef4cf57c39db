/* E statements: what a call is expected to leave in its PCB or in the I/O area. */
#ifndef DFSDDLT0_COMPARE_H
#define DFSDDLT0_COMPARE_H

#include "area.h"
#include "dli/dli.h"

#define ANY_NUMBER UINT32_MAX

struct compare {
    bool is_of_data;
    /* The expected data. For a PCB compare, its bytes are the key; empty if any key will do. */
    struct data data;

    /* For a PCB compare. The level and the key length may be ANY_NUMBER. */
    bool is_held;
    bool ends_run;
    uint32_t level;
    char status[3];
    char segment[NAME_SIZE]; /* empty if any will do */
    uint32_t key_length;
    size_t typed_key_length; /* without trailing blanks */

    bool is_equal; /* after the latest call */
};

/* Reads the next statement into a zeroed compare, which is to be freed even after a failure. */
bool compare_read(struct compare *compare, struct card_reader *reader,
                  const struct alphabet *alphabet, struct error *err);
void compare_free(struct compare *compare);

/* How many bytes of the expected key count. */
size_t compare_key_length(const struct compare *compare, const struct feedback *feedback);
bool compare_is_met(const struct compare *compare, const struct feedback *feedback,
                    const struct area *area);

#endif
