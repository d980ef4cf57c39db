/*
 * Stores the resolver's updates in the prefixes of segments, and then sets the ties that mark the
 * relationships as resolved (steps 6 and 7 in reorg/resolver.h). The caller commits the
 * transaction.
 */
#ifndef REORG_PREFIX_UPDATE_H
#define REORG_PREFIX_UPDATE_H

#include "database/database.h"
#include "database/environment.h"
#include "reorg/sources.h"
#include "schema/relations.h"
#include "store/transaction.h"

struct prefix_update {
    const struct control *control;
    /* By their numbers in the plan. One without relationships may be NULL. */
    struct database **databases;
    struct transaction *transaction;           /* has their data sets */
    const struct relationship **relationships; /* by number */
    uint64_t block; /* of the latest update, with its database and data set */
};

/* Whether a database has an end of one of the plan's relationships. */
bool prefix_update_needs(const struct control *control, size_t database);

/* The caller has set the first three members. Fails if the plan was made from other DBDs. */
bool prefix_update_open(struct prefix_update *update, struct environment *env,
                        struct library *library, struct error *err);

/* Updates come in order of address, so each block is read once and written once. */
bool prefix_update_apply(struct prefix_update *update, const uint8_t *record, size_t length,
                         struct error *err);

/* Makes every database part of the next commit, whether or not an update has changed it. */
bool prefix_update_touch(const struct prefix_update *update, struct error *err);

/* As prefix_update_touch, and sets the ties from `fingerprint`, which sources_fingerprint gives. */
bool prefix_update_finish(const struct prefix_update *update, uint64_t fingerprint,
                          struct error *err);

#endif
