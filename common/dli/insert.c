/*
 * ISRT, outside a load. The SSAs above the first new segment find its parent, as for a GU. The new
 * segments, of which a path call has several, are then stored from the top down.
 */
#include "change/change.h"
#include "dli/area.h"
#include "dli/calls.h"

#include <stdlib.h>

/* The segments of one call, from its first level down. */
struct insertion {
    struct pcb *pcb;
    const struct ssa *ssa;
    size_t first;                /* the highest level that is inserted */
    struct open_database *owner; /* the database or part that they go into */
    struct segment segments[MAX_LEVELS + 1];
    uint8_t *buffers; /* one for each level, if a segment has to be built from SENFLDs */

    /* The position before the call, for the insert rule HERE and for parentage. */
    struct occurrence current;             /* on level `first` */
    uint64_t old_parents[MAX_LEVELS + 1];  /* the address on each level */
    const struct open_database *old_owner; /* of the root */
};

size_t insert_first_level(struct pcb *pcb, const struct ssa *ssa, unsigned option)
{
    size_t first = 1;
    while (first < ssa->depth && (ssa->levels[first].commands & COMMAND_PATH) == 0)
        first++;
    const char *status = ssa->depth == 0 ? "AH" : NULL;
    for (size_t level = first; level <= ssa->depth && status == NULL; level++) {
        const struct level_search *wanted = &ssa->levels[level];
        if (is_qualified(wanted)) {
            show_type(pcb, wanted->type);
            status = "AJ";
        } else if (!wanted->is_given)
            status = pcb->load != NULL ? "LD" : "AC";
        else if (!is_changeable(pcb, wanted->type, option) || wanted->type->edge == EDGE_INDEX)
            status = "AM";
    }
    if (status != NULL)
        set_status(&pcb->feedback, status);
    return status == NULL ? first : 0;
}

static bool read_segments(struct insertion *insertion, const struct call *call, const char **status,
                          struct error *err)
{
    struct area_reader reader = {.area = &call->area};
    for (size_t level = insertion->first; level <= insertion->ssa->depth && reader.status == NULL;
         level++) {
        const struct view_segment *type = insertion->ssa->levels[level].type;
        if (type->field_count > 0 && insertion->buffers == NULL)
            insertion->buffers =
                allocate_buffer((size_t)(MAX_LEVELS + 1) * MAX_SEGMENT_LENGTH, err);
        if (type->field_count > 0 && insertion->buffers == NULL)
            return false;
        area_take(&reader, type, NULL, insertion->pcb->codepage,
                  type->field_count > 0 ? insertion->buffers + level * MAX_SEGMENT_LENGTH : NULL,
                  &insertion->segments[level]);
    }
    *status = reader.status;
    return true;
}

static bool find_spot(struct insertion *insertion, size_t level, struct insertion_point *point,
                      struct error *err)
{
    struct pcb *pcb = insertion->pcb;
    const struct chain *chain = &point->chain;
    struct spot *spot = &point->spot;
    const struct level_search *wanted = &insertion->ssa->levels[level];
    const struct node *node = &pcb->nodes[wanted->type - pcb->view.segments];
    const struct occurrence *current = &insertion->current;
    const uint8_t *key = segment_key(&insertion->segments[level]);
    const struct segment_ref parent = level > 1 ? occurrence_ref(&pcb->position.levels[level - 1])
                                                : (struct segment_ref){.owner = node->owner};
    if (!change_find_chain(&pcb->dli->session, &parent, &insertion->segments[level], point, err))
        return false;
    insertion->owner = point->owner;
    /*
     * An SDEP, the only type with a stamp, always goes first. For other types, L and F overrule the
     * DBD.
     */
    enum insert_position rule = node->type->stamp != 0                   ? INSERT_FIRST
                                : (wanted->commands & COMMAND_LAST) != 0 ? INSERT_LAST
                                : (wanted->commands & COMMAND_FIRST) != 0
                                    ? INSERT_FIRST
                                    : wanted->type->stored->position;
    /* With R, the segment goes before the subset's first twin, or last if the subset is empty. */
    if (wanted->subsets.start != 0 && (wanted->commands & COMMAND_LAST) == 0) {
        uint64_t first = 0;
        return chain_subset(chain, wanted->subsets.start, &first, err) &&
               chain_find_spot(chain, key, first != 0 ? INSERT_HERE : INSERT_LAST, first, spot,
                               err);
    }
    bool is_in_chain = current->owner == insertion->owner && level == insertion->first &&
                       current->node == node && current->anchor == chain->anchor &&
                       (level == 1 || insertion->old_parents[level - 1] == chain->parent);
    uint64_t twin = is_in_chain ? current->address : 0;

    /* In a gap, HERE is before the twin that follows. */
    if (is_in_chain && rule == INSERT_HERE && current->is_gap && !current->is_sought) {
        if (!chain_next(chain, twin, &twin, err))
            return false;
        rule = twin == 0 ? INSERT_LAST : rule;
    }
    return chain_find_spot(chain, key, rule, twin, spot, err);
}

