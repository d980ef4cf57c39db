/* Checks a DBD against the others that it names. */
#ifndef DBDGEN_REFERENCES_H
#define DBDGEN_REFERENCES_H

#include "schema/library.h"
#include "step/step.h"

/* A DBD that is not at hand gets a note. One that disagrees gets a warning: either may be wrong. */
void check_references(struct step *step, struct library *library, const struct dbd *dbd);

#endif
