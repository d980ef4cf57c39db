/* What the programs that check DBD and PSB sources share. */
#ifndef STEP_REPORTS_SOURCES_H
#define STEP_REPORTS_SOURCES_H
#include "schema/diagnostics.h"
#include "step/step.h"

/* Resolves a FILE operand into `source`. Returns an empty list, which the caller frees. */
struct diagnostics *diagnostics_open_file(struct step *step, const char *file,
                                          struct dd_value *source, struct error *err);
/* Issues every message of the list, and raises the return code to match the gravest. */
void diagnostics_report(struct step *step, const struct diagnostics *diagnostics,
                        const struct dd_value *source);

#endif
