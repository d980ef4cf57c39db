#include "list.h"

#include "base/interrupt.h"
#include "base/text.h"
#include "data_sets.h"
#include "databases.h"
#include "events.h"
#include "export.h"
#include "groups.h"
#include "header.h"
#include "logs.h"
#include "ranges.h"
#include "records.h"
#include "selection.h"
#include "step/output/listing.h"
#include "step/step.h"

#include <inttypes.h>

#define ONE_VIEW                                                               \
    {                                                                          \
        "STATIC CONCURR", IS_IGNORED,                                          \
            .reason = "a listing is always of one moment, and holds up no job" \
    }

static const struct operand_spec WHOLE[] = {{"STATUS", .use = TAKES_WORD}, ONE_VIEW, {0}};

#define TYPES "TYPEIMS TYPEFP TYPHALDB TYPPART"

static const struct operand_spec DATABASES[] = {
    {"DBD", .use = TAKES_VALUE},
    {"ALL " TYPES, .use = TAKES_WORD},
    {"DBDS", .use = TAKES_WORD},
    {"EXPORT", .use = TAKES_WORD},
    ONE_VIEW,
    {0},
};

static const struct operand_spec PERIOD[] = {
    {"FROMTIME", .use = TAKES_VALUE}, {"TOTIME", .use = TAKES_VALUE}, {0}};
static const struct operand_spec GROUPS[] = {
    {"GRPNAME", .use = TAKES_VALUE}, {"ALL", .use = TAKES_WORD}, {0}};

static const struct operand_spec LOGS[] = {
    {"ALL OPEN", .use = TAKES_WORD},
    {"STARTIME", .use = TAKES_VALUE},
    {"SSID", .use = TAKES_VALUE},
    {"ERROR", IS_REFUSED, .reason = "no log is ever marked so; its checksums show any damage"},
    {0},
};

struct list_request {
    struct record_printer printer;
    uint64_t first_time;
    uint64_t last_time;
};

static struct list_request begin(const struct session *session)
{
    return (struct list_request){printer_open(session), 0, UINT64_MAX};
}

static bool finish(const struct list_request *request)
{
    listing_print(request->printer.listing, "\n");
    step_say(request->printer.session->step, MSG_RECORDS_LISTED,
             "NUMBER OF RECORDS LISTED IS %" PRIu64, request->printer.record_count);
    return true;
}

static bool read_period(struct list_request *request, const struct command *command,
                        struct error *err)
{
    uint64_t precision = 1;
    if (!command_time(command, "FROMTIME", &request->first_time, NULL, err) ||
        !command_time(command, "TOTIME", &request->last_time, &precision, err))
        return false;
    request->last_time += precision - 1;
    return request->first_time <= request->last_time ||
           fail(err, MSG_SYNTAX, "FROMTIME is later than TOTIME");
}

static bool is_in_period(const struct list_request *request, const struct recon_record *record)
{
    return record->time >= request->first_time && record->time <= request->last_time;
}

/*
 * Shows a data set and its history. Each kind of history record is stored in order of event, so
 * merging the kinds gives the whole history in order.
 */
static void show_with_history(struct list_request *request, const struct recon_record *data_set)
{
    enum { KINDS = RECON_ALLOCATION - RECON_COPY + 1 };
    struct recon_scan scans[KINDS];
    struct recon_record heads[KINDS];
    bool has_head[KINDS];
    data_set_show(&request->printer, data_set);
    for (size_t i = 0; i < KINDS; i++) {
        scans[i] = recon_scan(request->printer.session->catalog, (enum recon_kind)(RECON_COPY + i),
                              data_set->key.database, data_set->key.name);
        has_head[i] = recon_next(&scans[i], &heads[i]);
    }
    for (;;) {
        size_t first = KINDS;
        for (size_t i = 0; i < KINDS; i++)
            if (has_head[i] && (first == KINDS || heads[i].key.event < heads[first].key.event))
                first = i;
        if (first == KINDS)
            return;
        if (is_in_period(request, &heads[first]))
            (heads[first].key.kind == RECON_ALLOCATION ? allocation_show : event_show)(
                &request->printer, &heads[first]);
        has_head[first] = recon_next(&scans[first], &heads[first]);
    }
}

static void show_database(struct list_request *request, const struct recon_record *database,
                          bool with_data_sets)
{
    struct recon_scan scan =
        recon_scan(request->printer.session->catalog, RECON_DATA_SET, database->key.database, NULL);
    database_show(&request->printer, database);
    for (struct recon_record data_set; with_data_sets && recon_next(&scan, &data_set);)
        show_with_history(request, &data_set);
}

static bool has_type(const struct recon_record *database, const char *type)
{
    const char *types = is_master(database) || is_partition(database) ? "TYPHALDB TYPPART"
                        : is_fast_path(database)                      ? "TYPEFP"
                                                                      : "TYPEIMS";
    return type == NULL || text_find_word(types, type) >= 0;
}

/* Shows one database, or all if `name` is NULL. Partitions follow their master, in key order. */
static bool show_databases(struct list_request *request, struct command *command, const char *name,
                           bool with_data_sets, struct error *err)
{
    const struct catalog *catalog = request->printer.session->catalog;
    struct recon_scan scan = recon_scan(catalog, RECON_DATABASE, name, NULL);
    struct partition_list list;
    for (struct recon_record database; recon_next(&scan, &database);) {
        if (!has_type(&database, command_find(command, TYPES)) ||
            (name == NULL && is_partition(&database)))
            continue;
        if (!is_master(&database) || !command_has(command, "TYPPART"))
            show_database(request, &database, with_data_sets);
        if (!partitions_gather(catalog, database.key.database, BY_HIGH_KEY, &command->arena, &list,
                               err))
            return false;
        for (size_t i = 0; i < list.count; i++)
            if (recon_get(catalog, recon_key(RECON_DATABASE, list.records[i].key.name, ""),
                          &database))
                show_database(request, &database, with_data_sets);
    }
    return true;
}