static void set_position(struct insertion *insertion, size_t level, const struct chain *chain,
                         uint64_t address)
{
    struct pcb *pcb = insertion->pcb;
    struct occurrence *occurrence = &pcb->position.levels[level];
    occurrence_start(occurrence,
                     &pcb->nodes[insertion->ssa->levels[level].type - pcb->view.segments]);
    occurrence->owner = insertion->owner;
    occurrence->address = address;
    occurrence->anchor = chain->anchor;
    occurrence->is_gap = false;
    pcb->position.depth = level;
    search_satisfy(pcb, level, segment_key(&insertion->segments[level]));
}

/*
 * Called when a level could not be stored, and always returns false. If the area is full, the
 * program gets status FS and goes on, so the higher levels of its path are deleted again.
 */
static bool undo_partial_path(struct insertion *insertion, size_t level, struct error *err)
{
    struct error full = *err;
    if (err->id != MSG_AREA_FULL || level == insertion->first)
        return false;
    struct segment_ref top = occurrence_ref(&insertion->pcb->position.levels[insertion->first]);
    if (change_delete(&insertion->pcb->dli->session, &top, err))
        *err = full;
    return false;
}

/* All levels are checked before the first is stored, so that a refused call changes nothing. */
static bool store_path(struct insertion *insertion, const char **status, struct error *err)
{
    struct change_session *session = &insertion->pcb->dli->session;
    const size_t depth = insertion->ssa->depth;
    for (size_t level = insertion->first; level <= depth && *status == NULL; level++) {
        const struct segment *segment = &insertion->segments[level];
        struct insertion_point point = {0};
        struct segment_ref ref;
        enum refusal refusal = REFUSAL_NONE;
        bool is_taken = false;
        if (!find_spot(insertion, level, &point, err) ||
            !change_is_taken(&point, segment, &is_taken, err))
            return false;
        if (is_taken) {
            set_position(insertion, level, &point.chain, point.spot.rival);
            *status = refusal_status(REFUSAL_DUPLICATE);
            return true;
        }

        if (level == insertion->first &&
            !change_check_insert(session, &point, segment, depth + 1 - level, &refusal, err))
            return false;
        if (refusal == REFUSAL_NONE &&
            !change_insert_at(session, &point, segment, &ref, &refusal, err))
            return undo_partial_path(insertion, level, err);
        if (refusal == REFUSAL_NONE)
            set_position(insertion, level, &point.chain, ref.address);
        *status = refusal_status(refusal);
    }
    return true;
}

static bool find_parent(struct insertion *insertion, const char **status, struct error *err)
{
    struct pcb *pcb = insertion->pcb;
    const struct occurrence_path *position = &pcb->position;
    enum search_outcome outcome = SEARCH_FOUND;
    struct segment parent;
    if (position->depth >= insertion->first)
        occurrence_copy(&insertion->current, &position->levels[insertion->first]);
    for (size_t level = 1; level <= position->depth; level++)
        insertion->old_parents[level] = position->levels[level].address;
    insertion->old_owner = position->levels[1].owner;
    if (insertion->first == 1)
        return true;
    if (!search_path(pcb, SEARCH_FROM_START, insertion->ssa, insertion->first - 1, &outcome, err))
        return false;
    struct segment_ref ref = outcome == SEARCH_FOUND
                                 ? occurrence_ref(&position->levels[insertion->first - 1])
                                 : (struct segment_ref){0};
    if (outcome == SEARCH_FOUND && !ref_fetch(&ref, &parent, err))
        return false;
    if (outcome != SEARCH_FOUND || (parent.delete_byte & DELETED_PHYSICALLY) != 0)
        *status = "GE";
    return true;
}

bool call_insert(struct pcb *pcb, const struct ssa *ssa, const struct call *call, struct error *err)
{
    struct insertion insertion = {
        .pcb = pcb, .ssa = ssa, .first = insert_first_level(pcb, ssa, PROCESS_INSERT)};
    const char *status = NULL;
    if (insertion.first == 0)
        return true;
    bool ok = read_segments(&insertion, call, &status, err);
    const bool has_moved = ok && status == NULL;
    ok = ok && (!has_moved ||
                (find_parent(&insertion, &status, err) && store_path(&insertion, &status, err)));
    free(insertion.buffers);

    /* Parentage holds only while the position stays within the parent. */
    const struct occurrence *parent = &pcb->position.levels[pcb->parentage];
    if (has_moved && pcb->parentage > 0 &&
        (pcb->parentage > pcb->position.depth ||
         (parent->is_gap || pcb->position.levels[1].owner != insertion.old_owner ||
          parent->address != insertion.old_parents[pcb->parentage])))
        pcb->parentage = 0;
    return ok && answer(pcb, status != NULL ? status : "  ");
}
