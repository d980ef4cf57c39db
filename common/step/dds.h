/* Fills the table of DDs from the command line and the environment, and holds it against what the
 * program declares. */
#ifndef STEP_DDS_H
#define STEP_DDS_H
#include "dd/value.h"
#include "step/step.h"

/* Whether the program declares the name, or any step may carry it. */
bool dd_is_known(const struct step *step, const char *name);
bool dd_add_argument(struct step *step, const char *argument, struct error *err);
bool dd_add_environment(struct step *step, struct error *err);
bool dd_has_data_on_standard_output(const struct step *step);
/* Claims the file of every DD but `report`, so that a report cannot replace one left unopened. */
bool dd_claim_mentioned(struct step *step, const struct dd_value *report, struct error *err);
/* Notes the arguments that nothing asked for. After a failure, only likely misspellings. */
void dd_note_unknown(struct step *step, bool ran_to_the_end);

#endif
