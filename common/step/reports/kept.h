/* Names the files that a step has kept (dd/keep.h), and raises its return code to 4. */
#ifndef STEP_REPORTS_KEPT_H
#define STEP_REPORTS_KEPT_H
#include "step/step.h"

void step_report_kept(struct step *step, bool has_succeeded);

#endif
