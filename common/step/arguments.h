/*
 * The command line: options, NAME or files, DDNAME=path, and a PARM.
 *
 * Private to step/.
 */
#ifndef STEP_ARGUMENTS_H
#define STEP_ARGUMENTS_H

#include "step/step.h"

/* The options of every program. */
extern const struct option_spec COMMON_OPTIONS[];

bool arguments_read(struct step *step, int argc, char **argv, struct error *err);

#endif
