/*
 * Reports the losses that a step has recorded, with the files that it has kept (dd/keep.h). Any
 * loss raises the return code to 4.
 *
 * Private to step/.
 */
#ifndef STEP_REPORTS_KEPT_H
#define STEP_REPORTS_KEPT_H
#include "step/step.h"

void step_report_kept(struct step *step, bool has_succeeded);

#endif
