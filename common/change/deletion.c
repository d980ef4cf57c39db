/*
 * Deletion under IMS's rules.
 *
 * A segment in a logical relationship can be reached by two paths, and is deleted on each by
 * itself: its delete byte has a bit for the physical path and one for the logical. A program no
 * longer sees it on a path whose bit is set. It gives up its space only once nothing leads to it or
 * through it: it has no dependents, no logical children, and has left its own logical parent.
 *
 * One deletion spreads to dependents, pairs and logical parents, and from those on, so it may come
 * back to a segment that it has already removed. Hence every step here first asks whether its
 * segment is still there, and a walk along a chain resumes from the last twin that has survived.
 */
#include "change/change.h"

#include "change/databases.h"
#include "change/indexes.h"
#include "change/links.h"
#include "store/hd/edit.h"

enum { DELETE_RULE = 1 };

typedef bool visitor(struct change_session *session, const struct segment_ref *ref, void *context,
                     struct error *err);

static char rule_of(const struct segment_ref *ref)
{
    return ref->type->type->rules[DELETE_RULE];
}

/* Fetches a segment unless this deletion has already removed it. */
static bool read_state(const struct segment_ref *ref, bool *exists, struct segment *segment,
                       struct error *err)
{
    return store_holds(ref->owner->store, ref->type, ref->address, exists, err) &&
           (!*exists || ref_fetch(ref, segment, err));
}

/* Gives the logical twin after `twin`, or the parent's first if `twin` has no address. */
static bool next_logical_twin(const struct relationship *relationship,
                              const struct segment_ref *parent, const struct segment_ref *twin,
                              uint64_t *next, struct error *err)
{
    struct logical_children children = {0};
    struct segment segment;
    if (!links_read_children(relationship, parent, &children, err) ||
        (twin->address != 0 && !ref_fetch(twin, &segment, err)))
        return false;
    *next = twin->address != 0 ? segment.addresses.logical_twin_forward : children.first;
    return true;
}

/*
 * Visits a chain of physical twins, or with a relationship one of logical twins. A visit may remove
 * any of them.
 */
static bool visit_chain(struct change_session *session, const struct segment_ref *parent,
                        struct segment_ref child, const struct relationship *relationship,
                        visitor *visit, void *context, struct error *err)
{
    const struct chain chain = {child.owner->store, child.type, parent->address, 0};
    struct segment_ref survivor = {child.owner, child.type, 0};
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
        if (!visit(session, &child, context, err) || !read_state(&child, &exists, &segment, err))
            return false;
        if (exists && !(relationship != NULL && is_cut_off(segment.delete_byte))) {
            survivor.address = child.address;
            steps++;
        }
    }
    return false;
}

static bool visit_children(struct change_session *session, const struct segment_ref *parent,
                           visitor *visit, void *context, struct error *err)
{
    const struct type_layout *types = parent->owner->store->layout.types;
    for (size_t code = parent->type->first_child; code != 0; code = types[code].next_sibling)
        if (types[code].stamp == 0 &&
            !visit_chain(session, parent, (struct segment_ref){parent->owner, &types[code], 0},
                         NULL, visit, context, err))
            return false;
    return true;
}

/* Counts the segments that lack a bit of the delete byte. */
struct survivors {
    uint8_t bit;
    uint64_t count;
};

static bool count_survivor(struct change_session *session, const struct segment_ref *ref,
                           void *context, struct error *err)
{
    (void)session;
    struct survivors *survivors = context;
    struct segment segment;
    if (!ref_fetch(ref, &segment, err))
        return false;
    survivors->count += (segment.delete_byte & survivors->bit) == 0;
    return true;
}

/* With `only_live`, children that are deleted on their physical path do not count. */
static bool has_logical_children(struct change_session *session, const struct segment_ref *ref,
                                 bool only_live, bool *has, struct error *err)
{
    const struct relations *relations = &ref->owner->relations;
    *has = false;
    for (const struct relationship *relationship = relations->relationships;
         !*has && relationship < relations->relationships + relations->relationship_count;
         relationship++) {
        struct logical_children children;
        if (relationship->parent != ref->type->type)
            continue;
        if (!links_read_children(relationship, ref, &children, err))
            return false;
        *has = children.count > 0 || children.first != 0;
        if (!*has || !only_live || relationship->pair == NULL)
            continue;

        /* A physical pair's other half is logically deleted exactly when it is physically deleted.
         */
        bool is_physical = is_physically_paired(relationship);
        struct survivors survivors = {is_physical ? DELETED_LOGICALLY : DELETED_PHYSICALLY, 0};
        if (!visit_chain(session, ref,
                         is_physical
                             ? (struct segment_ref){ref->owner,
                                                    &ref->owner->store->layout
                                                         .types[relationship->pair->code],
                                                    0}
                             : ref_of(session, relationship->child_dbd, relationship->child, 0),
                         is_physical ? NULL : relationship, count_survivor, &survivors, err))
            return false;
        *has = survivors.count > 0;
    }
    return true;
}

