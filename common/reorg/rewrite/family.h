/*
 * Rewrites a database that is neither a DEDB nor a HALDB, with everything that points into it.
 *
 * The *family* is the database itself, each other that has a new DBD, their secondary indexes, and
 * the databases that are logically related to them. The first two kinds are reloaded, the indexes
 * are built anew, and the relatives are scanned and copied. Then prefix resolution
 * (reorg/resolver.h) sets the logical pointers in the shadows. These are the steps of IBM's
 * utilities, but the work records go straight into the sorts.
 */
#ifndef REORG_REWRITE_FAMILY_H
#define REORG_REWRITE_FAMILY_H

#include "dataset/control.h"
#include "reorg/rewrite/rewrite.h"

/* Finds the family from the DBDs. The rewrite's own database is the first in the plan. */
bool family_plan(const struct rewrite *rewrite, struct control *control, struct error *err);

/*
 * Leaves the new files checked and added (reorg/rewrite/new_files.h). Replaces the plan if the
 * logical children turn out to need matching by key.
 */
bool family_rewrite(struct rewrite *rewrite, struct control *control, struct error *err);

#endif
