/* DFSURGL0's report. */
#ifndef DFSURGL0_REPORT_H
#define DFSURGL0_REPORT_H

#include "breakdown.h"

/* The segments of each type that were reloaded, and any difference from the trailers. */
void report_statistics(struct step *step, const struct unload_reader *reader,
                       const struct breakdown *breakdown);
/* The messages of a finished reload, then the statistics. */
void report_success(struct step *step, const struct unload_reader *reader,
                    const struct breakdown *breakdown);

#endif
