#include "dli/search.h"

#include "change/parts.h"

#include <string.h>

struct search {
    struct pcb *pcb;
    enum search_kind kind;
    const struct ssa *ssa;
    size_t depth;
    size_t fixed;     /* the levels down to this are the parentage's */
    struct trace old; /* the level positions before the call */
    bool is_found;
    bool is_bounded; /* the roots that could qualify have a limit */
};

static int compare_field(const struct condition *condition, const struct occurrence_bytes *parts)
{
    if (condition->part == PART_KEY)
        return memcmp(parts->key, condition->value, condition->length);
    const struct segment *segment = condition->part == PART_SHOWN    ? &parts->shown
                                    : condition->part == PART_STORED ? &parts->stored
                                                                     : &parts->destination;
    size_t start = smaller(condition->offset, segment->length);
    size_t present = smaller(condition->length, segment->length - start);
    int order = memcmp(segment->data + start, condition->value, present);
    return order != 0 || present == condition->length ? order
                                                      : -1; /* a short segment's field is low */
}

bool search_qualifies(struct pcb *pcb, const struct level_search *level,
                      const struct occurrence_bytes *parts, uint64_t address, bool *qualifies,
                      struct error *err)
{
    bool group_holds = true;
    *qualifies = false;
    if (level->key != NULL && memcmp(parts->key, level->key, level->type->key_length) != 0)
        return true;
    for (const struct condition *condition = level->conditions;
         condition < level->conditions + level->condition_count; condition++) {
        if (condition->starts_group && condition > level->conditions && group_holds)
            break;
        group_holds = group_holds || condition->starts_group;
        if (group_holds && condition->part != PART_INDEX)
            group_holds = satisfies_order(condition, compare_field(condition, parts));
        else if (group_holds &&
                 !navigate_index_holds(pcb, condition,
                                       address != 0 && parts->stored.ilk != 0 ? parts->stored.ilk
                                                                              : address,
                                       &group_holds, err))
            return false;
    }
    *qualifies = group_holds;
    return true;
}

/* Not so where a randomizer places the roots, or an exit their partitions. */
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

static bool search_level(struct search *search, size_t level, bool is_on_position,
                         struct error *err);

/* The position's occurrence on this level has qualified. */
static bool go_down(struct search *search, size_t level, const uint8_t *key, bool is_on_position,
                    struct error *err)
{
    struct pcb *pcb = search->pcb;
    search_satisfy(pcb, level, key);
    if (!is_on_position)
        pcb->position.depth = level;
    search->is_found = level == search->depth;
    if (search->old.depth >= level &&
        !is_same_occurrence(&search->old.levels[level], &pcb->position.levels[level]))
        search->old.depth = level - 1;
    return search->is_found || search_level(search, level + 1, is_on_position, err);
}

/* Tries the position's occurrence. `is_last` is set if no later twin can qualify. */
static bool try_current(struct search *search, size_t level, bool is_on_position, bool *is_last,
                        struct error *err)
{
    const struct level_search *wanted = &search->ssa->levels[level];
    const struct occurrence *occurrence = &search->pcb->position.levels[level];
    const struct view_segment *type = wanted->type;
    struct occurrence_bytes parts;
    bool qualifies = false;
    if (!navigate_read(search->pcb, occurrence, &parts, err) ||
        !search_qualifies(search->pcb, wanted, &parts, occurrence->address, &qualifies, err))
        return false;
    *is_last = qualifies && wanted->highest != NULL && type->edge != EDGE_INDEX &&
               type->shown->key->sequence == SEQUENCE_UNIQUE &&
               memcmp(parts.key, wanted->highest, type->key_length) == 0 &&
               (level > 1 || has_ordered_roots(search->pcb) || wanted->lowest == wanted->highest);
    return !qualifies || go_down(search, level, parts.key, is_on_position, err);
}

static bool has_one_key(const struct level_search *wanted)
{
    return wanted->lowest != NULL && wanted->highest != NULL &&
           memcmp(wanted->lowest, wanted->highest, wanted->type->key_length) == 0;
}

