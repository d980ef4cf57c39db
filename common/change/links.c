#include "change/links.h"

#include "change/databases.h"
#include "change/parts.h"
#include "store/hd/edit.h"
#include "store/hd/indirect.h"

#include <inttypes.h>
#include <string.h>

static bool put_pointer_set(const struct segment_ref *child, const uint8_t *pointer_set,
                            struct error *err)
{
    return edit_set_pointer_set(child->owner->store, child->type, child->address, pointer_set, err);
}

/*
 * Heals a pointer set that is out of date (store/hd/indirect.h), if the run may change the child's
 * database.
 */
static bool follow_pointer_set(struct change_session *session, const struct segment_ref *child,
                               const struct segment *segment, struct segment_ref *parent,
                               struct error *err)
{
    uint8_t stored[POINTER_SET_SIZE];
    uint8_t healed[POINTER_SET_SIZE];
    memcpy(healed, memcpy(stored, segment->pointer_set, sizeof stored), sizeof healed);
    parent->owner = session_part_for_key(session, parent->owner,
                                         segment->data + logical_key_offset(segment->type), err);
    return parent->owner != NULL &&
           indirect_resolve(parent->owner->store, parent->type, healed, &parent->address, err) &&
           (child->owner->database->usage != USE_APPLICATION_UPDATE ||
            memcmp(stored, healed, sizeof healed) == 0 || put_pointer_set(child, healed, err));
}

bool links_find_parent(struct change_session *session, const struct relationship *relationship,
                       const struct segment_ref *child, struct segment_ref *parent,
                       struct error *err)
{
    struct segment segment;
    uint8_t key[MAX_CONCATENATED_KEY_LENGTH];
    *parent = ref_of(session, relationship->parent_dbd, relationship->parent, 0);
    if (!ref_fetch(child, &segment, err) || !relationship_check_child(relationship, &segment, err))
        return false;
    if (segment.pointer_set != NULL)
        return follow_pointer_set(session, child, &segment, parent, err);
    parent->address = segment.addresses.logical_parent;
    if (child->type->logical_parent == 0 &&
        !store_find(
            parent->owner->store, parent->type,
            memcpy(key, segment.data + logical_key_offset(segment.type), relationship->key_length),
            &parent->address, err))
        return false;
    return parent->address != 0 ||
           fail(err, MSG_LOGICAL_POINTER, "%s at RBA %" PRIu64 " of %s has no logical parent",
                store_describe(child->owner->store, child->type, child->address).text,
                child->address, relationship->child_dbd->name);
}

bool links_read_children(const struct relationship *relationship, const struct segment_ref *parent,
                         struct logical_children *children, struct error *err)
{
    struct segment segment;
    if (!ref_fetch(parent, &segment, err))
        return false;
    *children = store_logical_children(parent->owner->store, &segment, relationship->lchild);
    return true;
}

static bool write_children(const struct relationship *relationship,
                           const struct segment_ref *parent,
                           const struct logical_children *children, struct error *err)
{
    return edit_set_logical_children(parent->owner->store, parent->type, parent->address,
                                     relationship->lchild, children, err);
}

/* Compares a twin key with that of a stored child, and gives that child's next twin. */
static bool compare_twin(const struct relationship *relationship, const uint8_t *wanted,
                         const struct segment_ref *twin, int *order, uint64_t *next,
                         struct error *err)
{
    uint8_t key[MAX_CONCATENATED_KEY_LENGTH];
    uint8_t twin_key[MAX_CONCATENATED_KEY_LENGTH];
    struct segment segment;
    if ((relationship->twin_key_length > 0 &&
         !store_concatenated_key(twin->owner->store, twin->type, twin->address, key, err)) ||
        !ref_fetch(twin, &segment, err) || !relationship_check_child(relationship, &segment, err))
        return false;
    relationship_twin_key(relationship, &segment, key, twin_key);
    *order = memcmp(wanted, twin_key, relationship->twin_key_length);
    *next = segment.addresses.logical_twin_forward;
    return true;
}

