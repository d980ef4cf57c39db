/*
 * Holds a locked data set against the state that RECON last saw it in, to find one that is out of
 * date or was changed without DBRC.
 */
#ifndef DATABASE_LINEAGE_CURRENCY_H
#define DATABASE_LINEAGE_CURRENCY_H

#include "database/environment.h"
#include "recon/authorization.h"
#include "store/data_set.h"
#include "store/hd/layout.h"

/*
 * A file that is older than RECON says is refused to whoever would change it, or copy it for
 * RECON; any other reader is warned. One that has been changed without DBRC gets IC NEEDED, since
 * no log has those changes, and `has_gap` is set.
 */
bool currency_check(struct environment *env, const struct set_layout *layout,
                    const struct data_set *set, enum usage usage, bool *has_gap, struct error *err);
/* For a step whose output will stand for the data set. It mends a gap, so only age is checked. */
bool currency_require(struct environment *env, const struct set_layout *layout,
                      const struct data_set *set, struct error *err);

#endif