/* `has_sought` if the position is where the index has the lowest wanted key. */
static bool advance_from(struct search *search, size_t level, bool has_sought, struct error *err)
{
    struct pcb *pcb = search->pcb;
    const struct level_search *wanted = &search->ssa->levels[level];
    struct occurrence *occurrence = &pcb->position.levels[level];
    bool is_ordered = level > 1 || has_ordered_roots(pcb) || has_one_key(wanted);
    struct occurrence before;
    struct occurrence_bytes parts;
    pcb->position.depth = level;
    occurrence_copy(&before, occurrence);
    if (!navigate_next(pcb, occurrence - 1, occurrence, level == 1 && has_one_key(wanted), err))
        return false;
    if (occurrence->is_gap || !is_ordered || (wanted->lowest == NULL && wanted->highest == NULL))
        return true;
    if (!navigate_read(pcb, occurrence, &parts, err))
        return false;
    if (level == 1 && pcb->index != NULL && wanted->lowest != NULL &&
        memcmp(parts.key, wanted->lowest, wanted->type->key_length) < 0) {
        if (has_sought)
            return fail(err, MSG_POINTER,
                        "the index of %s leads to a root whose key is lower than its entry's" HINT
                        "run imscheck, and recover the database",
                        occurrence->owner->database->dbd->name);
        navigate_seek(pcb, occurrence, wanted->lowest);
        return advance_from(search, level, true, err);
    }
    if (wanted->highest != NULL &&
        memcmp(parts.key, wanted->highest, wanted->type->key_length) > 0) {
        occurrence_copy(occurrence, &before);
        occurrence->is_gap = true;
    }
    return true;
}

/* Moves to the next twin within the limits, or else leaves a gap before the first beyond them. */
static bool advance(struct search *search, size_t level, struct error *err)
{
    return advance_from(search, level, false, err);
}

/* The L command code: only the last twin that qualifies is tried. */
static bool try_last(struct search *search, size_t level, bool is_on_position, struct error *err)
{
    struct pcb *pcb = search->pcb;
    struct occurrence *occurrence = &pcb->position.levels[level];
    struct occurrence last = {0};
    struct occurrence_bytes parts;
    size_t old_depth = pcb->position.depth;
    for (bool is_candidate = is_on_position, is_first = true;;
         is_candidate = true, is_first = false) {
        bool qualifies = false;
        if (is_candidate && !(navigate_read(pcb, occurrence, &parts, err) &&
                              search_qualifies(pcb, &search->ssa->levels[level], &parts,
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
    return navigate_read(pcb, occurrence, &parts, err) &&
           go_down(search, level, parts.key, is_on_position, err);
}

static size_t partition_of(const struct occurrence *root)
{
    return root->is_sought
               ? partitions_select(&root->node->owner->part_list.partitions, root->entry)
               : anchor_part(root->anchor);
}

/* Whether an index is to be searched for a key that no root up to the position can have. */
static bool lies_ahead(const struct occurrence *root, const struct level_search *wanted)
{
    const struct partitions *partitions = &root->node->owner->part_list.partitions;
    if (is_reached_by_entry(root))
        return root->address == 0 && !root->is_sought;
    if (partitions->count == 0)
        return root->address == 0 && !root->is_sought;
    size_t part = partitions_select(partitions, wanted->lowest);
    if (part != partition_of(root))
        return part > partition_of(root);
    return root->is_sought ? memcmp(root->entry, wanted->lowest, wanted->type->key_length) < 0
                           : root->address == 0;
}

/* Jumps to where the lowest wanted root would be. `is_passed` if that is behind the position. */
static bool aim_at_root(struct search *search, bool *is_passed, struct error *err)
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

/* Whether the call must keep to the level position. */
static bool is_confined(const struct search *search, size_t level, const struct node *node)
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
static bool try_later(struct search *search, size_t level, struct error *err)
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
static bool try_subset(struct search *search, size_t level, const struct node *node,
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

/* `is_on_position` while the levels above are those of the position from which the call goes on. */
static bool search_level(struct search *search, size_t level, bool is_on_position,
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
    if (is_on_position && !goes_back && (occurrence->node == NULL || occurrence->node > node))
        return true;
    if (!is_on_position || goes_back || occurrence->node != node) {
        occurrence_start(occurrence, node);
        pcb->position.depth = level;
    }
    if (level == 1 && !aim_at_root(search, &is_last, err))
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
    struct search search; /* too large to clear for each call */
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
