/*
 * The search is depth-first, with backtracking. search_level tries the twins of one level in order.
 * For each that qualifies, go_down makes it a level position and searches the next level under it.
 * If nothing is found there, the next twin is tried. The PCB's position is itself the cursor, so a
 * failed search leaves it where the search stopped.
 *
 * A GU starts each level before its first twin. A GN or GNP resumes from the old position.
 * `is_on_position` says that the levels above are still those of the old position, so that this
 * level must resume too. The old position's own segment may serve again as a parent, but not as the
 * segment that is returned.
 *
 * The key limits of each level (dli/ssa.h) shorten the search. A root's lowest key is looked up in
 * the index, or given to the randomizer if only one key can qualify. Among twins that are in key
 * order, the search stops in the gap before the first key that is too high.
 *
 * These loops decide the speed of DL/I. Structures that are too large to clear for each call are
 * left uninitialized on purpose.
 */
#include "dli/search.h"

#include "change/parts.h"
#include "store/hd/chain.h"

#include <string.h>

struct path_search {
    struct pcb *pcb;
    enum search_kind kind;
    const struct ssa *ssa;
    size_t depth;
    size_t fixed;               /* for GNP, the levels down to this one cannot move; else 0 */
    struct occurrence_path old; /* the earlier level positions, as far as they still apply */
    bool is_found;
    bool is_bounded; /* the search stops at some root, so failure is not the end of the data */
};

static int compare_field(const struct ssa_condition *condition,
                         const struct occurrence_bytes *bytes)
{
    if (condition->source == FIELD_IN_KEY)
        return memcmp(bytes->key, condition->value, condition->length);
    const struct segment *segment = condition->source == FIELD_IN_SHOWN    ? &bytes->shown
                                    : condition->source == FIELD_IN_STORED ? &bytes->stored
                                                                           : &bytes->destination;
    size_t start = smaller(condition->offset, segment->length);
    size_t present = smaller(condition->length, segment->length - start);
    int order = memcmp(segment->data + start, condition->value, present);
    /* A field that a short segment cuts off is lower than any value that starts with its bytes. */
    return order != 0 || present == condition->length ? order : -1;
}

bool search_qualifies(struct pcb *pcb, const struct level_search *level,
                      const struct occurrence_bytes *bytes, uint64_t address, bool *qualifies,
                      struct error *err)
{
    bool is_group_true = true;
    *qualifies = false;
    if (level->key != NULL && memcmp(bytes->key, level->key, level->type->key_length) != 0)
        return true;
    for (const struct ssa_condition *condition = level->conditions;
         condition < level->conditions + level->condition_count; condition++) {
        if (condition->starts_group && condition > level->conditions && is_group_true)
            break;
        is_group_true = is_group_true || condition->starts_group;
        if (is_group_true && condition->source != FIELD_IN_INDEX)
            is_group_true = satisfies_order(condition, compare_field(condition, bytes));
        else if (is_group_true &&
                 !navigate_index_matches(pcb, condition,
                                         address != 0 && bytes->stored.ilk != 0 ? bytes->stored.ilk
                                                                                : address,
                                         &is_group_true, err))
            return false;
    }
    *qualifies = is_group_true;
    return true;
}

/*
 * Whether roots come in key order. They do not if a randomizer places them, or if an exit chooses
 * their partitions.
 */
static bool has_ordered_roots(const struct pcb *pcb)
{
    return pcb->index != NULL &&
           (pcb->nodes[0].view->edge != EDGE_ROOT ||
            !partitions_have_exit(&pcb->nodes[0].owner->part_list.partitions));
}

void search_satisfy(struct pcb *pcb, size_t level, const uint8_t *key)
{
    const struct view_segment *type = pcb->position.levels[level].node->view;
    occurrence_copy(&pcb->satisfied.levels[level], &pcb->position.levels[level]);
    pcb->satisfied.depth = level;
    memcpy(pcb->feedback.key + type->key_offset, key, type->key_length);
    show_type(pcb, type);
}

static bool search_level(struct path_search *search, size_t level, bool is_on_position,
                         struct error *err);

