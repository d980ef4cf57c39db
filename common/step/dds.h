/*
 * Fills the table of DDs from the command line and from environment variables, and compares it with
 * the DDs that the program declares.
 */
#ifndef STEP_DDS_H
#define STEP_DDS_H
#include "dd/value.h"
#include "step/step.h"

/* Whether the program declares the name, or any step may carry it. */
bool dd_is_known(const struct step *step, const char *name);
/* `argument` is "NAME=value" with a valid name, and outlives the step. */
bool dd_add_argument(struct step *step, const char *argument, struct error *err);
/* Adds each variable DD_name, and then dd_name, whose DD is not in the table yet. */
bool dd_add_environment(struct step *step, struct error *err);
/* Whether an output other than SYSPRINT goes to standard output. */
bool dd_has_data_on_standard_output(const struct step *step);
/*
 * Claims the files of the DDs and the FILE operands as mentions, so that `report` cannot replace
 * one that the program never gets as far as opening. Of the DDs that any step may carry, only IMS
 * counts.
 */
bool dd_claim_mentioned(struct step *step, const struct dd_value *report, struct error *err);
/*
 * Notes each unknown DD argument that was never asked for. A step that failed may not have come far
 * enough to ask, so then only likely misspellings are noted.
 */
void dd_note_unknown(struct step *step, bool ran_to_the_end);

#endif
