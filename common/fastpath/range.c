#include "fastpath/range.h"

#include "base/text.h"
#include "fastpath/marker.h"
#include "fastpath/store_clock.h"
#include "text/operands.h"

#include <inttypes.h>

/* Where a bound lies. A bound that is a time has a position of 0. */
struct point {
    uint64_t position;
    uint64_t stamp;
};

struct position_text position_format(const struct header *header, uint64_t position)
{
    struct position_text result = {""};
    text_append(result.text, sizeof result.text, "X'%08" PRIX64 "%08" PRIX64 "'",
                sdep_cycle(header, position), sdep_rba(header, position));
    return result;
}

static uint64_t block_boundary(const struct header *header, uint64_t position)
{
    return position - position % header->block_size;
}

/*
 * Whether a position may be a bound. Besides the live SDEPs, that allows the start of the oldest
 * one's CI, and the place of the next insert.
 */
static bool is_live(const struct header *header, uint64_t position)
{
    return (position >= header->area.begin ||
            position == block_boundary(header, header->area.begin)) &&
           position <= header->area.end;
}

static bool fail_outside(const struct header *header, const struct command *command,
                         struct error *err)
{
    const struct value *value = command_value(command);
    if (sdep_used(header) == 0)
        return fail_at(err, value->place, MSG_SDEP_RBA_OUTSIDE,
                       "%s %s is outside the live SDEPs: area %s has none", command->name,
                       value->text, header->dd);
    return fail_at(err, value->place, MSG_SDEP_RBA_OUTSIDE,
                   "%s %s is outside the live SDEPs of area %s, which run from %s up to %s",
                   command->name, value->text, header->dd,
                   position_format(header, header->area.begin).text,
                   position_format(header, header->area.end).text);
}

/*
 * The SDEP part is a ring, so an RBA beyond that of the logical end is from the previous cycle. The
 * command's own cycle may be 0, and otherwise must agree.
 */
static bool position_of_rba(const struct header *header, const struct bound *bound,
                            uint64_t *position, struct error *err)
{
    const struct value *value = command_value(&bound->command);
    uint64_t rba = bound->number & UINT32_MAX;
    uint64_t given = bound->number >> 32;
    uint64_t cycle =
        sdep_cycle(header, header->area.end) - (rba > sdep_rba(header, header->area.end));
    *position = sdep_position(header, cycle, rba);
    if (rba >= area_size(header) ||
        rba / header->block_size < area_sequential_start(&header->area) ||
        !is_live(header, *position))
        return fail_outside(header, &bound->command, err);
    if (given != 0 && given != cycle)
        return fail_at(err, value->place, MSG_SDEP_CYCLE,
                       "%s %s names cycle %" PRIu64
                       ", but in area %s that RBA is in cycle %" PRIu64,
                       bound->command.name, value->text, given, header->dd, cycle);
    return true;
}

/* The last live segment of a position's CI that starts before it; without a type if none does. */
static bool find_earlier_in_block(struct store *store, uint64_t position, struct sdep *earlier,
                                  struct error *err)
{
    struct sdep next;
    *earlier = (struct sdep){0};
    bool ok = sdep_seek(store, block_boundary(store_header(store), position), &next, err);
    for (; ok && next.segment.type != NULL && next.position < position;
         ok = sdep_next(store, &next, err))
        *earlier = next;
    return ok;
}

static bool check_boundary(struct store *store, const struct bound *bound, uint64_t position,
                           struct error *err)
{
    const struct header *header = store_header(store);
    const struct value *value = command_value(&bound->command);
    struct sdep earlier;
    struct sdep later;
    if (!find_earlier_in_block(store, position, &earlier, err) ||
        !sdep_seek(store, position, &later, err))
        return false;
    if (position == later.position || position == earlier.position + earlier.size ||
        position == block_boundary(header, position))
        return true;
    return fail_at(
        err, value->place, MSG_SDEP_RBA_INSIDE,
        "%s %s is not on a boundary: the nearest segment %s it starts at %s", bound->command.name,
        value->text, earlier.segment.type != NULL ? "before" : "after",
        position_format(header, earlier.segment.type != NULL ? earlier.position : later.position)
            .text);
}

/* Finds where a bound lies, and the first SDEP that is not before it. */
static bool locate(struct database *area, const struct bound *bound, struct point *point,
                   struct sdep *found, struct error *err)
{
    struct store *store = &area->store;
    const struct header *header = store_header(store);
    *point = (struct point){.stamp = bound->number};
    if (bound->kind == BOUND_TIME)
        return sdep_seek_stamp(store, point->stamp, found, err);
    if (bound->kind == BOUND_ROOT ? !marker_find(area, bound, found, err)
                                  : !position_of_rba(header, bound, &point->position, err) ||
                                        !sdep_seek(store, point->position, found, err))
        return false;
    point->position = bound->kind == BOUND_ROOT ? found->position : point->position;
    point->stamp = found->stamp;
    return true;
}

