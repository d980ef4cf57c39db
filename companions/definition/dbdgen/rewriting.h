/*
 * Rewrites one DBD source as that of a HALDB.
 *
 * The source is edited, and not generated from the compiled DBD, so that its comments and its
 * unchanged statements stay as they were coded. DATASET statements and the primary index go,
 * virtual logical children become real ones with physical pairing, and pointers that a HALDB lacks
 * are replaced. COPY members and symbols are written out.
 */
#ifndef DBDGEN_REWRITING_H
#define DBDGEN_REWRITING_H

#include "schema/relations.h"
#include "step/step.h"

/* The name of the /SX field that is added to make an index's key unique. */
#define ADDED_SUBSEQUENCE "/SXHALDB"

enum access partitioned_access(enum access access);
/* `relations` has those of all the databases that are converted together. */
bool rewrite_source(struct step *step, const struct dd_value *file, const struct dbd *dbd,
                    const struct relations *relations, struct buffer *source, struct error *err);

#endif
