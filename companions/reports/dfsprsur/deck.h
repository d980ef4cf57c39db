/* The cards of SYSIN, joined where column 72 continues them. */
#ifndef DFSPRSUR_DECK_H
#define DFSPRSUR_DECK_H

#include "step/statements.h"
#include "step/step.h"

/* As statements_for_each on SYSIN, but a statement may go on over several cards. */
bool deck_for_each(struct step *step, enum statement_need need, operand_handler *handler,
                   void *context, struct error *err);

#endif
