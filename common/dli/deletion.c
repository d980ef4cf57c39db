#include "dli/deletion.h"

#include "dli/indexes.h"
#include "dli/links.h"
#include "dli/navigate.h"
#include "store/hd/edit.h"

enum { DELETE_RULE = 1 };

typedef bool visitor(struct dli *dli, const struct site *site, void *context, struct error *err);

static char rule_of(const struct site *site)
{
    return site->type->type->rules[DELETE_RULE];
}

/* Deletions run on from one segment to others, so any may have gone by the time it is used again.
 */
static bool read_state(const struct site *site, bool *exists, struct segment *segment,
                       struct error *err)
{
    return store_holds(site->member->store, site->type, site->address, exists, err) &&
           (!*exists || site_fetch(site, segment, err));
}

/* The one after `twin`, or the parent's first if that has no address. */
static bool next_logical_twin(const struct relationship *relationship, const struct site *parent,
                              const struct site *twin, uint64_t *next, struct error *err)
{
    struct logical_children children = {0};
    struct segment segment;
    if (!links_read_children(relationship, parent, &children, err) ||
        (twin->address != 0 && !site_fetch(twin, &segment, err)))
        return false;
    *next = twin->address != 0 ? segment.addresses.logical_twin_forward : children.first;
    return true;
}

/* A chain of physical twins, or with a relationship one of logical twins. */
static bool visit_chain(struct dli *dli, const struct site *parent, struct site child,
                        const struct relationship *relationship, visitor *visit, void *context,
                        struct error *err)
{
    const struct chain chain = {child.member->store, child.type, parent->address, 0};
    struct site survivor = {child.member, child.type, 0};
    for (uint64_t steps = 0; chain_check_steps(&chain, steps, err);) {
        struct segment segment;
        bool exists = false;
        if (!read_state(parent, &exists, &segment, err))
            return false;
        if (!exists)
            return true;
        if (survivor.address != 0 && !read_state(&survivor, &exists, &segment, err))
            return false;
        if (!exists ||
            (survivor.address != 0 && relationship != NULL && is_cut_off(segment.delete_byte))) {
            survivor.address = 0;
            steps = 0;
        }
        if (relationship != NULL
                ? !next_logical_twin(relationship, parent, &survivor, &child.address, err)
                : !chain_next(&chain, survivor.address, &child.address, err))
            return false;
        if (child.address == 0)
            return true;
        if (!visit(dli, &child, context, err) || !read_state(&child, &exists, &segment, err))
            return false;
        if (exists && !(relationship != NULL && is_cut_off(segment.delete_byte))) {
            survivor.address = child.address;
            steps++;
        }
    }
    return false;
}

static bool visit_children(struct dli *dli, const struct site *parent, visitor *visit,
                           void *context, struct error *err)
{
    const struct type_layout *types = parent->member->store->layout.types;
    for (size_t code = parent->type->first_child; code != 0; code = types[code].next_sibling)
        if (types[code].stamp == 0 &&
            !visit_chain(dli, parent, (struct site){parent->member, &types[code], 0}, NULL, visit,
                         context, err))
            return false;
    return true;
}

/* Counts the segments that lack a bit of the delete byte. */
struct survivors {
    uint8_t bit;
    uint64_t count;
};

static bool count_survivor(struct dli *dli, const struct site *site, void *context,
                           struct error *err)
{
    (void)dli;
    struct survivors *survivors = context;
    struct segment segment;
    if (!site_fetch(site, &segment, err))
        return false;
    survivors->count += (segment.delete_byte & survivors->bit) == 0;
    return true;
}

/* With `only_live`, children that are deleted on their physical path do not count. */
static bool has_logical_children(struct dli *dli, const struct site *site, bool only_live,
                                 bool *has, struct error *err)
{
    const struct relations *relations = &site->member->relations;
    *has = false;
    for (const struct relationship *relationship = relations->relationships;
         !*has && relationship < relations->relationships + relations->relationship_count;
         relationship++) {
        struct logical_children children;
        if (relationship->parent != site->type->type)
            continue;
        if (!links_read_children(relationship, site, &children, err))
            return false;
        *has = children.count > 0 || children.first != 0;
        if (!*has || !only_live || relationship->pair == NULL)
            continue;

        /* A physical pair's other half is logically deleted exactly when it is physically deleted.
         */
        bool is_physical = is_physically_paired(relationship);
        struct survivors survivors = {is_physical ? DELETED_LOGICALLY : DELETED_PHYSICALLY, 0};
        if (!visit_chain(
                dli, site,
                is_physical
                    ? (struct site){site->member,
                                    &site->member->store->layout.types[relationship->pair->code], 0}
                    : site_of(dli, relationship->child_dbd, relationship->child, 0),
                is_physical ? NULL : relationship, count_survivor, &survivors, err))
            return false;
        *has = survivors.count > 0;
    }
    return true;
}

