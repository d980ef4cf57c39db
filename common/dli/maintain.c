#include "dli/maintain.h"

#include "base/text.h"
#include "dli/indexes.h"
#include "dli/links.h"
#include "dli/parts.h"
#include "store/hd/edit.h"

#include <string.h>

static const struct relationship *relationship_of(const struct member *member,
                                                  const struct dbd_segment *type)
{
    return relations_find(&member->relations, type);
}

/* Leaves the address at 0 if the program cannot see such a parent. */
static bool find_named_parent(struct dli *dli, const struct relationship *relationship,
                              const struct segment *child, struct site *parent, struct error *err)
{
    struct segment found;
    *parent = site_of(dli, relationship->parent_dbd, relationship->parent, 0);
    parent->member = session_select_PART(dli, parent->member,
                                         child->data + logical_key_offset(child->type), err);
    if (parent->member == NULL)
        return err->id == MSG_KEY_OUTSIDE;
    if (!store_find(parent->member->store, parent->type,
                    child->data + logical_key_offset(child->type), &parent->address, err) ||
        (parent->address != 0 && !site_fetch(parent, &found, err)))
        return false;
    if (parent->address != 0 && (found.delete_byte & DELETED_PHYSICALLY) != 0)
        parent->address = 0;
    return true;
}

static bool fits_its_type(const struct segment *segment)
{
    return segment->length >= segment_least_length(segment->type) &&
           segment->length <= segment->type->max_length;
}

static bool find_pair_spot(const struct site *parent, const struct kept *pair, struct chain *chain,
                           struct spot *spot, struct error *err)
{
    const struct dbd_segment *type = pair->segment.type;
    *chain = (struct chain){parent->member->store, &parent->member->store->layout.types[type->code],
                            parent->address, 0};
    return chain_find_spot(chain, segment_key(&pair->segment), type->position, 0, spot, err);
}

static bool check_new_pair(const struct relationship *relationship, const struct site *parent,
                           const struct segment *child, const uint8_t *key, const char **status,
                           struct error *err)
{
    struct kept pair;
    struct chain chain;
    struct spot spot;
    links_make_pair(relationship, child, key, &pair);
    if (!fits_its_type(&pair.segment)) {
        *status = "V1";
        return true;
    }
    if (!find_pair_spot(parent, &pair, &chain, &spot, err))
        return false;
    if (spot.rival != 0)
        *status = "II";
    return indexes_check(parent->member, &pair.segment, pair.key, 0, status, err);
}

bool maintain_check_insert(struct dli *dli, struct member *member, const struct segment *segment,
                           const uint8_t *key, uint64_t revived, const char **status,
                           struct error *err)
{
    const struct relationship *relationship = relationship_of(member, segment->type);
    struct error unused;
    struct site parent;
    struct spot spot = {0};
    if (!indexes_check(member, segment, key, revived, status, err))
        return false;
    if (relationship == NULL)
        return true;
    if (!relationship_check_child(relationship, segment, &unused)) {
        *status = "V1";
        return true;
    }
    if (!find_named_parent(dli, relationship, segment, &parent, err))
        return false;
    if (parent.address == 0)
        *status = "IX";
    if (parent.address == 0 || revived != 0)
        return true;
    if (relationship->is_chained &&
        !links_find_spot(dli, relationship, &parent, segment, key, &spot, err))
        return false;
    if (spot.rival != 0)
        *status = "II";
    return !is_physically_paired(relationship) ||
           check_new_pair(relationship, &parent, segment, key, status, err);
}

static bool store_one(struct site *site, const struct chain *chain, uint64_t before,
                      const struct segment *segment, struct error *err)
{
    return edit_insert(chain, before, segment, &site->address, err) &&
           indexes_update(site, NULL, segment, err);
}

/* The pair's logical parent is the child's physical one. */
static bool insert_pair(struct dli *dli, const struct relationship *relationship,
                        const struct site *parent, const struct site *child,
                        uint64_t physical_parent, struct error *err)
{
    struct kept own;
    struct kept made;
    struct chain chain;
    struct spot spot;
    struct site pair = {parent->member,
                        &parent->member->store->layout.types[relationship->pair->code], 0};
    const struct site pair_parent = {
        child->member, store_parent_type(child->member->store, child->type), physical_parent};
    if (!links_keep(child, &own, err))
        return false;
    links_make_pair(relationship, &own.segment, own.key, &made);
    return find_pair_spot(parent, &made, &chain, &spot, err) &&
           store_one(&pair, &chain, spot.before, &made.segment, err) &&
           links_attach(dli, relationship_of(pair.member, relationship->pair), &pair_parent, &pair,
                        err);
}

bool maintain_insert(struct dli *dli, struct site *site, const struct chain *chain, uint64_t before,
                     const struct segment *segment, struct error *err)
{
    const struct relationship *relationship = relationship_of(site->member, segment->type);
    struct site parent;
    begin_change(dli, site);
    if (!store_one(site, chain, before, segment, err))
        return false;
    return relationship == NULL ||
           (find_named_parent(dli, relationship, segment, &parent, err) &&
            links_attach(dli, relationship, &parent, site, err) &&
            (!is_physically_paired(relationship) ||
             insert_pair(dli, relationship, &parent, site, chain->parent, err)));
}

