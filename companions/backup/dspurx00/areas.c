#include "areas.h"

#include "base/text.h"
#include "files.h"
#include "io/lock.h"
#include "recon/area_copies.h"
#include "records.h"
#include "selection.h"
#include "step/step.h"

static const struct operand_spec NAME[] = {
    {"DBD", .use = TAKES_VALUE},
    {"AREA", .use = TAKES_VALUE},
    {"ADDN", .use = TAKES_VALUE},
    {"SHADOW IC", IS_REFUSED,
     .reason = "shadows serve an online alter; unload and reload the DEDB instead"},
    {0},
};

static const struct operand_spec SETTINGS[] = {
    {"ADSN", .use = TAKES_VALUE},
    {"UNAVAIL AVAIL", SETS_FLAG, .flag = FLAG_UNAVAILABLE},
    {0},
};

static const struct operand_spec CHANGES[] = {{"ADDNNEW", .use = TAKES_VALUE}, {0}};

static struct recon_scan scan_copies(const struct catalog *catalog, const struct recon_key *area)
{
    return recon_scan(catalog, RECON_AREA_COPY, area->database, area->name);
}

static bool is_available(const struct recon_record *copy)
{
    return (copy->flags & FLAG_UNAVAILABLE) == 0;
}

static uint64_t count_available(const struct catalog *catalog, const struct recon_key *area)
{
    struct recon_record copy;
    uint64_t count = 0;
    for (struct recon_scan scan = scan_copies(catalog, area); recon_next(&scan, &copy);)
        count += is_available(&copy);
    return count;
}

static bool find_copy(const struct catalog *catalog, const struct recon_key *area, const char *name,
                      struct recon_record *copy)
{
    for (struct recon_scan scan = scan_copies(catalog, area); recon_next(&scan, copy);)
        if (text_equal(copy->members, name))
            return true;
    return false;
}

/*
 * Fails while a job uses the area. That job has chosen its copies, and will report on them to RECON
 * by their positions in the list, so the list must not change under it.
 */
static bool check_idle(const struct session *session, const struct recon_key *area,
                       struct error *err)
{
    struct recon_record copy;
    for (struct recon_scan scan = scan_copies(session->catalog, area); recon_next(&scan, &copy);) {
        const char *path = recon_path(session->recon, copy.path, err);
        if (path == NULL)
            return false;
        if (lock_is_held(path))
            return fail(err, MSG_COMMAND_CONFLICT,
                        "area %s of %s is in use" HINT
                        "give the command again when that job has ended",
                        area->name, area->database);
    }
    return true;
}

static bool select_copy(const struct session *session, const struct command *command,
                        struct recon_record *area, struct recon_record *copy, struct error *err)
{
    char name[NAME_SIZE] = "";
    if (!select_data_set(session, command, area, err) || !command_name(command, "ADDN", name, err))
        return false;
    const struct recon_key *key = &area->key;
    if (!find_copy(session->catalog, key, name, copy))
        return fail(err, MSG_RECORD_MISSING,
                    "area %s of %s has no data set %s" HINT
                    "LIST.DBDS DBD(%s) AREA(%s) shows those that it has",
                    key->name, key->database, name, key->database, key->name);
    return check_idle(session, key, err);
}

static bool name_copy(const struct session *session, struct command *command, const char *keyword,
                      struct recon_record *copy, struct error *err)
{
    char name[NAME_SIZE] = "";
    struct recon_record other;
    if (!command_name(command, keyword, name, err))
        return false;
    if (find_copy(session->catalog, &copy->key, name, &other) && other.key.event != copy->key.event)
        return fail(err, MSG_RECORD_EXISTS, "area %s of %s already has a data set %s",
                    copy->key.name, copy->key.database, name);
    copy->members = arena_print(&command->arena, err, "%s", name);
    return copy->members != NULL;
}

static bool check_may_be_available(const struct recon_record *area, const struct recon_record *copy,
                                   struct error *err)
{
    const struct recon_key *key = &area->key;
    if ((copy->flags & FLAG_MISSED) != 0)
        return fail(err, MSG_COMMAND_CONFLICT,
                    "%s has missed updates to area %s of %s, so it cannot be made available" HINT
                    "make it again from another copy with dbfumri0, or recover it with dfsurdb0",
                    copy->members, key->name, key->database);
    if ((area->flags & FLAG_RECOVERY_NEEDED) != 0)
        return fail(err, MSG_COMMAND_CONFLICT,
                    "area %s of %s has RECOV NEEDED on, so %s cannot be made available" HINT
                    "dbfumin0 or a recovery does that; for a file that already holds the area, "
                    "first give CHANGE.DBDS DBD(%s) AREA(%s) NORECOV",
                    key->name, key->database, copy->members, key->database, key->name);
    return true;
}

