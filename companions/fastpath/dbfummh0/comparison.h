/* Compares copies of one area. Each is read by itself, so that none can cover for another. */
#ifndef DBFUMMH0_COMPARISON_H
#define DBFUMMH0_COMPARISON_H

#include "step/dedb/copy_names.h"
#include "store/header.h"
#include "store/mirrors.h"

enum { MOST_DUMPS = 10 };

enum block_state {
    STATE_GOOD,
    STATE_DAMAGED /* read, but its checksum is wrong */,
    STATE_LISTED /* it has an EQE */,
    STATE_UNREADABLE
};

struct compared_copy {
    const char *name;
    struct mirror mirror;
    struct header header; /* another copy's, if its own is damaged */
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
    const struct header *latest;
    struct codepage codepage;
    bool has_control_fault; /* a copy is left out, or its control CIs are damaged or behind */
    uint64_t identical;
    uint64_t unmatched;
    uint64_t skipped; /* fewer than two copies had them */
    uint64_t lost;    /* good in no copy */
};

static inline bool has_bytes(const struct compared_copy *copy)
{
    return copy->state <= STATE_DAMAGED;
}

/* Locks the copies, and reads their control CIs. Fails if fewer than two can be opened. */
bool comparison_open(struct comparison *comparison, const struct dbd *dbd,
                     const struct area_copies *chosen, struct error *err);
/* From the first CI after the control CIs up to `end`. */
bool comparison_run(struct comparison *comparison, uint64_t end, struct error *err);
void comparison_close(struct comparison *comparison);

#endif