static bool changes_logical_keys(const struct relationship *relationship, const struct kept *old,
                                 const struct segment *segment)
{
    uint8_t twin_keys[2][MAX_CONCATENATED_KEY_LENGTH];
    size_t offset = logical_key_offset(segment->type);
    relationship_twin_key(relationship, &old->segment, old->key, twin_keys[0]);
    relationship_twin_key(relationship, segment, old->key, twin_keys[1]);
    return memcmp(old->data + offset, segment->data + offset, relationship->key_length) != 0 ||
           memcmp(twin_keys[0], twin_keys[1], relationship->twin_key_length) != 0;
}

static bool check_changed_pair(struct dli *dli, const struct relationship *relationship,
                               const struct site *site, const struct segment *segment,
                               const uint8_t *key, const char **status, struct error *err)
{
    struct site pair;
    struct segment present;
    struct kept made;
    if (!links_find_pair(dli, relationship, site, &pair, err) ||
        (pair.address != 0 && !site_fetch(&pair, &present, err)))
        return false;
    if (pair.address == 0)
        return true;
    links_make_pair(relationship, segment, key, &made);
    made.segment.delete_byte = present.delete_byte;
    if (!fits_its_type(&made.segment))
        *status = "V1";
    else if (memcmp(segment_key(&present), segment_key(&made.segment),
                    segment_key_length(present.type)) != 0)
        *status = "DA";
    return *status != NULL ||
           indexes_check(pair.member, &made.segment, made.key, pair.address, status, err);
}

bool maintain_check_replace(struct dli *dli, const struct site *site, const struct segment *segment,
                            const char **status, struct error *err)
{
    const struct relationship *relationship = relationship_of(site->member, segment->type);
    struct error unused;
    struct kept old;
    if (relationship == NULL && !indexes_have_source(site->member, segment->type))
        return true;
    if (!links_keep(site, &old, err) ||
        (relationship != NULL && !relationship_check_child(relationship, &old.segment, err)))
        return false;
    if (relationship != NULL && !relationship_check_child(relationship, segment, &unused))
        *status = "V1";
    else if (relationship != NULL && changes_logical_keys(relationship, &old, segment))
        *status = "DA";
    return *status != NULL ||
           (indexes_check(site->member, segment, old.key, site->address, status, err) &&
            (!is_physically_paired(relationship) ||
             check_changed_pair(dli, relationship, site, segment, old.key, status, err)));
}

static bool replace_one(const struct site *site, const struct segment *segment, struct error *err)
{
    struct kept old;
    struct segment changed = *segment;
    if (!indexes_have_source(site->member, segment->type))
        return edit_replace(site->member->store, site->type, site->address, segment, err);
    if (!links_keep(site, &old, err))
        return false;
    changed.delete_byte = old.segment.delete_byte;
    return edit_replace(site->member->store, site->type, site->address, segment, err) &&
           indexes_update(site, &old.segment, &changed, err);
}

/* Gives the pair that was replaced with it, if any. */
static bool replace_both(struct dli *dli, const struct site *site, const struct segment *segment,
                         struct site *pair, struct error *err)
{
    const struct relationship *relationship = relationship_of(site->member, segment->type);
    uint8_t key[MAX_CONCATENATED_KEY_LENGTH];
    struct kept made;
    *pair = (struct site){0};
    begin_change(dli, site);
    if (is_physically_paired(relationship) &&
        !(links_find_pair(dli, relationship, site, pair, err) &&
          store_concatenated_key(site->member->store, site->type, site->address, key, err)))
        return false;
    if (pair->address != 0)
        links_make_pair(relationship, segment, key, &made);
    return replace_one(site, segment, err) &&
           (pair->address == 0 || replace_one(pair, &made.segment, err));
}

bool maintain_replace(struct dli *dli, const struct site *site, const struct segment *segment,
                      struct error *err)
{
    struct site pair;
    return replace_both(dli, site, segment, &pair, err);
}

bool maintain_revive(struct dli *dli, const struct site *site, const struct segment *segment,
                     const char **status, struct error *err)
{
    struct segment present;
    struct site pair;
    if (!maintain_check_replace(dli, site, segment, status, err) ||
        !site_fetch(site, &present, err))
        return false;
    if (is_cut_off(present.delete_byte) || (*status != NULL && text_equal(*status, "DA")))
        *status = "II";
    return *status != NULL ||
           (replace_both(dli, site, segment, &pair, err) &&
            edit_mark(site->member->store, site->type, site->address, 0, DELETED_PHYSICALLY, err) &&
            indexes_update(site, NULL, segment, err) &&
            (pair.address == 0 ||
             edit_mark(pair.member->store, pair.type, pair.address, 0, DELETED_LOGICALLY, err)));
}