static bool check_rules(struct dli *dli, const struct site *site, void *status, struct error *err)
{
    const struct relationship *relationship =
        relations_find(&site->member->relations, site->type->type);
    struct segment segment;
    bool is_barred = false;
    if (!site_fetch(site, &segment, err))
        return false;
    uint8_t state = segment.delete_byte;
    if ((state & DELETED_PHYSICALLY) != 0)
        return true;
    if (rule_of(site) == 'P' && !has_logical_children(dli, site, true, &is_barred, err))
        return false;
    if (is_barred || (rule_of(site) == 'P' && relationship != NULL && relationship->pair != NULL &&
                      !is_physically_paired(relationship) && (state & DELETED_LOGICALLY) == 0))
        *(const char **)status = "DX";
    return visit_children(dli, site, check_rules, status, err);
}

bool deletion_check(struct dli *dli, const struct site *site, const char **status,
                    struct error *err)
{
    return site->member->relations.relationship_count == 0 || check_rules(dli, site, status, err);
}

/* Frees a segment that nothing needs, and then looks at its parent. */
static bool collect(struct dli *dli, struct site site, struct error *err)
{
    struct store *store = site.member->store;
    for (;;) {
        struct segment segment;
        bool is_needed = false;
        bool exists = false;
        if (!read_state(&site, &exists, &segment, err))
            return false;
        if (!exists || (segment.delete_byte & DELETED_PHYSICALLY) == 0 ||
            (segment_is_logical_child(segment.type) && !is_cut_off(segment.delete_byte)))
            return true;

        for (size_t code = site.type->first_child; code != 0;
             code = store->layout.types[code].next_sibling)
            is_needed =
                is_needed || (code != store->layout.sequential_code &&
                              store_first_child(store, &segment, &store->layout.types[code]) != 0);
        if (!is_needed && !has_logical_children(dli, &site, false, &is_needed, err))
            return false;
        if (is_needed)
            return true;

        struct chain chain;
        uint64_t before = 0;
        if (!chain_of(store, site.type, site.address, &chain, &before, err) ||
            !edit_remove(&chain, before, site.address, err))
            return false;
        navigate_forget(dli, &site, before, false);
        if (chain.parent == 0)
            return true;
        site = (struct site){site.member, store_parent_type(store, site.type), chain.parent};
    }
}

static bool delete_physically(struct dli *dli, const struct site *site, void *unused,
                              struct error *err);

/* Whether a segment, or one below it, still takes part in a logical relationship. */
static bool find_involvement(struct dli *dli, const struct site *site, void *context,
                             struct error *err)
{
    bool *is_involved = context;
    struct segment segment;
    if (*is_involved)
        return true;
    if (!site_fetch(site, &segment, err))
        return false;
    *is_involved = segment_is_logical_child(segment.type) && !is_cut_off(segment.delete_byte);
    return *is_involved || (has_logical_children(dli, site, false, is_involved, err) &&
                            visit_children(dli, site, find_involvement, context, err));
}

/* Under the delete rule V, a logical parent goes with its last child. */
static bool cut_off(struct dli *dli, const struct relationship *relationship,
                    const struct site *child, struct error *err)
{
    struct segment segment;
    struct site parent;
    bool exists = false;
    bool is_involved = false;
    if (!read_state(child, &exists, &segment, err))
        return false;
    if (!exists || is_cut_off(segment.delete_byte))
        return true;
    if (!links_find_parent(dli, relationship, child, &parent, err) ||
        !links_detach(dli, relationship, &parent, child, err) || !collect(dli, *child, err) ||
        !collect(dli, parent, err) || !read_state(&parent, &exists, &segment, err))
        return false;
    return !exists || rule_of(&parent) != 'V' ||
           (find_involvement(dli, &parent, &is_involved, err) &&
            (is_involved || delete_physically(dli, &parent, NULL, err)));
}

