#include "logs.h"

#include "base/text.h"
#include "base/timestamp.h"
#include "io/lock.h"
#include "records.h"
#include "selection.h"
#include "step/step.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define SECOND UINT64_C(1000000)
#define DAY (86400 * SECOND)

static const struct operand_spec WHICH_LOGS[] = {
    {"INACTIVE", .use = TAKES_WORD},
    {"TOTIME STARTIME", .use = TAKES_VALUE},
    {"RLDS", .use = TAKES_WORD},
    {"SLDS OLDS SSID INTERIM SEC", IS_REFUSED,
     .reason = "there are only batch logs, each with one record for both its copies"},
    {0},
};

static const struct operand_spec WHICH_ACCUMULATION[] = {
    {"GRPNAME", .use = TAKES_VALUE}, {"RECTIME EVENT", .use = TAKES_VALUE}, {0}};

static int compare_by_log(const void *a, const void *b)
{
    const struct recon_record *one = a;
    const struct recon_record *other = b;
    return one->link != other->link
               ? (one->link > other->link) - (one->link < other->link)
               : (one->key.event > other->key.event) - (one->key.event < other->key.event);
}

bool allocations_gather(const struct catalog *catalog, struct arena *arena,
                        struct allocations *allocations, struct error *err)
{
    size_t count = count_records(catalog, RECON_ALLOCATION, NULL, NULL);
    struct recon_scan scan = recon_scan(catalog, RECON_ALLOCATION, NULL, NULL);
    *allocations = (struct allocations){
        arena_allocate(arena, (count + 1) * sizeof *allocations->list, err), count};
    if (allocations->list == NULL)
        return false;
    for (size_t i = 0; i < count; i++)
        (void)recon_next(&scan, &allocations->list[i]);
    qsort(allocations->list, count, sizeof *allocations->list, compare_by_log);
    return true;
}

static struct allocations allocations_of(const struct allocations *all,
                                         const struct recon_record *log)
{
    size_t low = 0;
    for (size_t high = all->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (all->list[middle].link < log->key.event)
            low = middle + 1;
        else
            high = middle;
    }
    struct allocations own = {all->list + low, 0};
    while (low + own.count < all->count && own.list[own.count].link == log->key.event)
        own.count++;
    return own;
}

void log_show(struct record_printer *printer, const struct recon_record *log,
              const struct allocations *allocations)
{
    static const struct printed_table table = {
        "allocations", 3, {{"-DBD-", "dbd"}, {"-DDN-", "ddn"}, {"-ALLOC-", "alloc"}}};
    const struct allocations own = allocations_of(allocations, log);
    show_begin(printer, "PRILOG");
    show_time(printer, "START", log->time);
    show_time(printer, "STOP", log->end_time);
    show_text(printer, "SSID", log->members);
    show_number(printer, "EVENT", log->key.event);
    show_yes_no(printer, "OPEN", log->end_time == 0);
    show_break(printer);
    show_text(printer, "DSN", log->path);
    if (log->second_path[0] != '\0')
        show_text(printer, "SECLOG DSN", log->second_path);
    show_break(printer);
    show_number(printer, "DBDS ALLOC", own.count);
    show_table(printer, &table);
    for (const struct recon_record *row = own.list; row < own.list + own.count; row++) {
        const struct time_text time = timestamp_format(row->time);
        show_row(printer, &table, (const char *[]){row->key.database, row->key.name, time.text});
    }
    show_table_end(printer);
    show_end(printer);
}

void allocation_show(struct record_printer *printer, const struct recon_record *allocation)
{
    struct recon_record log;
    if (!recon_get(printer->session->catalog,
                   (struct recon_key){.kind = RECON_LOG, .event = allocation->link}, &log))
        log = (struct recon_record){.path = ""};
    show_begin(printer, "ALLOC");
    show_owner(printer, &allocation->key);
    show_number(printer, "EVENT", allocation->key.event);
    show_time(printer, "ALLOC", allocation->time);
    show_time(printer, "DEALLOC", log.end_time);
    show_break(printer);
    show_time(printer, "START", log.time);
    show_text(printer, "LOG DSN", log.path);
    show_end(printer);
}

void accumulation_show(struct record_printer *printer, const struct recon_record *accumulation)
{
    static const struct printed_table table = {
        "member_list", 2, {{"-DBD-", "dbd"}, {"-DDN-", "ddn"}}};
    const char *members = accumulation->members;
    show_begin(printer, "CA");
    show_text(printer, "CAGRP", accumulation->key.name);
    show_number(printer, "EVENT", accumulation->key.event);
    show_time(printer, "RUN", accumulation->time);
    show_time(printer, "STOP", accumulation->end_time);
    show_break(printer);
    show_text(printer, "DSN", accumulation->path);
    show_table(printer, &table);
    for (struct recon_key key; next_member(&members, &key);)
        show_row(printer, &table, (const char *[]){key.database, key.name});
    show_table_end(printer);
    show_end(printer);
}

