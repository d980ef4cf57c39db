/* Insertion, with the index entries, the logical pointers and the physical pair that go with it. */
#include "change/change.h"

#include "change/indexes.h"
#include "change/links.h"
#include "change/parts.h"
#include "change/replacement.h"
#include "store/hd/edit.h"

#include <assert.h>
#include <string.h>

bool change_find(struct change_session *session, const struct dbd *dbd,
                 const struct dbd_segment *type, const uint8_t *key, struct segment_ref *ref,
                 struct error *err)
{
    struct segment found;
    *ref = ref_of(session, dbd, type, 0);
    ref->owner = session_part_for_key(session, ref->owner, key, err);
    if (ref->owner == NULL)
        return err->id == MSG_KEY_OUTSIDE;
    if (!store_find(ref->owner->store, ref->type, key, &ref->address, err) ||
        (ref->address != 0 && !ref_fetch(ref, &found, err)))
        return false;
    if (ref->address != 0 && (found.delete_byte & DELETED_PHYSICALLY) != 0)
        ref->address = 0;
    return true;
}

static bool find_named_parent(struct change_session *session,
                              const struct relationship *relationship, const struct segment *child,
                              struct segment_ref *parent, struct error *err)
{
    return change_find(session, relationship->parent_dbd, relationship->parent,
                       child->data + logical_key_offset(child->type), parent, err);
}

static bool find_pair_spot(const struct segment_ref *parent, const struct segment_copy *pair,
                           struct chain *chain, struct spot *spot, struct error *err)
{
    const struct dbd_segment *type = pair->segment.type;
    *chain = (struct chain){parent->owner->store, &parent->owner->store->layout.types[type->code],
                            parent->address, 0};
    return chain_find_spot(chain, segment_key(&pair->segment), type->position, 0, spot, err);
}

static bool check_new_pair(const struct relationship *relationship,
                           const struct segment_ref *parent, const struct segment *child,
                           const uint8_t *key, enum refusal *refusal, struct error *err)
{
    struct segment_copy pair;
    struct chain chain;
    struct spot spot;
    links_make_pair(relationship, child, key, &pair);
    if (!fits_its_type(&pair.segment)) {
        *refusal = REFUSAL_LENGTH;
        return true;
    }
    if (!find_pair_spot(parent, &pair, &chain, &spot, err))
        return false;
    if (spot.rival != 0)
        *refusal = REFUSAL_DUPLICATE;
    return indexes_check(parent->owner, &pair.segment, pair.key, 0, refusal, err);
}

/* `key` is its concatenated key. `revived` is the physically deleted segment with that key, or 0.
 */
static bool check_one(struct change_session *session, struct open_database *owner,
                      const struct segment *segment, const uint8_t *key, uint64_t revived,
                      enum refusal *refusal, struct error *err)
{
    const struct relationship *relationship = relationship_of(owner, segment->type);
    struct error unused;
    struct segment_ref parent;
    struct spot spot = {0};
    if (!indexes_check(owner, segment, key, revived, refusal, err))
        return false;
    if (relationship == NULL)
        return true;
    if (!relationship_check_child(relationship, segment, &unused)) {
        *refusal = REFUSAL_LENGTH;
        return true;
    }
    if (!find_named_parent(session, relationship, segment, &parent, err))
        return false;
    if (parent.address == 0)
        *refusal = REFUSAL_NO_LOGICAL_PARENT;
    if (parent.address == 0 || revived != 0)
        return true;
    if (relationship->is_chained &&
        !links_find_spot(session, relationship, &parent, segment, key, &spot, err))
        return false;
    if (spot.rival != 0)
        *refusal = REFUSAL_DUPLICATE;
    return !is_physically_paired(relationship) ||
           check_new_pair(relationship, &parent, segment, key, refusal, err);
}

static bool store_one(const struct change_session *session, struct segment_ref *ref,
                      const struct chain *chain, uint64_t before, const struct segment *segment,
                      struct error *err)
{
    const struct segment_ref root = {ref->owner, &chain->store->layout.types[1], chain->parent};
    return edit_insert(chain, before, segment, &ref->address, err) &&
           indexes_update(ref, NULL, segment, err) &&
           session_tell_changed(session, segment->type->is_sequential_dependent ? &root : ref, NULL,
                                segment, err);
}

/* The pair's logical parent is the child's physical one. */
static bool insert_pair(struct change_session *session, const struct relationship *relationship,
                        const struct segment_ref *parent, const struct segment_ref *child,
                        uint64_t physical_parent, struct error *err)
{
    struct segment_copy own;
    struct segment_copy made;
    struct chain chain;
    struct spot spot;
    struct segment_ref pair = {parent->owner,
                               &parent->owner->store->layout.types[relationship->pair->code], 0};
    const struct segment_ref pair_parent = {
        child->owner, store_parent_type(child->owner->store, child->type), physical_parent};
    if (!ref_copy(child, &own, err))
        return false;
    links_make_pair(relationship, &own.segment, own.key, &made);
    return find_pair_spot(parent, &made, &chain, &spot, err) &&
           store_one(session, &pair, &chain, spot.before, &made.segment, err) &&
           links_attach(session, relationship_of(pair.owner, relationship->pair), &pair_parent,
                        &pair, err);
}

