/* The step's DDs, as the program's own files. */
#ifndef DFSRRC00_ENVIRONMENT_H
#define DFSRRC00_ENVIRONMENT_H

#include "schema/psb.h"
#include "step/step.h"

/* Sets DD_name for each, and makes SYSIN the standard input. */
bool environment_export(struct step *step, const struct psb *psb, struct error *err);

#endif
