/* Makes the step's DDs available to the application program, for the files that it opens itself. */
#ifndef DFSRRC00_DD_EXPORT_H
#define DFSRRC00_DD_EXPORT_H

#include "schema/psb.h"
#include "step/step.h"

/* Sets the variable DD_name to each DD's path, and makes SYSIN the standard input. */
bool dd_export_all(struct step *step, const struct psb *psb, struct error *err);

#endif
