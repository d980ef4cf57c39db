/*
 * --help and --version, from the program's own declaration.
 *
 * Private to step/.
 */
#ifndef STEP_HELP_H
#define STEP_HELP_H

#include "step/step.h"

void help_print(struct step *step);

#endif
