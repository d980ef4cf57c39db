/*
 * Connects a step to the library: its sink leads to the listing and the return code, and its table
 * of DDs gets the guard of step/guard.h. step_main does this for a program.
 */
#ifndef STEP_SETUP_H
#define STEP_SETUP_H

#include "step/step.h"

/* Readies a zeroed step. Its members then point to each other, so it must not move. */
void step_begin(struct step *step, const struct program *program);
void step_release(struct step *step);

#endif
