/* The state of one comparison, which comparison.c updates and report.c prints. */
#ifndef DBFUMMH0_COMPARISON_STATE_H
#define DBFUMMH0_COMPARISON_STATE_H

#include "step/dedb/copy_names.h"
#include "store/header.h"
#include "store/mirrors.h"

enum { MOST_DUMPS = 10 };

enum block_state {
    STATE_GOOD,
    STATE_DAMAGED,        /* read, but its checksum is wrong */
    STATE_IN_ERROR_QUEUE, /* not read, because it has an EQE */
    STATE_UNREADABLE
};

struct compared_copy {
    const char *name;
    struct mirror mirror;
    struct header header; /* the latest copy's, if its own is damaged */
    bool has_header;
    uint8_t *block; /* the current CI */
    enum block_state state;
    uint64_t damaged;
    uint64_t unreadable;
};

struct comparison {
    struct step *step;
    const char *area;
    struct compared_copy copies[MAX_AREA_COPIES];
    size_t count;
    const struct header *latest; /* the header of the most up-to-date copy */
    struct codepage codepage;
    bool has_control_fault; /* a copy is left out, or its control CIs are damaged or behind */
    uint64_t identical;
    uint64_t unmatched;
    uint64_t skipped; /* CIs that fewer than two copies could supply */
    uint64_t lost;    /* CIs that are good in no copy */
};

/* Whether the current CI was read into the copy's block, whatever its checksum. */
static inline bool has_bytes(const struct compared_copy *copy)
{
    return copy->state <= STATE_DAMAGED;
}

#endif
