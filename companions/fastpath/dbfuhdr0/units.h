/*
 * Reorganizes a range of an area's UOWs.
 *
 * A commit for each UOW would be slow, so they are committed in batches. Yet a UOW that is damaged
 * or too large must fail alone. So a failure rolls its whole batch back, the UOWs before the faulty
 * one are done again as a shorter batch, and the faulty one is then tried at the start of a batch.
 * If it fails there, it is reported and left as it was.
 */
#ifndef DBFUHDR0_UNITS_H
#define DBFUHDR0_UNITS_H

#include "database/update/update.h"

enum { MOST_FAILURES_EXPLAINED = 5, MOST_FAILURES_LISTED = 999 };

/* Totals of the committed UOWs. The counts of CIs are of independent overflow. */
struct unit_totals {
    uint32_t reorganized;
    uint32_t lowest;
    uint32_t highest;
    uint32_t skipped; /* because they are empty */
    uint64_t segments;
    uint64_t freed;
    uint64_t allocated;
    uint64_t reused; /* freed, and allocated again to the same UOW */
    uint32_t peak_unit;
    uint64_t peak_allocated;
};

struct unit_run {
    struct database *area;
    struct update *update;
    uint32_t first;
    uint32_t last;
    uint32_t failure_limit; /* this many failures for lack of memory end the run; 0 for no limit */

    uint32_t next; /* the UOWs before this one are committed, or have failed */
    struct unit_totals totals;
    uint32_t failure_count;
    uint32_t memory_failures;
    uint32_t failures[MOST_FAILURES_LISTED];
    bool is_broken; /* a commit or a backout failed, so the update can only be closed */
};

/* The caller sets the members before `next`, and zeroes the rest. A UOW that fails is a warning. */
bool units_reorganize(struct unit_run *run, struct error *err);

#endif
