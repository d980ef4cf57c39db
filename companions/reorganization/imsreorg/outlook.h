/* What comes before the work: whether it is needed, its plan, and the room that it takes. */
#ifndef IMSREORG_OUTLOOK_H
#define IMSREORG_OUTLOOK_H

#include "job.h"
#include "step/reports/verdict.h"

/* With thresholds, only the parts that pass them stay chosen. Fails if a file system is too full.
 */
bool outlook_check(struct job *job, const struct thresholds *thresholds, bool is_dry_run,
                   struct error *err);

#endif