static bool insert_new(struct change_session *session, struct segment_ref *ref,
                       const struct chain *chain, uint64_t before, const struct segment *segment,
                       struct error *err)
{
    const struct relationship *relationship = relationship_of(ref->owner, segment->type);
    struct segment_ref parent;
    begin_change(session, ref);
    if (!store_one(session, ref, chain, before, segment, err))
        return false;
    return relationship == NULL ||
           (find_named_parent(session, relationship, segment, &parent, err) &&
            links_attach(session, relationship, &parent, ref, err) &&
            (!is_physically_paired(relationship) ||
             insert_pair(session, relationship, &parent, ref, chain->parent, err)));
}

bool change_find_chain(struct change_session *session, const struct segment_ref *parent,
                       const struct segment *segment, struct insertion_point *point,
                       struct error *err)
{
    struct open_database *owner = parent->owner;
    point->chain = (struct chain){owner->store, &owner->store->layout.types[segment->type->code],
                                  parent->address, 0};
    point->owner =
        segment->type->parent != NULL
            ? owner
            : session_find_root(session, owner, segment_key(segment), &point->chain, err);
    return point->owner != NULL;
}

/* A rival that is kept only for its logical relationships does not count, since it can be revived.
 */
bool change_is_taken(const struct insertion_point *point, const struct segment *segment,
                     bool *is_taken, struct error *err)
{
    const struct chain *chain = &point->chain;
    struct segment rival;
    if (point->spot.rival != 0 &&
        !store_fetch(chain->store, chain->type, point->spot.rival, &rival, err))
        return false;
    *is_taken = point->spot.rival != 0 && ((rival.delete_byte & DELETED_PHYSICALLY) == 0 ||
                                           memcmp(segment_key(&rival), segment_key(segment),
                                                  segment_key_length(segment->type)) != 0);
    return true;
}

bool change_check_insert(struct change_session *session, const struct insertion_point *point,
                         const struct segment *path, size_t count, enum refusal *refusal,
                         struct error *err)
{
    const struct chain *chain = &point->chain;
    uint8_t key[MAX_CONCATENATED_KEY_LENGTH];
    if (!has_relatives_or_indexes(point->owner))
        return true;
    if (chain->parent != 0 &&
        !store_concatenated_key(chain->store, store_parent_type(chain->store, chain->type),
                                chain->parent, key, err))
        return false;

    for (const struct segment *segment = path; segment < path + count && *refusal == REFUSAL_NONE;
         segment++) {
        memcpy(key + segment_concatenated_key_length(segment->type->parent), segment_key(segment),
               segment_key_length(segment->type));
        if (!check_one(session, point->owner, segment, key, segment == path ? point->spot.rival : 0,
                       refusal, err))
            return false;
    }
    return true;
}

bool change_insert_at(struct change_session *session, const struct insertion_point *point,
                      const struct segment *segment, struct segment_ref *ref, enum refusal *refusal,
                      struct error *err)
{
    assert(point->owner->database->usage == USE_APPLICATION_UPDATE);
    *ref = (struct segment_ref){point->owner, point->chain.type, point->spot.rival};
    return end_change(
        session, ref->address != 0
                     ? revive_segment(session, ref, segment, refusal, err)
                     : insert_new(session, ref, &point->chain, point->spot.before, segment, err));
}

bool change_insert(struct change_session *session, const struct segment_ref *parent,
                   const struct segment *segment, struct segment_ref *ref, enum refusal *refusal,
                   struct error *err)
{
    const enum insert_position position =
        segment->type->is_sequential_dependent ? INSERT_FIRST : segment->type->position;
    struct insertion_point point = {0};
    bool is_taken = false;
    if (!fits_its_type(segment)) {
        *refusal = REFUSAL_LENGTH;
        return true;
    }
    if (!change_find_chain(session, parent, segment, &point, err) ||
        !chain_find_spot(&point.chain, segment_key(segment), position, 0, &point.spot, err) ||
        !change_is_taken(&point, segment, &is_taken, err))
        return false;

    if (is_taken)
        *refusal = REFUSAL_DUPLICATE;
    else if (!change_check_insert(session, &point, segment, 1, refusal, err))
        return false;
    return *refusal != REFUSAL_NONE ||
           change_insert_at(session, &point, segment, ref, refusal, err);
}