/* LOGRET is ddd hh:mm:ss.t, whose end may be left off. The 00. of a listing may precede it. */
bool log_retention(const struct recon_record *header, uint64_t *retention, struct error *err)
{
    static const struct {
        size_t digits;
        uint64_t limit;
        uint64_t unit;
    } parts[] = {{3, 999, DAY},
                 {2, 23, 3600 * SECOND},
                 {2, 59, 60 * SECOND},
                 {2, 59, SECOND},
                 {1, 9, SECOND / 10}};
    struct kept_operand kept;
    *retention = DAY;
    if (!kept_operand_find(header->operands, "LOGRET", &kept))
        return true;
    const char *end = kept.value + kept.length;
    const char *at = kept.value + (text_starts_with(kept.value, "00.") ? 3 : 0);
    bool ok = at < end;
    *retention = 0;
    for (size_t i = 0; ok && i < COUNT_OF(parts) && at < end; i++) {
        const char *start = at += i > 0 && strchr(" :.", *at) != NULL;
        uint64_t number = 0;
        for (; at < end && at < start + parts[i].digits && isdigit((unsigned char)*at); at++)
            number = 10 * number + (uint64_t)(*at - '0');
        ok = at > start && number <= parts[i].limit;
        *retention += number * parts[i].unit;
    }
    return (ok && at == end) ||
           fail(err, MSG_SYNTAX,
                "LOGRET must be a period, not '%.*s'" HINT "code 'ddd hh:mm:ss', or the days alone",
                (int)kept.length, kept.value);
}

/*
 * Finds the one record of a scan that matches EVENT or the time in `keyword`. Fails if there is
 * none, or more than one.
 */
static bool select_by_time(const struct command *command, const char *keyword,
                           struct recon_scan scan, const char *noun, struct recon_record *found,
                           struct error *err)
{
    struct record_choice choice;
    size_t count = 0;
    if (!choice_read(command, keyword, &choice, err))
        return false;
    for (struct recon_record record; recon_next(&scan, &record);) {
        if (choice_fits(&choice, &record)) {
            *found = record;
            count++;
        }
    }
    if (count == 0)
        return fail(err, MSG_RECORD_MISSING,
                    "RECON has no such %s" HINT "LIST.LOG and LIST.CAGRP show what there is", noun);
    return count == 1 || fail(err, MSG_RECORD_AMBIGUOUS, "%s fits %zu %ss" HINT "give more digits",
                              keyword, count, noun);
}

static bool erase_log(struct session *session, const struct recon_record *log, struct error *err)
{
    step_say(session->step, MSG_RECON_NOTE,
             "the log %s%s%s is deleted from RECON; its file is left as it is", log->path,
             log->second_path[0] != '\0' ? " with its copy " : "", log->second_path);
    return recon_delete(session->catalog, log->key, err);
}

/* The log's ALLOC records stay, so that a recovery still knows that it lacks those changes. */
static bool erase_one_log(struct session *session, const struct command *command,
                          const struct allocations *allocations, struct error *err)
{
    struct recon_record log;
    if (!select_by_time(command, "STARTIME", recon_scan(session->catalog, RECON_LOG, "", ""), "log",
                        &log, err))
        return false;
    const char *path = recon_path(session->recon, log.path, err);
    if (path == NULL)
        return false;
    if (log.end_time == 0 && lock_is_held(path))
        return fail(err, MSG_COMMAND_CONFLICT,
                    "the log %s is still being written" HINT "wait until its job has ended",
                    log.path);
    const struct allocations own = allocations_of(allocations, &log);
    if (own.count > 0)
        session_warn(session,
                     "the log changes %s of %s, whose earlier copies can now be recovered only to "
                     "a time before it" HINT "take new image copies of all that it changes",
                     own.list->key.name, own.list->key.database);
    return erase_log(session, &log, err);
}

static bool erase_logs(struct session *session, struct command *command, struct error *err)
{
    struct allocations allocations;
    struct recon_record header = {0};
    struct recon_record log;
    uint64_t retention = 0;
    uint64_t limit = UINT64_MAX;
    if (command_has(command, "INACTIVE") ==
        (command_has(command, "TOTIME") || command_has(command, "STARTIME")))
        return fail(err, MSG_SYNTAX, "DELETE.LOG needs one of INACTIVE, TOTIME() and STARTIME()");
    if (!allocations_gather(session->catalog, &command->arena, &allocations, err))
        return false;
    if (command_has(command, "STARTIME"))
        return erase_one_log(session, command, &allocations, err);
    (void)recon_get(session->catalog, recon_key(RECON_HEADER, "", ""), &header);
    if (!log_retention(&header, &retention, err) ||
        !command_time(command, "TOTIME", &limit, NULL, err))
        return false;
    limit = smaller(limit, clock_now() - retention);
    for (struct recon_scan scan = recon_scan(session->catalog, RECON_LOG, "", "");
         recon_next(&scan, &log);)
        if (log.end_time != 0 && log.end_time < limit &&
            allocations_of(&allocations, &log).count == 0 && !erase_log(session, &log, err))
            return false;
    return true;
}

static bool erase_accumulation(struct session *session, struct command *command, struct error *err)
{
    struct recon_key key = {.kind = RECON_ACCUMULATION_GROUP};
    struct recon_record record;
    if (!command_has(command, "RECTIME") && !command_has(command, "EVENT"))
        return fail(err, MSG_SYNTAX, "DELETE.CA needs RECTIME() or EVENT()");
    return command_name(command, "GRPNAME", key.name, err) &&
           select_record(session->catalog, key, &record, err) &&
           select_by_time(command, "RECTIME",
                          recon_scan(session->catalog, RECON_ACCUMULATION, "", key.name),
                          "accumulation", &record, err) &&
           recon_delete(session->catalog, record.key, err);
}

const struct command_spec LOG_COMMANDS[] = {
    {"DELETE.LOG", CHANGES_RECON, erase_logs, "", .operands = {WHICH_LOGS}},
    {"DELETE.CA", CHANGES_RECON, erase_accumulation, "GRPNAME", .operands = {WHICH_ACCUMULATION}},
    {0},
};
