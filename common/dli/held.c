/* REPL and DLET, which act on the segments that a Get Hold returned. */
#include "base/text.h"
#include "change/change.h"
#include "dli/area.h"
#include "dli/calls.h"

#include <assert.h>
#include <string.h>

static bool is_held(const struct pcb *pcb, size_t level)
{
    return (pcb->held >> level & 1) != 0;
}

/* There must be a hold, and any SSAs must be unqualified and name the level positions' types. */
static const char *check_hold(const struct pcb *pcb, const struct ssa *ssa)
{
    if (pcb->held == 0)
        return "DJ";
    for (size_t level = 1; level <= ssa->depth; level++) {
        const struct level_search *named = &ssa->levels[level];
        if (is_qualified(named) ||
            (named->is_given && (level > pcb->satisfied.depth ||
                                 pcb->satisfied.levels[level].node->view != named->type)))
            return "AJ";
    }
    return NULL;
}

/*
 * Takes the segment for a held level from the area. The reader's status becomes DA if the key
 * differs from the stored one, or DJ if the stored segment has been physically deleted.
 */
static bool read_held(struct pcb *pcb, size_t level, struct area_reader *reader,
                      struct segment *segment, struct error *err)
{
    const struct occurrence *occurrence = &pcb->satisfied.levels[level];
    struct segment_ref ref = occurrence_ref(occurrence);
    struct segment old;
    if (!ref_fetch(&ref, &old, err))
        return false;
    area_take(reader, occurrence->node->view, &old, &ref.owner->store->codepage, pcb->dli->shown,
              segment);
    if (reader->status == NULL &&
        memcmp(segment_key(segment), segment_key(&old), segment_key_length(old.type)) != 0)
        reader->status = "DA";
    if ((old.delete_byte & DELETED_PHYSICALLY) != 0)
        reader->status = "DJ";
    return true;
}

/* This runs twice, first with `only_checks`, so that a refused call changes no level at all. */
static bool replace_path(struct pcb *pcb, const struct ssa *ssa, const struct call *call,
                         bool only_checks, const char **status, struct error *err)
{
    struct area_reader reader = {.area = &call->area};
    for (size_t level = 1; level <= pcb->satisfied.depth && reader.status == NULL; level++) {
        const struct view_segment *type = pcb->satisfied.levels[level].node->view;
        struct segment_ref ref = occurrence_ref(&pcb->satisfied.levels[level]);
        struct segment segment;
        bool is_skipped =
            level <= ssa->depth && (ssa->levels[level].commands & COMMAND_NO_REPLACE) != 0;
        if (!is_held(pcb, level) || allows(type, PROCESS_KEY_ONLY))
            continue;
        if (!is_changeable(pcb, type, is_skipped ? PROCESS_GET : PROCESS_REPLACE)) {
            reader.status = "AM";
            break;
        }
        if (!read_held(pcb, level, &reader, &segment, err))
            return false;
        if (is_skipped && reader.status != NULL && text_equal(reader.status, "DA"))
            reader.status = NULL;
        if (is_skipped || reader.status != NULL)
            continue;
        struct change_session *session = &pcb->dli->session;
        enum refusal refusal = REFUSAL_NONE;
        if (!(only_checks ? change_check_replace(session, &ref, &segment, &refusal, err)
                          : change_replace(session, &ref, &segment, err)))
            return false;
        reader.status = refusal_status(refusal);
    }
    *status = reader.status;
    return true;
}

static bool has_changeable_type(const struct pcb *pcb, unsigned option)
{
    bool may = false;
    for (size_t i = 0; i < pcb->view.count && !may; i++)
        may = is_changeable(pcb, &pcb->view.segments[i], option);
    return may;
}

bool call_replace(struct pcb *pcb, const struct ssa *ssa, const struct call *call,
                  struct error *err)
{
    const char *status = has_changeable_type(pcb, PROCESS_REPLACE) ? check_hold(pcb, ssa) : "AM";
    if (status == NULL && !replace_path(pcb, ssa, call, true, &status, err))
        return false;
    return (status != NULL || replace_path(pcb, ssa, call, false, &status, err)) &&
           answer(pcb, status != NULL ? status : "  ");
}

/* DLET takes the highest held segment, unless an SSA names another. */
static size_t level_to_delete(const struct pcb *pcb, const struct ssa *ssa)
{
    size_t level = 1;
    assert(pcb->held != 0);
    while (!is_held(pcb, level))
        level++;
    return ssa->depth > 0 ? ssa->depth : level;
}

static bool check_delete(struct pcb *pcb, size_t level, const struct call *call,
                         const char **status, struct error *err)
{
    struct area_reader reader = {.area = &call->area};
    struct segment segment;
    const struct view_segment *type = pcb->satisfied.levels[level].node->view;
    struct segment_ref ref = occurrence_ref(&pcb->satisfied.levels[level]);
    if (!is_held(pcb, level))
        reader.status = "AJ";
    else if (!is_changeable(pcb, type, PROCESS_DELETE))
        reader.status = "AM";
    for (size_t above = 1; above <= level && reader.status == NULL; above++)
        if (is_held(pcb, above) &&
            !allows(pcb->satisfied.levels[above].node->view, PROCESS_KEY_ONLY) &&
            !read_held(pcb, above, &reader, &segment, err))
            return false;
    enum refusal refusal = REFUSAL_NONE;
    if (reader.status == NULL && !change_check_delete(&pcb->dli->session, &ref, &refusal, err))
        return false;
    *status = reader.status != NULL ? reader.status : refusal_status(refusal);
    return true;
}

bool call_delete(struct pcb *pcb, const struct ssa *ssa, const struct call *call, struct error *err)
{
    const char *status = has_changeable_type(pcb, PROCESS_DELETE) ? check_hold(pcb, ssa) : "AM";
    size_t level = status == NULL ? level_to_delete(pcb, ssa) : 0;
    if (status == NULL && !check_delete(pcb, level, call, &status, err))
        return false;
    if (status != NULL)
        return answer(pcb, status);
    struct segment_ref ref = occurrence_ref(&pcb->satisfied.levels[level]);
    pcb->position.depth = level;
    pcb->position.levels[level].is_gap = true;
    pcb->satisfied.depth = level - 1;
    pcb->held = 0;
    return change_delete(&pcb->dli->session, &ref, err) && answer(pcb, "  ");
}
