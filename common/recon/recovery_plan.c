#include "recon/recovery_plan.h"

#include "base/text.h"
#include "base/timestamp.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/*
 * NOTIFY may come long after the work that it reports, so the event number of such a record says
 * nothing, and its time is compared instead.
 */
static bool was_notified(const struct recon_record *event)
{
    return !identity_is_known(&event->state.load);
}

bool recovery_precedes(const struct recon_record *copy, const struct recon_record *reorganization)
{
    return copy->key.event < reorganization->key.event ||
           (was_notified(copy) && !was_notified(reorganization) &&
            copy->time < reorganization->time);
}

/* Finds the data set's last rewind whose event is below `before`, and that had run by `until`. */
static bool find_rewind(const struct catalog *catalog, const struct recon_key *key, uint64_t before,
                        uint64_t until, struct recon_record *rewind)
{
    struct recon_record recovery;
    bool is_found = false;
    for (struct recon_scan scan = recon_scan(catalog, RECON_RECOVERY, key->database, key->name);
         recon_next(&scan, &recovery) && recovery.key.event < before;) {
        if (recovery.end_time != 0 && recovery.time <= until) {
            *rewind = recovery;
            is_found = true;
        }
    }
    return is_found;
}

/*
 * Examines the rewinds from the latest back. After each, only the history up to its target time
 * counts, since a rewind may itself have been undone by a later one.
 */
bool recovery_has_undone(const struct catalog *catalog, const struct recon_record *event,
                         uint64_t until)
{
    struct recon_record rewind = {.key.event = UINT64_MAX};
    while (find_rewind(catalog, &event->key, rewind.key.event, until, &rewind)) {
        if (was_notified(event) || was_notified(&rewind) ? event->time >= rewind.time
                                                         : event->key.event > rewind.key.event)
            return false;
        if (event->time > rewind.end_time)
            return true;
        until = smaller(until, rewind.end_time);
    }
    return false;
}

bool recovery_find_reorganization(const struct catalog *catalog, const char *database,
                                  const char *dd, uint64_t until,
                                  struct recon_record *reorganization)
{
    struct recon_record record;
    bool is_found = false;
    for (struct recon_scan scan = recon_scan(catalog, RECON_REORGANIZATION, database, dd);
         recon_next(&scan, &record);) {
        if (record.time <= until && !recovery_has_undone(catalog, &record, until)) {
            *reorganization = record;
            is_found = true;
        }
    }
    return is_found;
}

bool recovery_find_copy(const struct catalog *catalog, const char *database, const char *dd,
                        uint64_t until, struct recon_record *copy)
{
    struct recon_record reorganization = {0};
    struct recon_record record;
    bool is_found = false;
    (void)recovery_find_reorganization(catalog, database, dd, until, &reorganization);
    for (struct recon_scan scan = recon_scan(catalog, RECON_COPY, database, dd);
         recon_next(&scan, &record);) {
        if (recovery_precedes(&record, &reorganization) || record.time > until ||
            recon_valid_path(&record) == NULL || recovery_has_undone(catalog, &record, until))
            continue;
        *copy = record;
        is_found = true;
    }
    return is_found;
}

uint64_t recovery_floor(const struct catalog *catalog, const struct recon_record *copy)
{
    struct recon_record allocation;
    if (was_notified(copy))
        for (struct recon_scan scan =
                 recon_scan(catalog, RECON_ALLOCATION, copy->key.database, copy->key.name);
             recon_next(&scan, &allocation);)
            if (allocation.time >= copy->time)
                return smaller(copy->key.event, allocation.key.event - 1);
    return copy->key.event;
}

struct needed_logs recovery_logs(const struct catalog *catalog, const char *database,
                                 const char *dd, uint64_t floor, uint64_t until)
{
    return (struct needed_logs){.scan = recon_scan(catalog, RECON_ALLOCATION, database, dd),
                                .floor = floor,
                                .until = until};
}

bool recovery_next_log(struct needed_logs *logs)
{
    const struct recon_record *allocation = &logs->allocation;
    while (recon_next(&logs->scan, &logs->allocation)) {
        if (allocation->key.event <= logs->floor || allocation->time > logs->until ||
            recovery_has_undone(logs->scan.catalog, allocation, logs->until))
            continue;
        const struct recon_key key = {.kind = RECON_LOG, .event = allocation->link};
        if (!recon_get(logs->scan.catalog, key, &logs->log))
            logs->log = (struct recon_record){
                .key = key, .time = allocation->time, .path = "", .second_path = ""};
        return true;
    }
    return false;
}