static bool store(struct session *session, struct command *command, const struct recon_record *area,
                  struct recon_record *copy, struct error *err)
{
    return (!command_has(command, "AVAIL") || check_may_be_available(area, copy, err)) &&
           files_assign(session, command, "ADSN", copy, err) && command_apply(command, copy, err) &&
           recon_put(session->catalog, copy, err);
}

static bool create(struct session *session, struct command *command, struct error *err)
{
    struct recon_record area;
    if (!select_data_set(session, command, &area, err))
        return false;
    const struct recon_key *key = &area.key;
    struct recon_record copy = {.key = recon_key(RECON_AREA_COPY, key->database, key->name),
                                .flags = FLAG_UNAVAILABLE};
    if (!name_copy(session, command, "ADDN", &copy, err))
        return false;
    if (count_records(session->catalog, RECON_AREA_COPY, key->database, key->name) >=
        MAX_REGISTERED_COPIES)
        return fail(err, MSG_COMMAND_CONFLICT,
                    "area %s of %s has %d data sets, which is the most" HINT
                    "remove one with DELETE.ADS",
                    key->name, key->database, MAX_REGISTERED_COPIES);
    copy.key.event = recon_next_event(session->catalog);
    return (!command_has(command, "AVAIL") || check_idle(session, key, err)) &&
           store(session, command, &area, &copy, err);
}

/*
 * Notes that the area has lost its last available data set. It is not a warning, because making
 * them all unavailable is the usual first step of a recovery on z/OS.
 */
static bool note_last(const struct session *session, const struct recon_key *area,
                      bool was_available)
{
    if (was_available && count_available(session->catalog, area) == 0)
        step_say(session->step, MSG_RECON_NOTE,
                 "area %s of %s now has no available data set, and cannot be used", area->name,
                 area->database);
    return true;
}

static bool change(struct session *session, struct command *command, struct error *err)
{
    struct recon_record area;
    struct recon_record copy = {0};
    if (!select_copy(session, command, &area, &copy, err))
        return false;
    bool was_available = is_available(&copy);
    return (!command_has(command, "ADDNNEW") ||
            name_copy(session, command, "ADDNNEW", &copy, err)) &&
           store(session, command, &area, &copy, err) &&
           note_last(session, &area.key, was_available);
}

static bool erase(struct session *session, struct command *command, struct error *err)
{
    struct recon_record area;
    struct recon_record copy = {0};
    return select_copy(session, command, &area, &copy, err) &&
           recon_delete(session->catalog, copy.key, err) &&
           note_last(session, &area.key, is_available(&copy));
}

const char *area_recovery_dsn(const struct catalog *catalog, const struct recon_key *area,
                              struct error *err)
{
    const char *first = NULL;
    struct recon_record copy;
    for (struct recon_scan scan = scan_copies(catalog, area); recon_next(&scan, &copy);) {
        if (is_available(&copy))
            return copy.path;
        first = first != NULL ? first : copy.path;
    }
    if (first == NULL)
        error_set(err, MSG_NO_AREA_COPY,
                  "area %s of %s has no data set to be recovered into" HINT "add one with INIT.ADS",
                  area->name, area->database);
    return first;
}

void area_show_copies(struct record_printer *printer, const struct recon_key *area)
{
    static const struct printed_table table = {"ads_list",
                                               4,
                                               {{"-ADS DDN-", "addn"},
                                                {"-STATUS-", "status"},
                                                {"-MISSED-", "missed"},
                                                {"-ADS DSN-", "adsn"}}};
    const struct catalog *catalog = printer->session->catalog;
    struct recon_record copy;
    show_break(printer);
    show_number(printer, "ADS AVAIL #", count_available(catalog, area));
    show_number(printer, "REGISTERED ADS #",
                count_records(catalog, RECON_AREA_COPY, area->database, area->name));
    show_table(printer, &table);
    for (struct recon_scan scan = scan_copies(catalog, area); recon_next(&scan, &copy);)
        show_row(printer, &table,
                 (const char *[]){copy.members, is_available(&copy) ? "AVAIL" : "UNAVAIL",
                                  (copy.flags & FLAG_MISSED) != 0 ? "YES" : "NO", copy.path});
    show_table_end(printer);
}

const struct command_spec AREA_COMMANDS[] = {
    {"INIT.ADS", CHANGES_RECON, create, "DBD AREA ADDN ADSN", .operands = {NAME, SETTINGS}},
    {"CHANGE.ADS", CHANGES_RECON, change, "DBD AREA ADDN", .operands = {NAME, SETTINGS, CHANGES}},
    {"DELETE.ADS", CHANGES_RECON, erase, "DBD AREA ADDN", .operands = {NAME}},
    {0},
};
