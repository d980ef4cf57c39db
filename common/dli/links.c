#include "dli/links.h"

#include "dli/navigate.h"
#include "dli/parts.h"
#include "store/hd/edit.h"
#include "store/hd/indirect.h"

#include <inttypes.h>
#include <string.h>

bool links_keep(const struct site *site, struct kept *kept, struct error *err)
{
    if (!store_concatenated_key(site->member->store, site->type, site->address, kept->key, err) ||
        !site_fetch(site, &kept->segment, err))
        return false;
    kept->segment.data = memcpy(kept->data, kept->segment.data, kept->segment.length);
    return true;
}

static bool put_pointer_set(const struct site *child, const uint8_t *pointer_set, struct error *err)
{
    return edit_set_pointer_set(child->member->store, child->type, child->address, pointer_set,
                                err);
}

/* A pointer set that is out of date is healed, if the run may change the child's database. */
static bool follow_pointer_set(struct dli *dli, const struct site *child,
                               const struct segment *segment, struct site *parent,
                               struct error *err)
{
    uint8_t stored[POINTER_SET_SIZE];
    uint8_t healed[POINTER_SET_SIZE];
    memcpy(healed, memcpy(stored, segment->pointer_set, sizeof stored), sizeof healed);
    parent->member = session_select_PART(dli, parent->member,
                                         segment->data + logical_key_offset(segment->type), err);
    return parent->member != NULL &&
           indirect_resolve(parent->member->store, parent->type, healed, &parent->address, err) &&
           (child->member->database->usage != USE_APPLICATION_UPDATE ||
            memcmp(stored, healed, sizeof healed) == 0 || put_pointer_set(child, healed, err));
}

bool links_find_parent(struct dli *dli, const struct relationship *relationship,
                       const struct site *child, struct site *parent, struct error *err)
{
    struct segment segment;
    uint8_t key[MAX_CONCATENATED_KEY_LENGTH];
    *parent = site_of(dli, relationship->parent_dbd, relationship->parent, 0);
    if (!site_fetch(child, &segment, err) || !relationship_check_child(relationship, &segment, err))
        return false;
    if (segment.pointer_set != NULL)
        return follow_pointer_set(dli, child, &segment, parent, err);
    parent->address = segment.addresses.logical_parent;
    if (child->type->logical_parent == 0 &&
        !store_find(
            parent->member->store, parent->type,
            memcpy(key, segment.data + logical_key_offset(segment.type), relationship->key_length),
            &parent->address, err))
        return false;
    return parent->address != 0 ||
           fail(err, MSG_LOGICAL_POINTER, "%s at RBA %" PRIu64 " of %s has no logical parent",
                store_describe(child->member->store, child->type, child->address).text,
                child->address, relationship->child_dbd->name);
}

bool links_read_children(const struct relationship *relationship, const struct site *parent,
                         struct logical_children *children, struct error *err)
{
    struct segment segment;
    if (!site_fetch(parent, &segment, err))
        return false;
    *children = store_logical_children(parent->member->store, &segment, relationship->lchild);
    return true;
}

static bool write_children(const struct relationship *relationship, const struct site *parent,
                           const struct logical_children *children, struct error *err)
{
    return edit_set_logical_children(parent->member->store, parent->type, parent->address,
                                     relationship->lchild, children, err);
}

/* Compares a twin key with that of a stored child, and gives that child's next twin. */
static bool compare_twin(const struct relationship *relationship, const uint8_t *wanted,
                         const struct site *twin, int *order, uint64_t *next, struct error *err)
{
    uint8_t key[MAX_CONCATENATED_KEY_LENGTH];
    uint8_t twin_key[MAX_CONCATENATED_KEY_LENGTH];
    struct segment segment;
    if ((relationship->twin_key_length > 0 &&
         !store_concatenated_key(twin->member->store, twin->type, twin->address, key, err)) ||
        !site_fetch(twin, &segment, err) || !relationship_check_child(relationship, &segment, err))
        return false;
    relationship_twin_key(relationship, &segment, key, twin_key);
    *order = memcmp(wanted, twin_key, relationship->twin_key_length);
    *next = segment.addresses.logical_twin_forward;
    return true;
}

