/* Holds the outputs of a step against RECON, within what its program declares that it checks by
 * itself. */
#ifndef STEP_GUARD_H
#define STEP_GUARD_H
#include "step/step.h"

struct output_guard step_guard(struct step *step);

#endif