static bool check_rules(struct change_session *session, const struct segment_ref *ref,
                        void *refusal, struct error *err)
{
    const struct relationship *relationship = relationship_of(ref->owner, ref->type->type);
    struct segment segment;
    bool is_barred = false;
    if (!ref_fetch(ref, &segment, err))
        return false;
    uint8_t state = segment.delete_byte;
    if ((state & DELETED_PHYSICALLY) != 0)
        return true;
    if (rule_of(ref) == 'P' && !has_logical_children(session, ref, true, &is_barred, err))
        return false;
    if (is_barred || (rule_of(ref) == 'P' && relationship != NULL && relationship->pair != NULL &&
                      !is_physically_paired(relationship) && (state & DELETED_LOGICALLY) == 0))
        *(enum refusal *)refusal = REFUSAL_DELETE_RULE;
    return visit_children(session, ref, check_rules, refusal, err);
}

bool change_check_delete(struct change_session *session, const struct segment_ref *ref,
                         enum refusal *refusal, struct error *err)
{
    return ref->owner->relations.relationship_count == 0 || check_rules(session, ref, refusal, err);
}

/* Frees a deleted segment if nothing needs it any more, and then does the same for its parent. */
static bool collect(struct change_session *session, struct segment_ref ref, struct error *err)
{
    struct store *store = ref.owner->store;
    for (;;) {
        struct segment segment;
        bool is_needed = false;
        bool exists = false;
        if (!read_state(&ref, &exists, &segment, err))
            return false;
        if (!exists || (segment.delete_byte & DELETED_PHYSICALLY) == 0 ||
            (segment_is_logical_child(segment.type) && !is_cut_off(segment.delete_byte)))
            return true;

        for (size_t code = ref.type->first_child; code != 0;
             code = store->layout.types[code].next_sibling)
            is_needed =
                is_needed || (code != store->layout.sequential_code &&
                              store_first_child(store, &segment, &store->layout.types[code]) != 0);
        if (!is_needed && !has_logical_children(session, &ref, false, &is_needed, err))
            return false;
        if (is_needed)
            return true;

        struct chain chain;
        uint64_t before = 0;
        if (!chain_of(store, ref.type, ref.address, &chain, &before, err) ||
            !edit_remove(&chain, before, ref.address, err))
            return false;
        session_tell_unlinked(session, &ref, before, false);
        if (chain.parent == 0)
            return true;
        ref = (struct segment_ref){ref.owner, store_parent_type(store, ref.type), chain.parent};
    }
}

static bool delete_physically(struct change_session *session, const struct segment_ref *ref,
                              void *unused, struct error *err);

/* Whether a segment, or one below it, still takes part in a logical relationship. */
static bool find_involvement(struct change_session *session, const struct segment_ref *ref,
                             void *context, struct error *err)
{
    bool *is_involved = context;
    struct segment segment;
    if (*is_involved)
        return true;
    if (!ref_fetch(ref, &segment, err))
        return false;
    *is_involved = segment_is_logical_child(segment.type) && !is_cut_off(segment.delete_byte);
    return *is_involved || (has_logical_children(session, ref, false, is_involved, err) &&
                            visit_children(session, ref, find_involvement, context, err));
}

/* Under the delete rule V, a logical parent goes with its last child. */
static bool cut_off(struct change_session *session, const struct relationship *relationship,
                    const struct segment_ref *child, struct error *err)
{
    struct segment segment;
    struct segment_ref parent;
    bool exists = false;
    bool is_involved = false;
    if (!read_state(child, &exists, &segment, err))
        return false;
    if (!exists || is_cut_off(segment.delete_byte))
        return true;
    if (!links_find_parent(session, relationship, child, &parent, err) ||
        !links_detach(session, relationship, &parent, child, err) ||
        !collect(session, *child, err) || !collect(session, parent, err) ||
        !read_state(&parent, &exists, &segment, err))
        return false;
    return !exists || rule_of(&parent) != 'V' ||
           (find_involvement(session, &parent, &is_involved, err) &&
            (is_involved || delete_physically(session, &parent, NULL, err)));
}

static bool mark(const struct segment_ref *ref, uint8_t bit, struct error *err)
{
    return edit_mark(ref->owner->store, ref->type, ref->address, bit, 0, err);
}

