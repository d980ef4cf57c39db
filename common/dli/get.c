/*
 * GU, GN, GNP and their hold forms. A call with SSAs is a search (dli/search.h). A GN or GNP
 * without SSAs just steps to the next segment in hierarchic order, whatever its type.
 */
#include "dli/area.h"
#include "dli/calls.h"

#include <string.h>

/*
 * Moves the position to the next segment in hierarchic order. It stays among the dependents of the
 * position's segment on level `floor`; 0 allows the whole database. `is_found` is false at the end.
 */
static bool step_onward(struct pcb *pcb, size_t floor, bool *is_found, struct error *err)
{
    struct occurrence_path *position = &pcb->position;
    struct occurrence *lowest = &position->levels[position->depth];
    *is_found = false;
    if (position->depth == 0)
        occurrence_start(&position->levels[++position->depth], pcb->nodes);
    else if (position->depth <= floor && lowest->is_gap)
        return true; /* the parent has been deleted */
    else if (!lowest->is_gap && position->depth < MAX_LEVELS &&
             (lowest->node->first_child != NULL || position->depth == floor))
        occurrence_start(&position->levels[++position->depth], lowest->node->first_child);

    while (position->depth > floor) {
        struct occurrence *occurrence = &position->levels[position->depth];
        if (occurrence->node == NULL) {
            if (position->depth == floor + 1)
                break;
            position->depth--;
            continue;
        }
        if (!navigate_next(pcb, occurrence - 1, occurrence, false, err))
            return false;
        *is_found = !occurrence->is_gap;
        if (*is_found)
            break;
        occurrence_start(occurrence, occurrence->node->next_sibling);
    }
    return true;
}

/*
 * Makes the level positions and the key feedback agree with the position, down to `depth`, and
 * gives the bytes of the segment there. Higher levels that already agree are not read again.
 */
static bool show_position(struct pcb *pcb, size_t depth, struct occurrence_bytes *bytes,
                          struct error *err)
{
    size_t level = 1;
    for (; level < depth && level <= pcb->satisfied.depth && pcb->feedback.level >= level;
         level++) {
        const struct occurrence *shown = &pcb->satisfied.levels[level];
        if (!is_same_occurrence(shown, &pcb->position.levels[level]) || is_reached_by_entry(shown))
            break;
    }
    for (; level <= depth; level++) {
        if (!navigate_read(pcb, &pcb->position.levels[level], bytes, err))
            return false;
        search_satisfy(pcb, level, bytes->key);
    }
    return true;
}

/* A Get without SSAs passes over the types whose data the PCB does not see. */
static bool is_returned(const struct view_segment *type)
{
    return !allows(type, PROCESS_KEY_ONLY) && (type->shows_data || type->shows_destination);
}

static bool end_database(struct pcb *pcb)
{
    navigate_reset(pcb);
    show_type(pcb, NULL);
    return answer(pcb, "GB");
}

static bool get_next_of_any_type(struct pcb *pcb, size_t floor, struct call *call, bool *is_found,
                                 struct error *err)
{
    const struct occurrence_path *position = &pcb->position;
    size_t old_level = pcb->feedback.level;
    char old_name[NAME_SIZE];
    struct occurrence_bytes bytes;
    memcpy(old_name, pcb->feedback.segment, sizeof old_name);
    do {
        if (!step_onward(pcb, floor, is_found, err))
            return false;
    } while (*is_found && !is_returned(position->levels[position->depth].node->view));
    if (!*is_found && floor == 0)
        return end_database(pcb);
    if (!*is_found)
        return (position->depth < floor || position->levels[floor].is_gap ||
                show_position(pcb, floor, &bytes, err)) &&
               answer(pcb, "GE");

    const struct view_segment *type = position->levels[position->depth].node->view;
    if (!show_position(pcb, position->depth, &bytes, err) ||
        !area_put(pcb, type, &bytes, call, err))
        return false;
    return answer(pcb, type->level < old_level ? "GA"
                       : type->level == old_level &&
                               memcmp(old_name, pcb->feedback.segment, NAME_SIZE) != 0
                           ? "GK"
                           : "  ");
}

