/* IBM's table of segment level and record level statistics. */
#ifndef STEP_REPORTS_SEGMENTS_H
#define STEP_REPORTS_SEGMENTS_H

#include "dataset/tally.h"
#include "step/step.h"

/* Prints the table, and puts the same figures in the --json file. */
void report_segment_statistics(struct step *step, const struct dbd *dbd, const struct tally *tally);
/* The mean of data and IMS prefix bytes over the database records, rounded down. */
uint64_t average_record_length(const struct dbd *dbd, const struct tally *tally);

/* Enclose one partition's report, which in the --json file is an element of the open array. */
void begin_partition_statistics(struct step *step, const char *name);
void end_partition_statistics(struct step *step);

#endif
