/* Reorganizes a range of an area's UOWs. Several share a commit, but each fails by itself. */
#ifndef DBFUHDR0_UNITS_H
#define DBFUHDR0_UNITS_H

#include "database/update/update.h"

enum { MOST_FAILURES_EXPLAINED = 5, MOST_FAILURES_LISTED = 999 };

/* Of the UOWs that were dealt with. CIs are those of independent overflow. */
struct unit_totals {
    uint32_t reorganized;
    uint32_t lowest;
    uint32_t highest;
    uint32_t skipped;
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
    uint32_t failure_limit; /* of those for lack of memory; 0 for none */

    uint32_t next; /* all before it are committed, or have failed */
    struct unit_totals totals;
    uint32_t failure_count;
    uint32_t memory_failures;
    uint32_t failures[MOST_FAILURES_LISTED];
    bool is_broken; /* a commit or a backout failed, so the update can only be closed */
};

/* The caller sets the first group of members. A UOW that fails raises return code 4. */
bool units_reorganize(struct unit_run *run, struct error *err);

#endif
