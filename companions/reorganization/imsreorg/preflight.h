/* What comes before the work: whether each part needs it, and whether there is room for it. */
#ifndef IMSREORG_PREFLIGHT_H
#define IMSREORG_PREFLIGHT_H

#include "reorg/rewrite/reorganization.h"
#include "step/reports/verdict.h"

/*
 * Fails if a file system is too full. Unless `thresholds` is NULL, only the parts that exceed one
 * stay chosen. A dry run also prints the files to be written and the space that they need.
 */
bool preflight_check(struct step *step, struct reorganization *job,
                     const struct thresholds *thresholds, bool is_dry_run, struct error *err);

#endif