bool links_find_spot(struct change_session *session, const struct relationship *relationship,
                     const struct segment_ref *parent, const struct segment *child,
                     const uint8_t *key, struct spot *spot, struct error *err)
{
    struct segment_ref twin = ref_of(session, relationship->child_dbd, relationship->child, 0);
    const struct chain chain = {twin.owner->store, twin.type, 0, 0};
    int least = relationship->lchild->position == INSERT_LAST
                    ? 0
                    : 1; /* the order that goes after a twin */
    uint8_t wanted[MAX_CONCATENATED_KEY_LENGTH];
    struct logical_children children;
    uint64_t next = 0;
    int order = -1;
    *spot = (struct spot){0};
    relationship_twin_key(relationship, child, key, wanted);
    if (!links_read_children(relationship, parent, &children, err))
        return false;
    twin.address = children.last;
    if (twin.address != 0 && !compare_twin(relationship, wanted, &twin, &order, &next, err))
        return false;
    twin.address = order >= least ? children.last : children.first;
    for (uint64_t steps = 0; twin.address != 0; steps++, twin.address = next) {
        if (!chain_check_steps(&chain, steps, err) ||
            !compare_twin(relationship, wanted, &twin, &order, &next, err))
            return false;
        if (order == 0 && relationship_has_unique_twins(relationship))
            spot->rival = twin.address;
        if (order < least)
            break;
        spot->before = twin.address;
    }
    return true;
}

/* Sets one pointer of the logical twin at an address, unless that is 0. */
static bool put_pointer(const struct segment_ref *child, uint64_t address,
                        enum logical_pointer which, uint64_t pointer, struct error *err)
{
    return address == 0 ||
           edit_set_logical_pointer(child->owner->store, child->type, address, which, pointer, err);
}

/* Makes two logical twins neighbours. Either may be 0, for an end of the chain. */
static bool join(const struct segment_ref *child, uint64_t before, uint64_t after,
                 struct logical_children *children, struct error *err)
{
    children->first = before == 0 ? after : children->first;
    children->last = after == 0 ? before : children->last;
    return put_pointer(child, before, LOGICAL_TWIN_FORWARD, after, err) &&
           put_pointer(child, after, LOGICAL_TWIN_BACKWARD, before, err);
}

static bool next_twin(const struct segment_ref *child, uint64_t address,
                      const struct logical_children *children, uint64_t *next, struct error *err)
{
    struct segment segment = {.addresses.logical_twin_forward = children->first};
    bool ok = address == 0 || store_fetch(child->owner->store, child->type, address, &segment, err);
    *next = segment.addresses.logical_twin_forward;
    return ok;
}

static bool chain_child(struct change_session *session, const struct relationship *relationship,
                        const struct segment_ref *parent, const struct segment_ref *child,
                        struct logical_children *children, struct error *err)
{
    struct segment_copy kept;
    struct spot spot;
    uint64_t after = 0;
    return ref_copy(child, &kept, err) &&
           links_find_spot(session, relationship, parent, &kept.segment, kept.key, &spot, err) &&
           next_twin(child, spot.before, children, &after, err) &&
           join(child, spot.before, child->address, children, err) &&
           join(child, child->address, after, children, err);
}

bool links_attach(struct change_session *session, const struct relationship *relationship,
                  const struct segment_ref *parent, const struct segment_ref *child,
                  struct error *err)
{
    struct logical_children children;
    if (child->type->pointer_set != 0) {
        uint8_t pointer_set[POINTER_SET_SIZE];
        struct segment target;
        if (!ref_fetch(parent, &target, err))
            return false;
        indirect_put(pointer_set, store_header(parent->owner->store), parent->address, target.ilk);
        if (!put_pointer_set(child, pointer_set, err))
            return false;
    }
    if (!put_pointer(child, child->address, LOGICAL_PARENT, parent->address, err) ||
        !links_read_children(relationship, parent, &children, err))
        return false;
    children.count++;
    return (!relationship->is_chained ||
            chain_child(session, relationship, parent, child, &children, err)) &&
           write_children(relationship, parent, &children, err);
}

