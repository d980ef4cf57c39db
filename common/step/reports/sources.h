/* What the programs that check DBD and PSB sources share. */
#ifndef STEP_REPORTS_SOURCES_H
#define STEP_REPORTS_SOURCES_H
#include "schema/diagnostics.h"
#include "step/step.h"

/* For a program that checks sources: resolves a FILE operand, and gives an empty list to free. */
struct diagnostics *diagnostics_open_file(struct step *step, const char *file,
                                          struct dd_value *source, struct error *err);
/* Issues them all, and raises the return code to match. */
void diagnostics_report(struct step *step, const struct diagnostics *diagnostics,
                        const struct dd_value *source);

#endif
