/* IBM's reports of a comparison. */
#ifndef DBFUMMH0_REPORT_H
#define DBFUMMH0_REPORT_H

#include "comparison.h"

void report_not_compared(struct step *step, const char *copy, const char *reason);
/* The CIs that each copy lists as bad. */
void report_error_queues(const struct comparison *comparison);
/* Dumps the current CI of each copy that has it. */
void report_unmatched(const struct comparison *comparison, uint64_t number);
void report_lost(const struct comparison *comparison, uint64_t number);
/* The counts, also for --json. Raises return code 4 unless all copies are whole and alike. */
void report_result(const struct comparison *comparison);

#endif
