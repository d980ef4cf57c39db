/* IBM's statistics of a reorganization, for SYSPRINT and --json. */
#ifndef DBFUHDR0_REPORT_H
#define DBFUHDR0_REPORT_H

#include "step/step.h"
#include "units.h"

void report_reorganization(struct step *step, const struct unit_run *run);

#endif
