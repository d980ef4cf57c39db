#include "recon/accumulation_plan.h"

#include "io/lock.h"

#include <stdlib.h>

/* Advances to the next member that has a valid copy, and gives the logs since that copy. */
static bool next_member_logs(const struct catalog *catalog, const char **members,
                             struct recon_key *key, struct needed_logs *logs)
{
    struct recon_record copy;
    while (next_member(members, key)) {
        if (recovery_find_copy(catalog, key->database, key->name, END_OF_TIME, &copy)) {
            *logs = recovery_logs(catalog, key->database, key->name, recovery_floor(catalog, &copy),
                                  END_OF_TIME);
            return true;
        }
    }
    return false;
}

/*
 * Whether the old accumulation can be extended. It cannot if a member needs a log that began before
 * the accumulation's end but is not in it for that member: the accumulation may have the log for
 * other members, and a log cannot be added twice. All logs are then accumulated afresh.
 */
static bool serves_group(const struct catalog *catalog, const char *members,
                         const struct recon_record *old)
{
    struct recon_key key;
    for (struct needed_logs logs; next_member_logs(catalog, &members, &key, &logs);)
        if (recovery_next_log(&logs) && logs.log.key.event <= old->link &&
            !recovery_is_accumulated(&logs, old))
            return false;
    return true;
}

static bool add_log(struct arena *arena, const struct needed_logs *logs,
                    struct accumulation_plan *plan, struct error *err)
{
    uint64_t event = logs->allocation.key.event;
    for (struct planned_log *known = plan->logs;
         known != NULL && known < plan->logs + plan->log_count; known++) {
        if (known->log.key.event == logs->log.key.event) {
            known->first = smaller(known->first, event);
            known->last = larger(known->last, event);
            return true;
        }
    }
    plan->logs = arena_extend(arena, plan->logs, plan->log_count, sizeof *plan->logs, err);
    if (plan->logs != NULL)
        plan->logs[plan->log_count++] = (struct planned_log){logs->log, event, event};
    return plan->logs != NULL && recovery_check_log_known(logs, err);
}

/*
 * A job holds its databases until it ends. So of two logs that change one data set, all ALLOC
 * events of the earlier come before the later's ALLOC for that data set, and the last events give
 * their order.
 */
static int compare_last_events(const void *a, const void *b)
{
    uint64_t one = ((const struct planned_log *)a)->last;
    uint64_t other = ((const struct planned_log *)b)->last;
    return (one > other) - (one < other);
}

/*
 * Drops the logs that are still open or that end after `until`. An accumulation stands for all
 * ALLOC events up to its `link`, so any log with an event past the first of a dropped log must go
 * too.
 */
static bool drop_unfinished(const struct recon *recon, uint64_t until,
                            struct accumulation_plan *plan, struct error *err)
{
    uint64_t limit = UINT64_MAX;
    for (size_t i = 0; i < plan->log_count; i++) {
        const struct recon_record *log = &plan->logs[i].log;
        const char *path = recon_path(recon, log->path, err);
        if (path == NULL)
            return false;
        if (larger(log->time, log->end_time) > until || (log->end_time == 0 && lock_is_held(path)))
            limit = smaller(limit, plan->logs[i].first);
    }
    while (plan->log_count > 0 && plan->logs[plan->log_count - 1].last >= limit)
        limit = smaller(limit, plan->logs[--plan->log_count].first);
    return true;
}

bool accumulation_plan(const struct recon *recon, const struct recon_record *group, uint64_t until,
                       struct accumulation_plan *plan, struct error *err)
{
    const struct catalog *catalog = &recon->catalog;
    const char *members = group->members;
    struct recon_key key;
    *plan = (struct accumulation_plan){0};
    plan->has_old = recon_latest(catalog, RECON_ACCUMULATION, "", group->key.name, &plan->old) &&
                    serves_group(catalog, members, &plan->old);
    for (struct needed_logs logs; next_member_logs(catalog, &members, &key, &logs);)
        while (recovery_next_log(&logs))
            if (!(plan->has_old && logs.allocation.key.event <= plan->old.link) &&
                !add_log(recon->dbrc->arena, &logs, plan, err))
                return false;
    if (plan->log_count > 1)
        qsort(plan->logs, plan->log_count, sizeof *plan->logs, compare_last_events);
    return drop_unfinished(recon, until, plan, err);
}
