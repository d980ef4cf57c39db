/*
 * Whether a HALDB belongs with a secondary index or a relative. Partitions have no ties, since each
 * may be reorganized alone. Instead RECON notes each setback, an event that may have parted them
 * (recon/setbacks.h), and the next program compares the two once.
 */
#ifndef DATABASE_HALDB_MATCHING_H
#define DATABASE_HALDB_MATCHING_H

#include "database/database.h"
#include "database/environment.h"

/*
 * Costs nothing unless one of the two has had a setback. Then it reads both whole, and fails if
 * they differ. `other` is an index or a relative of `master`, and may be `master` itself.
 */
bool matching_require(struct environment *env, struct library *library, const struct dbd *master,
                      const struct dbd *other, struct error *err);

/* For a check that has found all relationships and indexes of a HALDB sound. `event` was RECON's
 * last when it began. */
bool matching_record_all(struct environment *env, struct library *library, const struct dbd *master,
                         uint64_t event, struct error *err);

#endif
