/*
 * The areas and partitions of a session. Each is opened, and locked, by the first call that needs
 * it, so that jobs can work on different parts of one database. The functions take what
 * session_find gives, and serve a database that is not divided too, except for session_part.
 */
#ifndef CHANGE_PARTS_H
#define CHANGE_PARTS_H

#include "change/databases.h"
#include "store/hd/chain.h"

/* Adds the database that stands for a whole DEDB or HALDB. */
bool session_add_whole(struct change_session *session, const struct dbd *dbd, enum usage usage,
                       struct error *err);

/*
 * The part that an anchor names. Fails with MSG_AREA_UNAVAILABLE if it cannot be opened, which has
 * changed nothing.
 */
struct open_database *session_part(struct change_session *session, struct open_database *whole,
                                   uint64_t anchor, struct error *err);

/* The part that holds a root key, or an index key. Also fails with MSG_KEY_OUTSIDE. */
struct open_database *session_part_for_key(struct change_session *session,
                                           struct open_database *whole, const uint8_t *key,
                                           struct error *err);

/* As btree_seek, through all partitions of an index. `holder` gets the one that has the entry. */
bool session_seek_entry(struct change_session *session, struct open_database *index,
                        const uint8_t *key, bool is_after, struct open_database **holder,
                        const uint8_t **entry, struct error *err);

/* As session_part_for_key, and gives the chain that such a root belongs in. */
struct open_database *session_find_root(struct change_session *session, struct open_database *whole,
                                        const uint8_t *key, struct chain *chain, struct error *err);

#endif
