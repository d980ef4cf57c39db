/*
 * Logical changes: insert, replace and delete a segment, with everything that depends on it.
 *
 * This layer needs no PCB and knows no status codes. DL/I is one caller. A caller opens its
 * databases in a session (change/session.h), names segments by references (change/state.h), and may
 * add observers that hear of each change with its key, its old data and its new data.
 *
 * After any change that succeeds, the secondary indexes have exactly the entries that their sources
 * give; each logical child is counted or chained by its logical parent; and the two halves of a
 * physical pair agree.
 *
 * A change is checked before it is made, and the two are separate calls, so that a caller can check
 * several before it makes any. A check sets `refusal`, which the caller has cleared, and changes
 * nothing. A function returns false for damage, an I/O error, a full area, an unavailable part, or
 * a key that no part takes. If the session's `is_half_done` is set by then, only ending the session
 * is left.
 */
#ifndef CHANGE_CHANGE_H
#define CHANGE_CHANGE_H
#include "change/session.h"
#include "store/hd/chain.h"

/* The first segment of a type that has a concatenated key. Its address is 0 if a program would see
 * none. */
bool change_find(struct change_session *session, const struct dbd *dbd,
                 const struct dbd_segment *type, const uint8_t *key, struct segment_ref *ref,
                 struct error *err);

/*
 * Checks a segment, and inserts it where its key and its DBD's rule put it. For a root, `parent`
 * needs only its owner, which is what session_find gives.
 */
bool change_insert(struct change_session *session, const struct segment_ref *parent,
                   const struct segment *segment, struct segment_ref *ref, enum refusal *refusal,
                   struct error *err);

/* The segment is not an SDEP. The caller keeps the new data outside the session's blocks. */
bool change_check_replace(struct change_session *session, const struct segment_ref *ref,
                          const struct segment *segment, enum refusal *refusal, struct error *err);
bool change_replace(struct change_session *session, const struct segment_ref *ref,
                    const struct segment *segment, struct error *err);

/* Its dependents go with it. A delete rule of P, on the segment or below it, may forbid that. */
bool change_check_delete(struct change_session *session, const struct segment_ref *ref,
                         enum refusal *refusal, struct error *err);
bool change_delete(struct change_session *session, const struct segment_ref *ref,
                   struct error *err);

/* The rest are the steps of change_insert, for a caller that chooses the spot, or inserts a whole
 * path. */

struct insertion_point {
    struct open_database *owner;
    struct chain chain;
    struct spot spot; /* from chain_find_spot */
};

/* Sets the point's owner and chain. */
bool change_find_chain(struct change_session *session, const struct segment_ref *parent,
                       const struct segment *segment, struct insertion_point *point,
                       struct error *err);

/* Whether the spot's rival forbids the insertion. */
bool change_is_taken(const struct insertion_point *point, const struct segment *segment,
                     bool *is_taken, struct error *err);

/* The first segment of the path goes to the point, and each other under the one before it. */
bool change_check_insert(struct change_session *session, const struct insertion_point *point,
                         const struct segment *path, size_t count, enum refusal *refusal,
                         struct error *err);

/* Only the revival of a physically deleted rival can still be refused. */
bool change_insert_at(struct change_session *session, const struct insertion_point *point,
                      const struct segment *segment, struct segment_ref *ref, enum refusal *refusal,
                      struct error *err);

#endif
