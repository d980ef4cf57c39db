/* IBM's reports of a comparison. */
#ifndef DBFUMMH0_REPORT_H
#define DBFUMMH0_REPORT_H

#include "comparison_state.h"

void report_not_compared(struct step *step, const char *copy, const char *reason);
/* Prints a table of the CIs in each copy's error queue. */
void report_error_queues(const struct comparison *comparison);
/* Dumps the current CI from each copy that could be read. Lines that agree are printed once. */
void report_unmatched(const struct comparison *comparison, uint64_t number);
void report_lost(const struct comparison *comparison, uint64_t number);
/* Reports the counts, also for --json. Raises return code 4 if a copy is faulty or they differ. */
void report_result(const struct comparison *comparison);

#endif
