/* What imsreorg has done, in the listing and in the --json file. */
#ifndef IMSREORG_REPORT_H
#define IMSREORG_REPORT_H

#include "reorg/rewrite/rewrite.h"
#include "step/step.h"

/* After the commit: lists the new data sets, and says whether RECON has recorded them. */
void report_new_files(struct step *step, const struct rewrite *rewrite);

/* The last lines of any run that succeeds. */
void report_outcome(struct step *step, const struct rewrite *rewrite, bool is_reorganized);

#endif
