/*
 * The one checker. It reads every block, follows every pointer, and reports each finding.
 *
 * The first pass (blocks.c) takes each block by itself, and counts the segments that are stored.
 * The second (hierarchy.c) follows the pointers from the roots, and counts those that are reached.
 * Each also adds up a hash of their addresses. Only if the counts or the sums differ does a third
 * pass (unreached.c) sort the reached addresses, to name the segments. Relationships (logical.c)
 * and secondary indexes (secondary.c) come last, for a part that is sound by itself. Each
 * organization chooses its passes.
 *
 * Damage is a finding and no failure: the check goes on with whatever it can still reach.
 */
#ifndef DATABASE_CHECK_CHECK_H
#define DATABASE_CHECK_CHECK_H

#include "database/check/state.h"

/*
 * The caller sets the members before `findings`. Damage is no failure: it is counted in `findings`.
 * With each area of a DEDB in turn, all but the censuses add up.
 */
bool check_database(struct check *check, struct error *err);

/*
 * Checks a HALDB's relationships and indexes, once its partitions are found sound. The check's
 * `database` is any of them.
 */
bool check_indirect(struct check *check, const struct dbd *master, struct error *err);

/*
 * Whether a HALDB agrees with one index or relative. It adds up a hash of the pointers at one end
 * and of their targets at the other. So it needs no sort, and cannot say where they differ.
 */
bool check_match(struct environment *env, struct library *library, const struct dbd *master,
                 const struct dbd *other, bool *do_match, struct error *err);

#endif