static bool mark(const struct site *site, uint8_t bit, struct error *err)
{
    return edit_mark(site->member->store, site->type, site->address, bit, 0, err);
}

static bool delete_logically(struct dli *dli, const struct site *child, void *unused,
                             struct error *err)
{
    struct segment segment;
    if (!transaction_relieve(update_transaction(dli->update), err) ||
        !mark(child, DELETED_LOGICALLY, err) || !site_fetch(child, &segment, err))
        return false;
    if ((segment.delete_byte & DELETED_PHYSICALLY) != 0)
        return cut_off(dli, relations_find(&child->member->relations, segment.type), child, err);
    return rule_of(child) != 'V' || delete_physically(dli, child, unused, err);
}

static bool mark_deleted(const struct site *site, struct error *err) __attribute__((noinline));

/* Not inlined, so that its large buffer stays out of the recursion. */
static bool mark_deleted(const struct site *site, struct error *err)
{
    struct kept old;
    return (!indexes_have_source(site->member, site->type->type) ||
            (links_keep(site, &old, err) && indexes_update(site, &old.segment, NULL, err))) &&
           mark(site, DELETED_PHYSICALLY, err);
}

/* To a logical parent, its virtual children are dependents like any other. */
static bool delete_virtual_children(struct dli *dli, const struct site *site, struct error *err)
{
    const struct relations *relations = &site->member->relations;
    for (const struct relationship *relationship = relations->relationships;
         relationship < relations->relationships + relations->relationship_count; relationship++)
        if (relationship->parent == site->type->type && relationship->pair != NULL &&
            relationship->is_chained &&
            !visit_chain(dli, site, site_of(dli, relationship->child_dbd, relationship->child, 0),
                         relationship, delete_logically, NULL, err))
            return false;
    return true;
}

static bool delete_physically(struct dli *dli, const struct site *site, void *unused,
                              struct error *err)
{
    const struct relationship *relationship =
        relations_find(&site->member->relations, site->type->type);
    struct site pair = {0};
    struct segment segment;
    bool exists = false;
    if (!transaction_relieve(update_transaction(dli->update), err) ||
        !read_state(site, &exists, &segment, err))
        return false;
    if (!exists || (segment.delete_byte & DELETED_PHYSICALLY) != 0)
        return true;
    bool leaves_parent =
        relationship != NULL && (relationship->pair == NULL || rule_of(site) == 'V' ||
                                 (segment.delete_byte & DELETED_LOGICALLY) != 0);
    if (is_physically_paired(relationship) && !links_find_pair(dli, relationship, site, &pair, err))
        return false;
    leaves_parent = leaves_parent || (is_physically_paired(relationship) &&
                                      (pair.address == 0 || rule_of(&pair) == 'V'));
    if (!mark_deleted(site, err) || (pair.address != 0 && !mark(&pair, DELETED_LOGICALLY, err)) ||
        (leaves_parent && !mark(site, DELETED_LOGICALLY, err)))
        return false;
    if (!visit_children(dli, site, delete_physically, unused, err) ||
        !delete_virtual_children(dli, site, err))
        return false;
    if (leaves_parent && pair.address != 0 &&
        !(delete_physically(dli, &pair, unused, err) &&
          cut_off(dli, relations_find(&pair.member->relations, relationship->pair), &pair, err)))
        return false;
    return (!leaves_parent || cut_off(dli, relationship, site, err)) && collect(dli, *site, err);
}

/* A root's SDEPs outlive it, marked so that an unload knows to look for them. */
static bool orphan_sdeps(struct dli *dli, const struct site *root, struct error *err)
{
    struct store *store = root->member->store;
    const struct chain chain = {store, &store->layout.types[store->layout.sequential_code],
                                root->address, 0};
    if (root->type->type->parent != NULL || store->layout.sequential_code == 0)
        return true;
    for (uint64_t steps = 0, position = 0;
         chain_check_steps(&chain, steps, err) && chain_next(&chain, position, &position, err);
         steps++) {
        if (position == 0)
            return true;
        if (!transaction_relieve(update_transaction(dli->update), err) ||
            !edit_mark(store, chain.type, position, DELETED_PHYSICALLY, 0, err))
            break;
    }
    return false;
}

bool deletion_carry_out(struct dli *dli, const struct site *site, struct error *err)
{
    begin_change(dli, site);
    return orphan_sdeps(dli, site, err) && delete_physically(dli, site, NULL, err);
}
