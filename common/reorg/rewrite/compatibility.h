/*
 * Compares a new DBD with the one that it replaces, before any work is done. It refuses what one
 * rewrite cannot do, and also what would load and pass the check and yet lose data or references.
 *
 * Private to reorg/rewrite/.
 */
#ifndef REORG_REWRITE_COMPATIBILITY_H
#define REORG_REWRITE_COMPATIBILITY_H

#include "reorg/rewrite/rewrite.h"

/* All new DBDs are in the rewrite's library by now. */
bool compatibility_check(const struct rewrite *rewrite, const struct new_dbd *source,
                         struct error *err);

/*
 * Fails unless the relationships of each database that `old` was related to still resolve among the
 * new DBDs. So a relationship cannot be dropped on one side only.
 */
bool compatibility_check_relatives(const struct rewrite *rewrite, const struct dbd *old,
                                   struct error *err);

/* Whether some new DBD describes its logical relationships otherwise than the old one did. */
bool compatibility_changes_relationships(const struct rewrite *rewrite);

#endif