static bool delete_logically(struct change_session *session, const struct segment_ref *child,
                             void *unused, struct error *err)
{
    struct segment segment;
    if (!session_relieve(session, err) || !mark(child, DELETED_LOGICALLY, err) ||
        !ref_fetch(child, &segment, err))
        return false;
    if ((segment.delete_byte & DELETED_PHYSICALLY) != 0)
        return cut_off(session, relationship_of(child->owner, segment.type), child, err);
    return rule_of(child) != 'V' || delete_physically(session, child, unused, err);
}

static bool mark_deleted(const struct change_session *session, const struct segment_ref *ref,
                         struct error *err) __attribute__((noinline));

/* Not inlined, so that its large buffer stays out of the recursion. */
static bool mark_deleted(const struct change_session *session, const struct segment_ref *ref,
                         struct error *err)
{
    struct segment_copy old;
    return ((!indexes_have_source(ref->owner, ref->type->type) && !session_is_observed(session)) ||
            (ref_copy(ref, &old, err) && indexes_update(ref, &old.segment, NULL, err) &&
             session_tell_changed(session, ref, &old.segment, NULL, err))) &&
           mark(ref, DELETED_PHYSICALLY, err);
}

/* To a logical parent, its virtual children are dependents like any other. */
static bool delete_virtual_children(struct change_session *session, const struct segment_ref *ref,
                                    struct error *err)
{
    const struct relations *relations = &ref->owner->relations;
    for (const struct relationship *relationship = relations->relationships;
         relationship < relations->relationships + relations->relationship_count; relationship++)
        if (relationship->parent == ref->type->type && relationship->pair != NULL &&
            relationship->is_chained &&
            !visit_chain(session, ref,
                         ref_of(session, relationship->child_dbd, relationship->child, 0),
                         relationship, delete_logically, NULL, err))
            return false;
    return true;
}

static bool delete_physically(struct change_session *session, const struct segment_ref *ref,
                              void *unused, struct error *err)
{
    const struct relationship *relationship = relationship_of(ref->owner, ref->type->type);
    struct segment_ref pair = {0};
    struct segment segment;
    bool exists = false;
    if (!session_relieve(session, err) || !read_state(ref, &exists, &segment, err))
        return false;
    if (!exists || (segment.delete_byte & DELETED_PHYSICALLY) != 0)
        return true;
    bool leaves_parent =
        relationship != NULL && (relationship->pair == NULL || rule_of(ref) == 'V' ||
                                 (segment.delete_byte & DELETED_LOGICALLY) != 0);
    if (is_physically_paired(relationship) &&
        !links_find_pair(session, relationship, ref, &pair, err))
        return false;
    leaves_parent = leaves_parent || (is_physically_paired(relationship) &&
                                      (pair.address == 0 || rule_of(&pair) == 'V'));
    if (!mark_deleted(session, ref, err) ||
        (pair.address != 0 && !mark(&pair, DELETED_LOGICALLY, err)) ||
        (leaves_parent && !mark(ref, DELETED_LOGICALLY, err)))
        return false;
    if (!visit_children(session, ref, delete_physically, unused, err) ||
        !delete_virtual_children(session, ref, err))
        return false;
    if (leaves_parent && pair.address != 0 &&
        !(delete_physically(session, &pair, unused, err) &&
          cut_off(session, relationship_of(pair.owner, relationship->pair), &pair, err)))
        return false;
    return (!leaves_parent || cut_off(session, relationship, ref, err)) &&
           collect(session, *ref, err);
}

static bool tell_orphaned(const struct change_session *session, const struct segment_ref *root,
                          const struct segment_ref *sdep, struct error *err)
{
    struct segment_copy old;
    return !session_is_observed(session) ||
           (ref_copy(sdep, &old, err) &&
            session_tell_changed(session, root, &old.segment, NULL, err));
}

/* A root's SDEPs outlive it, marked so that an unload knows to look for them. */
static bool orphan_sdeps(struct change_session *session, const struct segment_ref *root,
                         struct error *err)
{
    struct store *store = root->owner->store;
    const struct chain chain = {store, &store->layout.types[store->layout.sequential_code],
                                root->address, 0};
    if (root->type->type->parent != NULL || store->layout.sequential_code == 0)
        return true;
    for (uint64_t steps = 0, position = 0;
         chain_check_steps(&chain, steps, err) && chain_next(&chain, position, &position, err);
         steps++) {
        if (position == 0)
            return true;
        if (!session_relieve(session, err) ||
            !tell_orphaned(session, root, &(struct segment_ref){root->owner, chain.type, position},
                           err) ||
            !edit_mark(store, chain.type, position, DELETED_PHYSICALLY, 0, err))
            break;
    }
    return false;
}

bool change_delete(struct change_session *session, const struct segment_ref *ref, struct error *err)
{
    begin_change(session, ref);
    return end_change(session, orphan_sdeps(session, ref, err) &&
                                   delete_physically(session, ref, NULL, err));
}
