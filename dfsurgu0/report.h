/* The statistics of each partition, and of the whole unload. */
#ifndef DFSURGU0_REPORT_H
#define DFSURGU0_REPORT_H

#include "dataset/tally.h"
#include "step/step.h"

/* The reports of the partitions come between these two, which bracket them in the --json file. */
void report_begin_partitions(struct step *step);
void report_end_partitions(struct step *step);

/* An unload_observer, whose context is the step. */
void report_partition(void *step, const struct dbd *dbd, const char *name,
                      const struct tally *tally);

/* Says that the unload has succeeded, and prints its totals. An empty one raises RC 4. */
void report_database(struct step *step, const struct dbd *dbd, const struct tally *tally);

#endif
