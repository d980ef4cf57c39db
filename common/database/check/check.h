/* The one checker. It reads every block, follows every pointer, and reports each finding. */
#ifndef DATABASE_CHECK_CHECK_H
#define DATABASE_CHECK_CHECK_H

#include "database/check/state.h"

/*
 * The caller sets the members before `findings`. Damage is no failure: it is counted in `findings`.
 * With each area of a DEDB in turn, all but the censuses add up.
 */
bool check_database(struct check *check, struct error *err);

/* Once its partitions are found sound: a HALDB's relationships and indexes. Any partition is
 * `database`. */
bool check_indirect(struct check *check, const struct dbd *master, struct error *err);

/*
 * Whether a HALDB agrees with one index or relative. It needs no sort, since it only adds up both
 * ends of each tie, and so it cannot say where they differ.
 */
bool check_match(struct environment *env, struct library *library, const struct dbd *master,
                 const struct dbd *other, bool *do_match, struct error *err);

#endif