bool recovery_check_log_known(const struct needed_logs *logs, struct error *err)
{
    return logs->log.path[0] != '\0' ||
           fail(err, MSG_LOG_FORGOTTEN,
                "%s of %s was changed at %s in a log that DELETE.LOG has removed from RECON",
                logs->allocation.key.name, logs->allocation.key.database,
                timestamp_format(logs->allocation.time).text);
}

void recovery_add_floor(struct buffer *lines, const char *database, const char *dd, uint64_t floor)
{
    buffer_print(lines, "%s.%s=%" PRIu64 "\n", database, dd, floor);
}

/* UINT64_MAX for a data set that is no member. */
static uint64_t floor_of_member(const struct recon_record *accumulation,
                                const struct recon_key *key)
{
    char start[2 * NAME_SIZE + 1] = "";
    text_append(start, sizeof start, "%s.%s=", key->database, key->name);
    for (const char *line = accumulation->operands; (line = strstr(line, start)) != NULL; line++)
        if (line == accumulation->operands || line[-1] == '\n')
            return strtoull(line + strlen(start), NULL, 10);
    return UINT64_MAX;
}

/*
 * An accumulation omits what had been undone when it was made. So if the data set has had a rewind,
 * the accumulation serves only if it was made after the last one, and the recovery is to a time
 * after that rewind ran.
 */
bool recovery_is_accumulated(const struct needed_logs *logs,
                             const struct recon_record *accumulation)
{
    const struct recon_key *key = &logs->allocation.key;
    struct recon_record rewind;
    return key->event <= accumulation->link && accumulation->end_time <= logs->until &&
           key->event > floor_of_member(accumulation, key) &&
           (!find_rewind(logs->scan.catalog, key, UINT64_MAX, END_OF_TIME, &rewind) ||
            (rewind.key.event < accumulation->key.event && rewind.time <= logs->until));
}

/*
 * An accumulation that has the first needed log also has all later ones up to its `link`, so the
 * best is the one with the highest `link`.
 */
static void find_accumulation(const struct needed_logs *first, struct recovery_plan *plan)
{
    struct recon_record record;
    for (struct recon_scan scan = recon_scan(first->scan.catalog, RECON_ACCUMULATION, "", NULL);
         recon_next(&scan, &record);) {
        if (record.link >= plan->accumulation.link && recovery_is_accumulated(first, &record)) {
            plan->accumulation = record;
            plan->has_accumulation = true;
        }
    }
}

bool recovery_plan(const struct recon *recon, const char *database, const char *dd, uint64_t until,
                   struct recovery_plan *plan, struct error *err)
{
    const struct catalog *catalog = &recon->catalog;
    struct recon_record last;
    *plan = (struct recovery_plan){0};
    if (!recovery_find_copy(catalog, database, dd, until, &plan->copy)) {
        char limits[160] = "";
        if (recovery_find_reorganization(catalog, database, dd, until, &last))
            text_append(limits, sizeof limits, " since it was loaded or reorganized at %s",
                        timestamp_format(last.time).text);
        if (until != END_OF_TIME)
            text_append(limits, sizeof limits, " up to %s", timestamp_format(until).text);
        return fail(err, MSG_NO_USABLE_COPY, "%s of %s has no valid image copy%s", dd, database,
                    limits);
    }
    struct needed_logs logs =
        recovery_logs(catalog, database, dd, recovery_floor(catalog, &plan->copy), until);
    for (bool is_first = true; recovery_next_log(&logs); is_first = false) {
        if (is_first)
            find_accumulation(&logs, plan);
        if (logs.allocation.key.event <= plan->accumulation.link)
            continue;
        plan->logs =
            arena_extend(recon->dbrc->arena, plan->logs, plan->log_count, sizeof logs.log, err);
        if (plan->logs == NULL || !recovery_check_log_known(&logs, err))
            return false;
        plan->logs[plan->log_count++] = logs.log;
    }
    return true;
}
