/* The statistics of each partition, and of the whole unload. */
#ifndef DFSURGU0_REPORT_H
#define DFSURGU0_REPORT_H

#include "dataset/tally.h"
#include "step/step.h"

/*
 * One tally serves both reports, so that no segment is counted twice. This keeps it in `earlier`
 * and clears its maxima, which then are those of the part to come.
 */
void report_begin_part(struct tally *tally, struct tally *earlier);
/* Gives the tally its maxima back, and turns `earlier` into the tally of this part alone. */
void report_end_part(struct tally *tally, struct tally *earlier);

void report_partition(struct step *step, const struct dbd *dbd, const char *name,
                      const struct tally *tally);
void report_database(struct step *step, const struct dbd *dbd, const struct tally *tally);

#endif
