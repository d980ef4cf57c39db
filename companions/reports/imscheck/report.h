/* What imscheck saw, and its verdict. */
#ifndef IMSCHECK_REPORT_H
#define IMSCHECK_REPORT_H

#include "database/check/check.h"
#include "step/step.h"

struct set_summary {
    struct header header;
    struct set_census stored;
};

/* What the report needs of data sets that have been closed again. */
struct summary {
    const struct dbd *dbd;
    struct set_summary *sets;
    size_t count;
};

/* Adds the data sets of the part that has just been checked. */
bool summary_add(struct summary *summary, const struct check *check, struct error *err);

void report_check(struct step *step, const struct check *check, const struct summary *summary);

#endif