/* Accepts the position's occurrence on a level, which has qualified, and searches below it. */
static bool go_down(struct path_search *search, size_t level, const uint8_t *key,
                    bool is_on_position, struct error *err)
{
    struct pcb *pcb = search->pcb;
    search_satisfy(pcb, level, key);
    if (!is_on_position)
        pcb->position.depth = level;
    search->is_found = level == search->depth;
    /* Under another parent, the old level positions below no longer confine the search. */
    if (search->old.depth >= level &&
        !is_same_occurrence(&search->old.levels[level], &pcb->position.levels[level]))
        search->old.depth = level - 1;
    return search->is_found || search_level(search, level + 1, is_on_position, err);
}

/* Tries the position's occurrence. `is_last` is set if no later twin can qualify. */
static bool try_current(struct path_search *search, size_t level, bool is_on_position,
                        bool *is_last, struct error *err)
{
    const struct level_search *wanted = &search->ssa->levels[level];
    const struct occurrence *occurrence = &search->pcb->position.levels[level];
    const struct view_segment *type = wanted->type;
    struct occurrence_bytes bytes;
    bool qualifies = false;
    if (!navigate_read(search->pcb, occurrence, &bytes, err) ||
        !search_qualifies(search->pcb, wanted, &bytes, occurrence->address, &qualifies, err))
        return false;
    *is_last = qualifies && wanted->highest != NULL && type->edge != EDGE_INDEX &&
               type->shown->key->sequence == SEQUENCE_UNIQUE &&
               memcmp(bytes.key, wanted->highest, type->key_length) == 0 &&
               (level > 1 || has_ordered_roots(search->pcb) || wanted->lowest == wanted->highest);
    return !qualifies || go_down(search, level, bytes.key, is_on_position, err);
}

static bool has_one_key(const struct level_search *wanted)
{
    return wanted->lowest != NULL && wanted->highest != NULL &&
           memcmp(wanted->lowest, wanted->highest, wanted->type->key_length) == 0;
}

/*
 * As advance. A root below the lowest wanted key makes it seek that key in the index and try again,
 * with `has_sought`. A root that is still too low then shows damage, and would loop for ever.
 */
static bool advance_from(struct path_search *search, size_t level, bool has_sought,
                         struct error *err)
{
    struct pcb *pcb = search->pcb;
    const struct level_search *wanted = &search->ssa->levels[level];
    struct occurrence *occurrence = &pcb->position.levels[level];
    bool is_ordered = level > 1 || has_ordered_roots(pcb) || has_one_key(wanted);
    struct occurrence before;
    struct occurrence_bytes bytes;
    pcb->position.depth = level;
    occurrence_copy(&before, occurrence);
    if (!navigate_next(pcb, occurrence - 1, occurrence, level == 1 && has_one_key(wanted), err))
        return false;
    if (occurrence->is_gap || !is_ordered || (wanted->lowest == NULL && wanted->highest == NULL))
        return true;
    if (!navigate_read(pcb, occurrence, &bytes, err))
        return false;
    if (level == 1 && pcb->index != NULL && wanted->lowest != NULL &&
        memcmp(bytes.key, wanted->lowest, wanted->type->key_length) < 0) {
        if (has_sought)
            return fail(err, MSG_POINTER,
                        "the index of %s leads to a root whose key is lower than its entry's" HINT
                        "run imscheck, and recover the database",
                        occurrence->owner->database->dbd->name);
        navigate_seek(pcb, occurrence, wanted->lowest);
        return advance_from(search, level, true, err);
    }
    if (wanted->highest != NULL &&
        memcmp(bytes.key, wanted->highest, wanted->type->key_length) > 0) {
        occurrence_copy(occurrence, &before);
        occurrence->is_gap = true;
    }
    return true;
}

/* Moves to the next twin within the limits, or else leaves a gap before the first beyond them. */
static bool advance(struct path_search *search, size_t level, struct error *err)
{
    return advance_from(search, level, false, err);
}

