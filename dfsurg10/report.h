/* DFSURG10's report. */
#ifndef DFSURG10_REPORT_H
#define DFSURG10_REPORT_H

#include "resolution.h"

/*
 * Prints the counts, and a table of the relationships if the plan asks for statistics. Raises RC 4
 * if a logical parent has no child.
 */
void report_resolution(const struct resolution *resolution);

#endif