/* Copies the lowest segment, and those with the D command code. `returned` gets a bit for each. */
static bool return_path(struct pcb *pcb, const struct ssa *ssa, struct call *call,
                        uint32_t *returned, struct error *err)
{
    for (size_t level = 1; level <= ssa->depth; level++) {
        struct occurrence_bytes bytes;
        if (level < ssa->depth && (ssa->levels[level].commands & COMMAND_PATH) == 0)
            continue;
        *returned |= 1U << level;
        if (!navigate_read(pcb, &pcb->satisfied.levels[level], &bytes, err) ||
            !area_put(pcb, ssa->levels[level].type, &bytes, call, err))
            return false;
    }
    return answer(pcb, "  ");
}

static const char *check_get(const struct pcb *pcb, enum search_kind kind, const struct ssa *ssa)
{
    bool may_get = false;
    for (size_t i = 0; i < pcb->view.count && !may_get; i++)
        may_get = allows(&pcb->view.segments[i], PROCESS_GET);
    if (!may_get ||
        (ssa->depth > 0 && !allows(ssa->levels[ssa->depth].type, PROCESS_GET | PROCESS_KEY_ONLY)))
        return "AM";
    for (size_t level = 1; level < ssa->depth; level++)
        if ((ssa->levels[level].commands & COMMAND_PATH) != 0 &&
            !allows(ssa->levels[level].type, PROCESS_PATH))
            return "AM";
    return kind == SEARCH_IN_PARENT &&
                   (pcb->parentage == 0 || (ssa->depth > 0 && ssa->depth <= pcb->parentage))
               ? "GP"
               : NULL;
}

/* A P command code sets parentage if its own level was satisfied, even when the call failed. */
static void set_parentage(struct pcb *pcb, enum search_kind kind, const struct ssa *ssa,
                          bool is_found)
{
    const struct occurrence_path *position = &pcb->position;
    if (kind != SEARCH_IN_PARENT)
        pcb->parentage = is_found ? position->depth : 0;
    for (size_t level = 1; level <= ssa->depth && level <= pcb->satisfied.depth; level++) {
        if ((ssa->levels[level].commands & COMMAND_PARENTAGE) == 0)
            continue;
        pcb->parentage = level;
        if (is_found ||
            (position->depth > level &&
             is_same_occurrence(&position->levels[level], &pcb->satisfied.levels[level])))
            continue;

        /* The search has gone past that parent, so a GNP finds none of its dependents left. */
        for (size_t above = 1; above <= level; above++)
            occurrence_copy(&pcb->position.levels[above], &pcb->satisfied.levels[above]);
        pcb->position.depth = smaller(level + 1, MAX_LEVELS);
        if (level < MAX_LEVELS)
            occurrence_start(&pcb->position.levels[level + 1], NULL);
    }
}

bool call_get(struct pcb *pcb, enum search_kind kind, bool holds, struct ssa *ssa,
              struct call *call, struct error *err)
{
    const char *status = check_get(pcb, kind, ssa);
    if (status != NULL && status[0] == 'G')
        show_type(pcb, NULL);
    if (status != NULL)
        return answer(pcb, status);
    if (kind == SEARCH_FROM_START && ssa->depth == 0)
        ssa->levels[++ssa->depth] =
            (struct level_search){.type = pcb->view.segments, .is_given = true};
    for (size_t level = 1; level <= ssa->depth; level++)
        if ((ssa->levels[level].commands & COMMAND_FROM_START) != 0 && kind != SEARCH_IN_PARENT)
            navigate_reset(pcb);

    enum search_outcome outcome = SEARCH_FOUND;
    uint32_t returned = 0;
    bool is_found = false;
    if (ssa->depth == 0) {
        if (!get_next_of_any_type(pcb, kind == SEARCH_IN_PARENT ? pcb->parentage : 0, call,
                                  &is_found, err))
            return false;
        returned = 1U << pcb->position.depth;
    } else {
        if (!search_path(pcb, kind, ssa, ssa->depth, &outcome, err))
            return false;
        if (outcome == SEARCH_AT_END)
            return end_database(pcb);
        is_found = outcome == SEARCH_FOUND;
        if (!(is_found ? return_path(pcb, ssa, call, &returned, err) : answer(pcb, "GE")))
            return false;
    }
    set_parentage(pcb, kind, ssa, is_found);
    pcb->held = holds && is_found ? returned : 0;
    return true;
}