/* The L command code: only the last twin that qualifies is tried. */
static bool try_last(struct path_search *search, size_t level, bool is_on_position,
                     struct error *err)
{
    struct pcb *pcb = search->pcb;
    struct occurrence *occurrence = &pcb->position.levels[level];
    struct occurrence last = {0};
    struct occurrence_bytes bytes;
    size_t old_depth = pcb->position.depth;
    for (bool is_candidate = is_on_position, is_first = true;;
         is_candidate = true, is_first = false) {
        bool qualifies = false;
        if (is_candidate && !(navigate_read(pcb, occurrence, &bytes, err) &&
                              search_qualifies(pcb, &search->ssa->levels[level], &bytes,
                                               occurrence->address, &qualifies, err)))
            return false;
        if (qualifies) {
            occurrence_copy(&last, occurrence);
            is_on_position = is_first;
        }
        if (!advance(search, level, err))
            return false;
        if (occurrence->is_gap)
            break;
    }
    if (last.node == NULL)
        return true;
    occurrence_copy(occurrence, &last);
    pcb->position.depth = is_on_position ? old_depth : level;
    return navigate_read(pcb, occurrence, &bytes, err) &&
           go_down(search, level, bytes.key, is_on_position, err);
}

static size_t partition_of(const struct occurrence *root)
{
    return root->is_sought
               ? partitions_select(&root->node->owner->part_list.partitions, root->entry)
               : anchor_part(root->anchor);
}

/*
 * Whether the lowest wanted key is known, without reading a root, to lie ahead of the position.
 * Only then may the search seek that key, since a GN must not move backwards.
 */
static bool lies_ahead(const struct occurrence *root, const struct level_search *wanted)
{
    const struct partitions *partitions = &root->node->owner->part_list.partitions;
    if (is_reached_by_entry(root) || partitions->count == 0)
        return root->address == 0 && !root->is_sought;
    size_t part = partitions_select(partitions, wanted->lowest);
    if (part != partition_of(root))
        return part > partition_of(root);
    return root->is_sought ? memcmp(root->entry, wanted->lowest, wanted->type->key_length) < 0
                           : root->address == 0;
}

/*
 * Moves the position forward to where the lowest wanted root would be, if that can be told. Sets
 * `is_passed` if no such root can lie ahead.
 */
static bool skip_to_root(struct path_search *search, bool *is_passed, struct error *err)
{
    const struct level_search *wanted = &search->ssa->levels[1];
    struct occurrence *root = &search->pcb->position.levels[1];
    struct chain chain;
    bool is_ordered = has_ordered_roots(search->pcb);
    if (!is_ordered && !has_one_key(wanted))
        return true;
    if (!is_ordered && search->pcb->index != NULL) {
        const struct partitions *partitions = &root->node->owner->part_list.partitions;
        size_t part = partitions_select(partitions, wanted->lowest);
        *is_passed = part == partitions->count || part < partition_of(root);
    }
    if (search->pcb->index != NULL && wanted->lowest != NULL && !*is_passed &&
        lies_ahead(root, wanted))
        navigate_seek(search->pcb, root, wanted->lowest);
    if (search->pcb->index != NULL)
        return true;
    if (session_find_root(&search->pcb->dli->session, root->node->owner, wanted->lowest, &chain,
                          err) == NULL) {
        *is_passed = true;
        return err->id == MSG_KEY_OUTSIDE;
    }
    *is_passed = chain.anchor < root->anchor;
    if (chain.anchor > root->anchor) {
        occurrence_start(root, root->node);
        root->anchor = chain.anchor;
    }
    return true;
}

/*
 * Whether only the old level position may be tried on this level. The U and V command codes ask for
 * that, and so does a missing SSA in a search from the start. A qualification, F or L overrules
 * both.
 */
static bool is_confined(const struct path_search *search, size_t level, const struct node *node)
{
    const struct level_search *wanted = &search->ssa->levels[level];
    if (search->old.depth < level || search->old.levels[level].node != node ||
        is_qualified(wanted) || level == search->ssa->depth ||
        (wanted->commands & (COMMAND_FIRST | COMMAND_LAST)) != 0)
        return false;
    return (wanted->commands & COMMAND_STAY) != 0 ||
           (!wanted->is_given && search->kind == SEARCH_FROM_START);
}

/* Tries the twins after the position's. */
static bool try_later(struct path_search *search, size_t level, struct error *err)
{
    const struct occurrence *occurrence = &search->pcb->position.levels[level];
    const struct open_database *owner = occurrence->owner;
    bool is_last = false;
    for (uint64_t steps = 0; !search->is_found && !is_last; steps++) {
        if (!advance(search, level, err))
            return false;
        if (occurrence->is_gap)
            break;
        steps = occurrence->owner == owner ? steps : 0;
        owner = occurrence->owner;
        const struct chain chain = {owner->store, occurrence->node->type, 0, 0};
        if ((!is_reached_by_entry(occurrence) && !chain_check_steps(&chain, steps, err)) ||
            !try_current(search, level, false, &is_last, err))
            return false;
    }
    return true;
}