static bool find_twin_before(const struct segment_ref *child,
                             const struct logical_children *children, uint64_t *before,
                             struct error *err)
{
    const struct chain chain = {child->owner->store, child->type, 0, 0};
    uint64_t next = 0;
    for (uint64_t steps = 0;
         next_twin(child, *before, children, &next, err) && chain_check_steps(&chain, steps, err);
         steps++, *before = next) {
        if (next == child->address)
            return true;
        if (next == 0)
            return fail(err, MSG_LOGICAL_POINTER,
                        "%s at RBA %" PRIu64 " is not in its logical parent's chain",
                        child->type->type->name, child->address);
    }
    return false;
}

bool links_detach(struct change_session *session, const struct relationship *relationship,
                  const struct segment_ref *parent, const struct segment_ref *child,
                  struct error *err)
{
    struct logical_children children;
    struct segment segment;
    struct store *store = child->owner->store;
    if (!links_read_children(relationship, parent, &children, err) ||
        !ref_fetch(child, &segment, err))
        return false;
    uint64_t before = segment.addresses.logical_twin_backward;
    children.count -= children.count > 0;
    if (relationship->is_chained &&
        !(find_twin_before(child, &children, &before, err) &&
          join(child, before, segment.addresses.logical_twin_forward, &children, err)))
        return false;
    if (!edit_set_logical_pointers(store, child->type, child->address, &(struct addresses){0},
                                   err) ||
        !edit_mark(store, child->type, child->address, DELETED_LOGICALLY | REMOVED_FROM_TWINS, 0,
                   err))
        return false;
    session_tell_unlinked(session, child, before, true);
    return write_children(relationship, parent, &children, err);
}

void links_make_pair(const struct relationship *relationship, const struct segment *child,
                     const uint8_t *key, struct segment_copy *pair)
{
    const struct dbd_segment *type = relationship->pair;
    pair->segment =
        (struct segment){.type = type,
                         .data = pair->data,
                         .length = relationship_turn_child(relationship, child, key, pair->data)};
    memcpy(pair->key, child->data + logical_key_offset(child->type), relationship->key_length);
    memcpy(pair->key + relationship->key_length, segment_key(&pair->segment),
           segment_key_length(type));
}

bool links_find_pair(struct change_session *session, const struct relationship *relationship,
                     const struct segment_ref *child, struct segment_ref *pair, struct error *err)
{
    struct segment_copy own;
    struct segment_copy wanted;
    struct segment_ref parent;
    *pair = ref_of(session, relationship->parent_dbd, relationship->pair, 0);
    if (!ref_copy(child, &own, err))
        return false;
    if (is_cut_off(own.segment.delete_byte))
        return true;
    if (!links_find_parent(session, relationship, child, &parent, err))
        return false;
    pair->owner = parent.owner;
    links_make_pair(relationship, &own.segment, own.key, &wanted);
    unsigned state =
        ((own.segment.delete_byte & DELETED_PHYSICALLY) != 0 ? DELETED_LOGICALLY : 0U) |
        ((own.segment.delete_byte & DELETED_LOGICALLY) != 0 ? DELETED_PHYSICALLY : 0U);
    const struct chain chain = {pair->owner->store, pair->type, parent.address, 0};
    for (uint64_t steps = 0; chain_next(&chain, pair->address, &pair->address, err) &&
                             chain_check_steps(&chain, steps, err);
         steps++) {
        struct segment found;
        if (pair->address == 0)
            return true;
        if (!ref_fetch(pair, &found, err))
            return false;
        if ((found.delete_byte & (DELETED_PHYSICALLY | DELETED_LOGICALLY | REMOVED_FROM_TWINS)) ==
                state &&
            found.length == wanted.segment.length &&
            memcmp(found.data, wanted.data, found.length) == 0)
            return true;
    }
    return false;
}
