/*
 * Compares the copies of one area. Each copy is read directly, because the usual path through
 * store/mirrors.h would hide a bad CI by reading it from another copy.
 */
#ifndef DBFUMMH0_COMPARISON_H
#define DBFUMMH0_COMPARISON_H

#include "comparison_state.h"

/* Locks the copies, and reads their control CIs. Fails if fewer than two can be opened. */
bool comparison_open(struct comparison *comparison, const struct dbd *dbd,
                     const struct area_copies *chosen, struct error *err);
/* Compares the CIs from the first after the control CIs up to, but not including, `end`. */
bool comparison_run(struct comparison *comparison, uint64_t end, struct error *err);
void comparison_close(struct comparison *comparison);

#endif