/* The R command code: the search starts at the twin that a subset pointer leads to. */
static bool try_subset(struct path_search *search, size_t level, const struct node *node,
                       struct error *err)
{
    struct occurrence *occurrence = &search->pcb->position.levels[level];
    const struct chain chain = {occurrence[-1].owner->store, node->type, occurrence[-1].address, 0};
    bool is_last = false;
    occurrence_start(occurrence, node);
    search->pcb->position.depth = level;
    if (!chain_subset(&chain, search->ssa->levels[level].subsets.start, &occurrence->address, err))
        return false;
    if (occurrence->address == 0)
        return true;
    occurrence->owner = occurrence[-1].owner;
    occurrence->is_gap = false;
    return try_current(search, level, false, &is_last, err) &&
           (is_last || try_later(search, level, err));
}

/* Searches one level and those below it. `is_found` in the search tells the result. */
static bool search_level(struct path_search *search, size_t level, bool is_on_position,
                         struct error *err)
{
    struct pcb *pcb = search->pcb;
    const struct level_search *wanted = &search->ssa->levels[level];
    const struct node *node = &pcb->nodes[wanted->type - pcb->view.segments];
    struct occurrence *occurrence = &pcb->position.levels[level];
    bool is_last = false;
    is_on_position = is_on_position && pcb->position.depth >= level;
    if (level <= search->fixed)
        return !is_on_position || occurrence->node != node || occurrence->is_gap ||
               try_current(search, level, true, &is_last, err);
    if (wanted->subsets.start != 0 && (wanted->commands & COMMAND_LAST) == 0)
        return try_subset(search, level, node, err);
    if (is_confined(search, level, node)) {
        bool is_current =
            is_on_position && is_same_occurrence(occurrence, &search->old.levels[level]);
        search->is_bounded = search->is_bounded || level == 1;
        if (is_on_position && (!is_current || occurrence->is_gap))
            return true;
        occurrence_copy(occurrence, &search->old.levels[level]);
        return try_current(search, level, is_current, &is_last, err);
    }

    bool goes_back =
        level > 1 && (wanted->commands & (COMMAND_FIRST | COMMAND_LAST)) == COMMAND_FIRST;
    /* Nodes are in hierarchic order, so a later node means that the position is past this type. */
    if (is_on_position && !goes_back && (occurrence->node == NULL || occurrence->node > node))
        return true;
    if (!is_on_position || goes_back || occurrence->node != node) {
        occurrence_start(occurrence, node);
        pcb->position.depth = level;
    }
    if (level == 1 && !skip_to_root(search, &is_last, err))
        return false;
    bool is_candidate = !occurrence->is_gap && level < search->depth;
    if (!is_last && (wanted->commands & COMMAND_LAST) != 0)
        return try_last(search, level, is_candidate, err);
    if (!is_last && is_candidate && !try_current(search, level, true, &is_last, err))
        return false;
    return is_last || try_later(search, level, err);
}

bool search_path(struct pcb *pcb, enum search_kind kind, const struct ssa *ssa, size_t depth,
                 enum search_outcome *outcome, struct error *err)
{
    struct path_search search; /* too large to clear for each call */
    search.pcb = pcb;
    search.kind = kind;
    search.ssa = ssa;
    search.depth = depth;
    search.fixed = kind == SEARCH_IN_PARENT ? pcb->parentage : 0;
    search.is_found = false;
    search.is_bounded = ssa->levels[1].highest != NULL;
    search.old.depth = pcb->satisfied.depth;
    for (size_t level = 1; level <= pcb->satisfied.depth; level++)
        occurrence_copy(&search.old.levels[level], &pcb->satisfied.levels[level]);
    pcb->satisfied.depth = 0;
    show_type(pcb, NULL);
    if (!search_level(&search, 1, kind != SEARCH_FROM_START, err))
        return false;
    if (search.is_found)
        pcb->position.depth = depth;
    *outcome = search.is_found                               ? SEARCH_FOUND
               : kind == SEARCH_ONWARD && !search.is_bounded ? SEARCH_AT_END
                                                             : SEARCH_NOT_FOUND;
    return true;
}
