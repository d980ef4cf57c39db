#include "registry.h"

#include "base/text.h"
#include "base/timestamp.h"
#include "recon/area_copies.h"
#include "recon/history.h"
#include "recon/partitions.h"

#include <inttypes.h>

/*
 * Finds RECON's record of an image. A dfsurul0 unload has a record for each time that it was
 * reloaded, and the last one up to the time to recover to is taken. For an image that RECON lacks,
 * this makes up a record with the image's time and an event of 0.
 */
static struct recon_record find_record(const struct catalog *catalog, const struct request *request,
                                       const struct image *image)
{
    struct recon_record copy = {.key = recon_key(RECON_COPY, request->database, request->dd),
                                .time = image->taken_at};
    struct recon_record record;
    for (struct recon_scan scan = recon_scan(catalog, RECON_COPY, request->database, request->dd);
         recon_next(&scan, &record);)
        if (identity_equal(&record.file, &image->identity) &&
            (copy.key.event == 0 || record.time <= request->until))
            copy = record;
    return copy;
}

static bool predates(const struct recon_record *reorganization, const struct recon_record *copy,
                     const struct recovery_base *base)
{
    if (copy->key.event != 0)
        return recovery_precedes(copy, reorganization);
    if (!identity_is_known(&reorganization->state.load))
        return base->image != NULL && copy->time < reorganization->time;
    return !identity_equal(&base->header->load, &reorganization->state.load) ||
           base->header->update_count < reorganization->state.update_count;
}

/*
 * This is only a warning, since the old high keys may have been put back in order to use this copy.
 */
static void warn_of_newer_range(const struct recon *recon, const struct request *request,
                                const struct recovery_base *base)
{
    struct recon_record partition;
    if (base->image != NULL && partition_get(&recon->catalog, request->database, &partition) &&
        base->image->image.taken_at < partition.time) {
        sink_say(recon->dbrc->sink, MSG_RANGE_IS_NEWER,
                 "%s is from before the key range of partition %s changed, at %s", base->label,
                 request->database, timestamp_format(partition.time).text);
        sink_degrade(recon->dbrc->sink, SEVERITY_WARNING);
    }
}

bool check_base(const struct recon *recon, const struct request *request,
                const struct recovery_base *base, struct base_position *position, struct error *err)
{
    const struct catalog *catalog = &recon->catalog;
    const struct recon_record copy = base->image != NULL
                                         ? find_record(catalog, request, &base->image->image)
                                         : (struct recon_record){0};
    struct recon_record last = {0};
    if (copy.key.event != 0 && recon_valid_path(&copy) == NULL)
        return fail(err, MSG_COPY_WRONG,
                    "%s is marked INVALID in RECON" HINT
                    "use another copy, or give CHANGE.IC VALID",
                    base->label);
    if (copy.time > request->until)
        return fail(err, MSG_COPY_WRONG,
                    "%s was reloaded at %s, after the time to recover to" HINT
                    "use an earlier copy",
                    base->label, timestamp_format(copy.time).text);
    if (base->image != NULL && recovery_has_undone(catalog, &copy, request->until))
        return fail(err, MSG_COPY_WRONG,
                    "%s is of a state that a recovery to an earlier time has undone" HINT
                    "use the copy that GENJCL.RECOV picks",
                    base->label);
    if (recovery_find_reorganization(catalog, request->database, request->dd, request->until,
                                     &last) &&
        predates(&last, &copy, base))
        return fail(err, MSG_COPY_WRONG,
                    "%s is from before the last reorganization of %s, at %s" HINT
                    "use a later copy; to go back before the reorganization, give a time stamp in "
                    "the S statement",
                    base->label, request->dd, timestamp_format(last.time).text);
    warn_of_newer_range(recon, request, base);
    position->taken_at = copy.key.event == 0 ? copy.time : 0;
    position->floor =
        larger(copy.key.event, identity_is_known(&last.state.load) ? last.key.event : 0);
    return true;
}

/*
 * A log that starts after the result's state shows a gap. A log that starts exactly at that state
 * may be from a job that died before its first commit, so it passes if it was among the inputs, or
 * if it began before the copy was taken.
 */
bool check_logs(const struct recon *recon, const struct request *request,
                const struct base_position *position, const struct accumulator *accumulator,
                const struct header *result, struct error *err)
{
    struct needed_logs logs = recovery_logs(&recon->catalog, request->database, request->dd,
                                            position->floor, request->until);
    const struct recon_record *allocation = &logs.allocation;
    while (recovery_next_log(&logs)) {
        if (!identity_equal(&allocation->state.load, &result->load) ||
            allocation->state.update_count < result->update_count)
            continue;
        bool is_before_copy = allocation->time < position->taken_at;
        if (allocation->state.update_count > result->update_count ||
            !(is_before_copy || accumulator_has_log(accumulator, &logs)))
            return recovery_check_log_known(&logs, err) &&
                   fail(err, MSG_LOG_SEQUENCE,
                        "the log %s, of %s, is missing: RECON says that it changes %s after update "
                        "%" PRIu64 ", where the given input ends" HINT
                        "add it to DFSULOG, as GENJCL.RECOV does; to stop short of it, give a time "
                        "stamp",
                        logs.log.path, timestamp_format(logs.log.time).text, allocation->key.name,
                        result->update_count);
    }
    return true;
}

struct outcome {
    struct recon_record *record;
    const char *restored;
    const struct header *result;
    const struct succession *succession;
};

static bool add_record(struct recon *recon, void *context, struct error *err)
{
    const struct outcome *outcome = context;
    const struct recon_key *key = &outcome->record->key;
    struct recon_scan scan = recon_scan(&recon->catalog, RECON_AREA_COPY, key->database, key->name);
    struct recon_record copy;
    unsigned current = 0;
    for (unsigned bit = 1; recon_next(&scan, &copy); bit <<= 1)
        current |= text_equal(copy.members, outcome->restored) ? bit : 0;
    return recon_mark_copies(recon, key->database, key->name, current, ~current, err) &&
           history_add_recovery(recon, outcome->record, err) &&
           lineage_see(recon, key->database, key->name, outcome->result, 0, NULL, err) &&
           succession_record(recon, outcome->succession, err) &&
           partition_advance_reorganization(recon, key->database, err);
}

bool record_recovery(struct recon *recon, const struct request *request, const char *restored,
                     const struct header *result, const struct succession *succession,
                     struct publication *publication, struct error *err)
{
    struct recon_record record = {.key = recon_key(RECON_RECOVERY, request->database, request->dd),
                                  .time = clock_now(),
                                  .end_time = request->until != END_OF_TIME ? request->until : 0,
                                  .state = header_state(result)};
    struct recon_record partition;
    if (request->until != END_OF_TIME &&
        partition_get(&recon->catalog, request->database, &partition))
        sink_say(recon->dbrc->sink, MSG_PARTITION_NOTE,
                 "the indexes and relatives of %s must be recovered to the same time, or programs "
                 "are refused; imscheck %s compares them",
                 request->database, partition.key.database);
    return recon_update(recon, publication, add_record,
                        &(struct outcome){&record, restored, result, succession}, err);
}
