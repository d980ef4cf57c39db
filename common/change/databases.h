/* The list of what a session has open, and the telling of its observers. */
#ifndef CHANGE_DATABASES_H
#define CHANGE_DATABASES_H
#include "change/state.h"

/* Puts the database first in the list, or else closes it. */
bool session_add(struct change_session *session, struct database *database, struct error *err);

/* NULL if the database is not open. For a DEDB or a HALDB, it is the one that stands for the whole.
 */
struct open_database *session_find(const struct change_session *session, const struct dbd *dbd);

/* The database is open. If it is divided, the caller has yet to put the part in place of the whole.
 */
static inline struct segment_ref ref_of(const struct change_session *session, const struct dbd *dbd,
                                        const struct dbd_segment *type, uint64_t address)
{
    struct open_database *owner = session_find(session, dbd);
    return (struct segment_ref){owner, &owner->store->layout.types[type->code], address};
}

bool ref_copy(const struct segment_ref *ref, struct segment_copy *copy, struct error *err);

static inline bool has_relatives_or_indexes(const struct open_database *owner)
{
    return owner->relations.relationship_count + owner->index_count > 0;
}

/*
 * Comes before a change's first write. Only in a database with relatives or indexes can a change
 * meet a part that is unavailable or full after that.
 */
static inline void begin_change(struct change_session *session, const struct segment_ref *ref)
{
    session->is_half_done = has_relatives_or_indexes(ref->owner);
}

/* Passes on the outcome of a change. */
static inline bool end_change(struct change_session *session, bool ok)
{
    session->is_half_done = session->is_half_done && !ok;
    return ok;
}

/* Whether any observer wants to hear of changed segments, which costs a copy of each. */
bool session_is_observed(const struct change_session *session);

/* These call all the observers. */
bool session_tell_opened(const struct change_session *session, const struct open_database *opened,
                         struct error *err);
void session_tell_unlinked(const struct change_session *session, const struct segment_ref *ref,
                           uint64_t before, bool is_logical);
/* `keyed` is the segment, or for an SDEP its root, since an SDEP has no key and no parent pointer.
 */
bool session_tell_changed(const struct change_session *session, const struct segment_ref *keyed,
                          const struct segment *old, const struct segment *new, struct error *err);

#endif