static bool find_stop(struct database *area, const struct bounds *bounds, enum range_use use,
                      struct point *point, struct sdep *end, struct error *err)
{
    struct store *store = &area->store;
    const struct header *header = store_header(store);
    const struct bound *stop = &bounds->sides[BOUND_STOP];
    bool includes = bounds->exclude.source == NULL;
    if (!locate(area, stop, point, end, err))
        return false;
    if (stop->kind == BOUND_TIME)
        return !includes ||
               (point->stamp == UINT64_MAX ? sdep_seek(store, header->area.end, end, err)
                                           : sdep_seek_stamp(store, point->stamp + 1, end, err));
    if (use == RANGE_TO_DELETE && !check_boundary(store, stop, point->position, err))
        return false;
    /*
     * On z/OS, QUITCI closes the current CI, and a stop at its boundary deletes all of it. Here the
     * CI stays open and may hold later inserts, so it is not deleted whole.
     */
    if (use == RANGE_TO_DELETE && bounds->quits_block &&
        point->position == block_boundary(header, header->area.end))
        sink_say(area->env->sink, MSG_REQUEST_NOTE,
                 "the CI at STOPRBA still takes inserts in spite of QUITCI, so the delete does not "
                 "pass over it");
    /* A CI's boundary stands for its first segment while that lives, except under V5COMP. */
    if (end->position == point->position + BLOCK_BODY &&
        point->position == block_boundary(header, point->position) && !bounds->is_by_position)
        point->position = end->position;
    return !includes || end->position != point->position || sdep_next(store, end, err);
}

static bool check_order(const struct header *header, const struct bounds *bounds,
                        struct point start, struct point stop, struct error *err)
{
    const struct command *from = &bounds->sides[BOUND_START].command;
    const struct command *to = &bounds->sides[BOUND_STOP].command;
    bool by_position = start.position != 0 && stop.position != 0;
    if (by_position ? stop.position >= start.position : stop.stamp >= start.stamp)
        return true;
    return fail_at(err, to->place, MSG_SDEP_STOP_FIRST, "%s, at %s, is before %s, at %s", to->name,
                   by_position ? position_format(header, stop.position).text
                               : stamp_format(stop.stamp).text,
                   from->name,
                   by_position ? position_format(header, start.position).text
                               : stamp_format(start.stamp).text);
}

static bool find_last_scan(struct store *store, const struct bound *stop, struct sdep *end,
                           struct error *err)
{
    const struct header *header = store_header(store);
    if (header->area.scanned == 0)
        return fail_at(
            err, stop->command.place, MSG_NO_LAST_SCAN,
            "no scan of area %s has recorded a stop point since it was formatted or reloaded",
            header->dd);
    return sdep_seek(store, header->area.scanned, end, err);
}

/*
 * Sets the range's last SDEP, which is in the CI of the range's end or else in the previous CI of
 * the ring.
 */
static bool find_last(struct store *store, struct sdep_range *range, struct error *err)
{
    const struct header *header = store_header(store);
    uint64_t boundary = block_boundary(header, range->end.position);
    if (!find_earlier_in_block(store, range->end.position, &range->last, err))
        return false;
    if (range->last.segment.type != NULL)
        return true;
    if (sdep_rba(header, boundary) / header->block_size == area_sequential_start(&header->area))
        boundary -= sdep_rba(header, boundary);
    return find_earlier_in_block(store, boundary - 1, &range->last, err);
}

bool range_resolve(struct database *area, const struct bounds *bounds, enum range_use use,
                   struct sdep_range *range, struct error *err)
{
    struct store *store = &area->store;
    const struct header *header = store_header(store);
    const struct bound *start = &bounds->sides[BOUND_START];
    const struct bound *stop = &bounds->sides[BOUND_STOP];
    struct point from = {0};
    struct point to = {0};
    bool ok = start->kind == BOUND_NONE ? sdep_seek(store, header->area.begin, &range->first, err)
                                        : locate(area, start, &from, &range->first, err);
    if (stop->kind == BOUND_NONE)
        ok = ok && sdep_seek(store, header->area.end, &range->end, err);
    else if (stop->kind == BOUND_LAST_SCAN)
        ok = ok && find_last_scan(store, stop, &range->end, err);
    else
        ok = ok && find_stop(area, bounds, use, &to, &range->end, err) &&
             check_order(header, bounds, from, to, err);
    if (!ok)
        return false;
    if (range->end.serial < range->first.serial)
        range->first = range->end;
    return range_count(range) == 0 || find_last(store, range, err);
}
