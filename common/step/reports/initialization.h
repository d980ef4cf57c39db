/* Runs the initialization of HALDB partitions for a step, with its listing and its statistics. */
#ifndef STEP_REPORTS_INITIALIZATION_H
#define STEP_REPORTS_INITIALIZATION_H
#include "reorg/initializer.h"
#include "step/step.h"

bool initialize_partitions(struct step *step, struct initializer *initializer, struct error *err);

#endif
