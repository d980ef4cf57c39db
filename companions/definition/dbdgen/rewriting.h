/* Rewrites one DBD source as that of a HALDB. */
#ifndef DBDGEN_REWRITING_H
#define DBDGEN_REWRITING_H

#include "schema/relations.h"
#include "step/step.h"

/* Of a /SX field that is added. */
#define ADDED_SUBSEQUENCE "/SXHALDB"

enum access partitioned_access(enum access access);
/* `relations` has those of all the databases that are converted together. */
bool rewrite_source(struct step *step, const struct dd_value *file, const struct dbd *dbd,
                    const struct relations *relations, struct buffer *source, struct error *err);

#endif