static void show_groups(struct list_request *request, enum recon_kind kind, const char *name)
{
    struct recon_scan scan = recon_scan(request->printer.session->catalog, kind, "", name);
    struct recon_record group;
    struct recon_record accumulation;
    while (recon_next(&scan, &group)) {
        group_show(&request->printer, &group);
        for (struct recon_scan own =
                 recon_scan(scan.catalog, RECON_ACCUMULATION, "", group.key.name);
             recon_next(&own, &accumulation);)
            accumulation_show(&request->printer, &accumulation);
    }
}

/* The operands that select logs are all optional, and LIST.RECON has none of them. */
static bool show_logs(struct list_request *request, struct command *command, struct error *err)
{
    const struct catalog *catalog = request->printer.session->catalog;
    struct allocations allocations;
    struct recon_record log;
    char name[NAME_SIZE] = "";
    struct record_choice start;
    if (!read_period(request, command, err) || !command_name(command, "SSID", name, err) ||
        !choice_read(command, "STARTIME", &start, err) ||
        !allocations_gather(catalog, &command->arena, &allocations, err))
        return false;
    for (struct recon_scan scan = recon_scan(catalog, RECON_LOG, "", ""); recon_next(&scan, &log);)
        if (is_in_period(request, &log) && (start.precision == 0 || choice_fits(&start, &log)) &&
            (name[0] == '\0' || text_equal(name, log.members)) &&
            (log.end_time == 0 || !command_has(command, "OPEN")))
            log_show(&request->printer, &log, &allocations);
    return true;
}

static bool list_logs(struct session *session, struct command *command, struct error *err)
{
    struct list_request request = begin(session);
    return show_logs(&request, command, err) && finish(&request);
}

static bool list_recon(struct session *session, struct command *command, struct error *err)
{
    struct list_request request = begin(session);
    struct recon_record header;
    if (!select_record(session->catalog, recon_key(RECON_HEADER, "", ""), &header, err))
        return false;
    header_show(&request.printer, &header);
    if (!command_has(command, "STATUS")) {
        if (!show_logs(&request, command, err))
            return false;
        show_groups(&request, RECON_ACCUMULATION_GROUP, NULL);
        show_groups(&request, RECON_GROUP, NULL);
        if (!show_databases(&request, command, NULL, true, err))
            return false;
    }
    return finish(&request);
}

static bool list_databases(struct session *session, struct command *command, struct error *err)
{
    struct list_request request = begin(session);
    struct recon_record database;
    bool is_named = command_has(command, "DBD");
    if (is_named && command_has(command, "ALL"))
        return fail(err, MSG_SYNTAX, "DBD and ALL exclude each other");
    if (is_named && !select_database(session, command, &database, err))
        return false;
    if (!is_named && command_has(command, "EXPORT"))
        return fail(err, MSG_SYNTAX, "EXPORT needs DBD() with the name of a HALDB master");
    return show_databases(&request, command, is_named ? database.key.database : NULL,
                          command_has(command, "DBDS"), err) &&
           (!command_has(command, "EXPORT") || haldb_export(session, command, &database, err)) &&
           finish(&request);
}

static bool visit(void *context, const struct recon_record *data_set, struct error *err)
{
    show_with_history(context, data_set);
    return interrupt_check(err);
}

static bool list_data_sets(struct session *session, struct command *command, struct error *err)
{
    struct list_request request = begin(session);
    return read_period(&request, command, err) &&
           select_each_data_set(session, command, visit, &request, err) && finish(&request);
}

static bool list_groups(struct session *session, struct command *command, struct error *err)
{
    struct list_request request = begin(session);
    struct recon_key key = {.kind = command->spec->kind};
    struct recon_record group;
    bool is_named = command_has(command, "GRPNAME");
    if (is_named && command_has(command, "ALL"))
        return fail(err, MSG_SYNTAX, "GRPNAME and ALL exclude each other");
    if (is_named && !(command_name(command, "GRPNAME", key.name, err) &&
                      select_record(session->catalog, key, &group, err)))
        return false;
    show_groups(&request, key.kind, is_named ? key.name : NULL);
    return finish(&request);
}

const struct command_spec LIST_COMMANDS[] = {
    {"LIST.RECON", READS_RECON, list_recon, "", .operands = {WHOLE}},
    {"LIST.DB", READS_RECON, list_databases, "", .operands = {DATABASES}},
    {"LIST.DBDS", READS_RECON, list_data_sets, "", .operands = {DATA_SET_SELECTION}},
    {"LIST.HISTORY", READS_RECON, list_data_sets, "", .operands = {DATA_SET_SELECTION, PERIOD}},
    {"LIST.LOG", READS_RECON, list_logs, "", .operands = {LOGS, PERIOD}},
    {"LIST.DBDSGRP", READS_RECON, list_groups, "", {GROUPS}, RECON_GROUP},
    {"LIST.CAGRP", READS_RECON, list_groups, "", {GROUPS}, RECON_ACCUMULATION_GROUP},
    {0},
};
