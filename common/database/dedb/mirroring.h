/* Opens an area through all its copies that are current, and keeps RECON's view of them true. */
#ifndef DATABASE_DEDB_MIRRORING_H
#define DATABASE_DEDB_MIRRORING_H

#include "database/environment.h"
#include "dd/claim.h"
#include "recon/area_copies.h"
#include "recon/authorization.h"
#include "store/data_set.h"
#include "store/hd/layout.h"

/* Lists and claims the copies. */
bool mirroring_find(struct environment *env, const struct layout *layout, enum claim_kind use,
                    struct area_copies *copies, struct error *err);

/*
 * Locks the available copies, and gives the data set those with the latest state. Each of the
 * others draws a warning. Fails if none can be used.
 */
bool mirroring_open(struct environment *env, const struct area_copies *copies, enum file_mode mode,
                    struct data_set *set, struct error *err);

/*
 * Comes once the copies are locked and RECON is read again. Fails if they are no longer the ones to
 * use.
 */
bool mirroring_confirm(struct environment *env, const struct layout *layout,
                       const struct area_copies *copies, struct error *err);

/* Before a change to the area commits: RECON learns which copies do not have it. */
bool mirroring_record_missed(struct environment *env, const struct set_layout *layout,
                             const struct data_set *set, struct error *err);

/* Warns of each copy that has failed a read or a write. */
void mirroring_report(struct environment *env, const struct data_set *set);

#endif
