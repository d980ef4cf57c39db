/* The report on one request of dbfumsc0 or dbfumdl0, in the listing and in the statistics. */
#ifndef STEP_DEDB_SDEP_REPORT_H
#define STEP_DEDB_SDEP_REPORT_H

#include "step/dedb/sdep_job.h"

/* Begins the request's JSON object, and gives the range and its count. `verb` is in lower case. */
void report_range(struct step *step, const struct sdep_task *task, const char *verb);

/* Gives one number under a label in the listing, and under a key in the statistics. */
void report_figure(struct step *step, const char *label, const char *key, uint64_t figure);

/* Says how full the SDEP part is, and ends the object. */
void report_sdep_part(struct step *step, const struct header *header);

#endif
