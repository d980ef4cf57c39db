/*
 * A DEDB or a HALDB in a run. One member stands for the whole, and has no data set. Each area or
 * partition is a member of its own, which the first call that needs it opens, so that jobs can work
 * on different ones. An anchor has the number of the part, as area_anchor makes it.
 */
#ifndef DLI_PARTS_H
#define DLI_PARTS_H

#include "dli/session.h"
#include "store/hd/chain.h"

/* Enrols the whole. */
bool session_enrol_PART(struct dli *dli, const struct dbd *dbd, enum usage usage,
                        struct error *err);

/* The member that holds an anchor's roots. Fails with MSG_AREA_UNAVAILABLE, which becomes a status.
 */
struct member *session_member_PART(struct dli *dli, struct member *whole, uint64_t anchor,
                                   struct error *err);

/* The member that holds a root key or an index key, in any database but a DEDB. */
struct member *session_select_PART(struct dli *dli, struct member *whole, const uint8_t *key,
                                   struct error *err);

/* As btree_seek, through all partitions of an index. `holder` gets the member that has the entry.
 */
bool session_seek_entry_PART(struct dli *dli, struct member *index, const uint8_t *key,
                             bool is_after, struct member **holder, const uint8_t **entry,
                             struct error *err);

/* The member and the chain for a root key, in any database. Also fails with MSG_KEY_OUTSIDE. */
struct member *session_find_root_PART(struct dli *dli, struct member *whole, const uint8_t *key,
                                      struct chain *chain, struct error *err);

#endif