bool links_find_spot(struct dli *dli, const struct relationship *relationship,
                     const struct site *parent, const struct segment *child, const uint8_t *key,
                     struct spot *spot, struct error *err)
{
    struct site twin = site_of(dli, relationship->child_dbd, relationship->child, 0);
    const struct chain chain = {twin.member->store, twin.type, 0, 0};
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
static bool put_pointer(const struct site *child, uint64_t address, enum logical_pointer which,
                        uint64_t pointer, struct error *err)
{
    return address == 0 || edit_set_logical_pointer(child->member->store, child->type, address,
                                                    which, pointer, err);
}

/* Makes two logical twins neighbours. Either may be 0, for an end of the chain. */
static bool join(const struct site *child, uint64_t before, uint64_t after,
                 struct logical_children *children, struct error *err)
{
    children->first = before == 0 ? after : children->first;
    children->last = after == 0 ? before : children->last;
    return put_pointer(child, before, LOGICAL_TWIN_FORWARD, after, err) &&
           put_pointer(child, after, LOGICAL_TWIN_BACKWARD, before, err);
}

static bool next_twin(const struct site *child, uint64_t address,
                      const struct logical_children *children, uint64_t *next, struct error *err)
{
    struct segment segment = {.addresses.logical_twin_forward = children->first};
    bool ok =
        address == 0 || store_fetch(child->member->store, child->type, address, &segment, err);
    *next = segment.addresses.logical_twin_forward;
    return ok;
}

static bool chain_child(struct dli *dli, const struct relationship *relationship,
                        const struct site *parent, const struct site *child,
                        struct logical_children *children, struct error *err)
{
    struct kept kept;
    struct spot spot;
    uint64_t after = 0;
    return links_keep(child, &kept, err) &&
           links_find_spot(dli, relationship, parent, &kept.segment, kept.key, &spot, err) &&
           next_twin(child, spot.before, children, &after, err) &&
           join(child, spot.before, child->address, children, err) &&
           join(child, child->address, after, children, err);
}

bool links_attach(struct dli *dli, const struct relationship *relationship,
                  const struct site *parent, const struct site *child, struct error *err)
{
    struct logical_children children;
    if (child->type->pointer_set != 0) {
        uint8_t pointer_set[POINTER_SET_SIZE];
        struct segment target;
        if (!site_fetch(parent, &target, err))
            return false;
        indirect_put(pointer_set, store_header(parent->member->store), parent->address, target.ilk);
        if (!put_pointer_set(child, pointer_set, err))
            return false;
    }
    if (!put_pointer(child, child->address, LOGICAL_PARENT, parent->address, err) ||
        !links_read_children(relationship, parent, &children, err))
        return false;
    children.count++;
    return (!relationship->is_chained ||
            chain_child(dli, relationship, parent, child, &children, err)) &&
           write_children(relationship, parent, &children, err);
}

static bool find_twin_before(const struct site *child, const struct logical_children *children,
                             uint64_t *before, struct error *err)
{
    const struct chain chain = {child->member->store, child->type, 0, 0};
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

bool links_detach(struct dli *dli, const struct relationship *relationship,
                  const struct site *parent, const struct site *child, struct error *err)
{
    struct logical_children children;
    struct segment segment;
    struct store *store = child->member->store;
    if (!links_read_children(relationship, parent, &children, err) ||
        !site_fetch(child, &segment, err))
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
    navigate_forget(dli, child, before, true);
    return write_children(relationship, parent, &children, err);
}

void links_make_pair(const struct relationship *relationship, const struct segment *child,
                     const uint8_t *key, struct kept *pair)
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

bool links_find_pair(struct dli *dli, const struct relationship *relationship,
                     const struct site *child, struct site *pair, struct error *err)
{
    struct kept own;
    struct kept wanted;
    struct site parent;
    *pair = site_of(dli, relationship->parent_dbd, relationship->pair, 0);
    if (!links_keep(child, &own, err))
        return false;
    if (is_cut_off(own.segment.delete_byte))
        return true;
    if (!links_find_parent(dli, relationship, child, &parent, err))
        return false;
    pair->member = parent.member;
    links_make_pair(relationship, &own.segment, own.key, &wanted);
    unsigned state =
        ((own.segment.delete_byte & DELETED_PHYSICALLY) != 0 ? DELETED_LOGICALLY : 0U) |
        ((own.segment.delete_byte & DELETED_LOGICALLY) != 0 ? DELETED_PHYSICALLY : 0U);
    const struct chain chain = {pair->member->store, pair->type, parent.address, 0};
    for (uint64_t steps = 0; chain_next(&chain, pair->address, &pair->address, err) &&
                             chain_check_steps(&chain, steps, err);
         steps++) {
        struct segment found;
        if (pair->address == 0)
            return true;
        if (!site_fetch(pair, &found, err))
            return false;
        if ((found.delete_byte & (DELETED_PHYSICALLY | DELETED_LOGICALLY | REMOVED_FROM_TWINS)) ==
                state &&
            found.length == wanted.segment.length &&
            memcmp(found.data, wanted.data, found.length) == 0)
            return true;
    }
    return false;
}
