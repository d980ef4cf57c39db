#include "units.h"

#include "base/interrupt.h"
#include "store/dedb/overflow.h"
#include "store/dedb/unit.h"

#include <inttypes.h>
#include <string.h>

/* A UOW is in memory as its old CIs, its new CIs, and its segments in between. */
enum { IMAGES_PER_UNIT = 3 };
/* In bytes of changed CIs. Larger commits save no more time. */
#define LARGEST_BATCH (16 * MIB)

/* Appends the numbers of a UOW's CIs of independent overflow, in order. */
static bool list_overflow(struct data_set *set, uint32_t unit, uint64_t count, struct buffer *list,
                          struct error *err)
{
    for (uint64_t block = 0; count > 0; count--, block++) {
        if (!overflow_find(set, unit, 0, &block, err))
            return false;
        buffer_add(list, &block, sizeof block);
    }
    return buffer_check(list, err);
}

/* Adds a reorganized UOW's overflow CIs to the totals. `old` lists those that it had before. */
static bool count_overflow(struct data_set *set, uint32_t unit, const struct buffer *old,
                           struct unit_totals *totals, struct error *err)
{
    uint64_t allocated = 0;
    uint64_t earlier = 0;
    size_t at = 0;
    for (uint64_t block = 0;; block++, allocated++) {
        if (!overflow_find(set, unit, 0, &block, err))
            return false;
        if (block == 0)
            break;
        for (; earlier < block && at < old->length; at += sizeof earlier)
            memcpy(&earlier, old->bytes + at, sizeof earlier);
        totals->reused += earlier == block;
    }
    totals->freed += old->length / sizeof earlier;
    totals->allocated += allocated;
    if (allocated > totals->peak_allocated) {
        totals->peak_allocated = allocated;
        totals->peak_unit = unit;
    }
    return true;
}

static bool reorganize_unit(struct database *area, uint32_t unit, struct unit_totals *totals,
                            struct error *err)
{
    struct data_set *set = store_data_set(&area->store, 0);
    struct unit_figures before;
    if (!unit_measure(&area->store, unit, &before, err))
        return false;
    if (before.segments == 0) {
        totals->skipped++;
        return true;
    }
    uint64_t needed = IMAGES_PER_UNIT * (set->header.area.unit_size + before.independent_overflow) *
                      set->header.block_size;
    if (needed > area->env->memory)
        return fail(err, MSG_UNIT_MEMORY,
                    "it needs %" PRIu64 " bytes of memory" HINT "give --memory %" PRIu64
                    "M or more",
                    needed, needed / MIB + 1);
    struct buffer old = {0};
    bool ok = list_overflow(set, unit, before.independent_overflow, &old, err) &&
              unit_reorganize(&area->store, unit, err) &&
              count_overflow(set, unit, &old, totals, err);
    buffer_free(&old);
    if (totals->reorganized++ == 0)
        totals->lowest = unit;
    totals->highest = unit;
    totals->segments += before.segments;
    return ok;
}

static bool is_batch_full(const struct database *area)
{
    const struct data_set *set = store_const_data_set(&area->store, 0);
    return pager_change_count(set->pager) * set->header.block_size >=
           smaller(LARGEST_BATCH, area->env->memory / 8);
}

/*
 * Reorganizes UOWs from the run's next, until `end` or until a commit is due. `unit` gets the first
 * that is not done, which after a failure is the faulty one.
 */
static bool fill_batch(struct unit_run *run, uint32_t end, uint32_t *unit,
                       struct unit_totals *totals, struct error *err)
{
    *totals = run->totals;
    for (*unit = run->next; *unit < end && !is_batch_full(run->area); ++*unit) {
        if (!interrupt_check(err) || !reorganize_unit(run->area, *unit, totals, err))
            return false;
        sink_progress(run->area->env->sink, "reorganizing UOWs", *unit - run->first,
                      run->last - run->first + 1);
    }
    return true;
}

static bool note_failure(struct unit_run *run, const struct error *fault, struct error *err)
{
    const struct sink *sink = run->area->env->sink;
    const char *area = run->area->store.layout.sets[0].dd;
    struct error warning;
    error_set(&warning, MSG_UNIT_FAILED,
              "UOW %" PRIu32 " of area %s is left as it was: %s" HINT "%s", run->next, area,
              fault->text, fault->hint);
    if (run->failure_count < MOST_FAILURES_EXPLAINED)
        sink_alert(sink, &warning);
    if (run->failure_count < MOST_FAILURES_LISTED)
        run->failures[run->failure_count] = run->next;
    run->failure_count++;
    run->next++;
    sink_degrade(sink, SEVERITY_WARNING);
    if (fault->id == MSG_UNIT_MEMORY && ++run->memory_failures == run->failure_limit)
        return fail(
            err, MSG_UNIT_MEMORY,
            "the UOWs of area %s that do not fit in memory have reached STOPAFTERFAIL# %" PRIu32,
            area, run->failure_limit);
    return true;
}

static bool affects_one_unit(const struct error *fault)
{
    return is_damage(fault) || fault->id == MSG_SEGMENT_TOTAL || fault->id == MSG_AREA_FULL ||
           fault->id == MSG_UNIT_MEMORY || fault->id == MSG_IO;
}

bool units_reorganize(struct unit_run *run, struct error *err)
{
    struct transaction *transaction = update_transaction(run->update);
    uint32_t end = run->last + 1;
    for (run->next = run->first; run->next <= run->last;) {
        struct unit_totals totals;
        struct error fault;
        uint32_t reached = 0;
        bool is_filled = fill_batch(run, end, &reached, &totals, &fault);
        run->is_broken = transaction_is_open(transaction) &&
                         !(is_filled ? update_commit(run->update, COMMIT_SYNC, NULL, 0, err)
                                     : transaction_roll_back(transaction, err));
        if (run->is_broken)
            return false;
        /* After a failure within a batch, the next batch stops short of the faulty UOW. */
        end = is_filled || reached == run->next ? run->last + 1 : reached;
        if (is_filled) {
            run->totals = totals;
            run->next = reached;
        } else if (!affects_one_unit(&fault)) {
            *err = fault;
            return false;
        } else if (reached == run->next && !note_failure(run, &fault, err)) {
            return false;
        }
    }
    return true;
}
