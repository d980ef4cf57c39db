/*
 * The logical pointers, counters and pairs of single segments. A logical child points to its
 * logical parent directly, by a pointer set in a HALDB, or only by the parent's key in its data.
 * The parent either counts its children or chains them as logical twins.
 */
#ifndef CHANGE_LINKS_H
#define CHANGE_LINKS_H

#include "change/databases.h"
#include "store/hd/chain.h"

/* Fails if a stored child's parent is not there. */
bool links_find_parent(struct change_session *session, const struct relationship *relationship,
                       const struct segment_ref *child, struct segment_ref *parent,
                       struct error *err);

bool links_read_children(const struct relationship *relationship, const struct segment_ref *parent,
                         struct logical_children *children, struct error *err);

/* Where a child belongs in its parent's chain. `key` is the child's concatenated key. */
bool links_find_spot(struct change_session *session, const struct relationship *relationship,
                     const struct segment_ref *parent, const struct segment *child,
                     const uint8_t *key, struct spot *spot, struct error *err);

bool links_attach(struct change_session *session, const struct relationship *relationship,
                  const struct segment_ref *parent, const struct segment_ref *child,
                  struct error *err);

/* Takes the child out of its logical parent's chain or count, and marks it as cut off. */
bool links_detach(struct change_session *session, const struct relationship *relationship,
                  const struct segment_ref *parent, const struct segment_ref *child,
                  struct error *err);

/*
 * Finds the other half of a physical pair. Pairs have no pointers to each other, so it is the twin
 * under the logical parent that has the matching data and the mirrored delete byte. Its address is
 * 0 if there is none.
 */
bool links_find_pair(struct change_session *session, const struct relationship *relationship,
                     const struct segment_ref *child, struct segment_ref *pair, struct error *err);

static inline bool is_physically_paired(const struct relationship *relationship)
{
    return relationship != NULL && relationship->pair != NULL && relationship->pair->code != 0;
}

/* Gives a child as its physical pair stores it, with the keys of its two parents exchanged. */
void links_make_pair(const struct relationship *relationship, const struct segment *child,
                     const uint8_t *key, struct segment_copy *pair);

static inline const struct relationship *relationship_of(const struct open_database *owner,
                                                         const struct dbd_segment *type)
{
    return relations_find(&owner->relations, type);
}

static inline bool fits_its_type(const struct segment *segment)
{
    return segment->length >= segment_least_length(segment->type) &&
           segment->length <= segment->type->max_length;
}

#endif
