#include "databases.h"

#include "groups.h"
#include "haldb_show.h"
#include "masters.h"
#include "recon/history.h"
#include "records.h"
#include "selection.h"
#include "step/output/listing.h"
#include "step/step.h"

static const struct operand_spec NAME[] = {{"DBD", .use = TAKES_VALUE}, {0}};

static const struct operand_spec SETTINGS[] = {
    {"SHARELVL", KEEPS_VALUE, .label = "SHARE LEVEL", .initial = "0", .choices = "0 1 2 3"},
    {"GSGNAME", KEEPS_VALUE, .label = "GSGNAME", .initial = ""},
    {"TYPEFP TYPEIMS", SETS_FLAG, .flag = FLAG_FAST_PATH},
    {"NONRECOV RECOVABL", SETS_FLAG, .flag = FLAG_NONRECOVERABLE},
    {"NOICREQ ICREQ", SETS_FLAG, .flag = FLAG_NO_COPY_REQUIRED},
    {"USERRCOV", IS_REFUSED, .reason = "give NONRECOV, under which no log is required"},
    {"OLRCAP OLRNOCAP", IS_IGNORED, .reason = "there is no online reorganization"},
    {"PARTSEL", .use = TAKES_VALUE},
    {0},
};

static const struct operand_spec MASTER[] = {
    {"TYPHALDB", .use = TAKES_WORD}, {"HIKEY", .use = TAKES_WORD}, {0}};

static const struct operand_spec CHANGES[] = {
    {"DBD", .use = TAKES_VALUE},
    {"ALL", .use = TAKES_WORD},
    {"NOAUTH AUTH", SETS_FLAG, .flag = FLAG_NO_AUTHORIZATION},
    {"READON READOFF", SETS_FLAG, .flag = FLAG_READ_ONLY},
    {"UNAUTH SSID", IS_IGNORED, .reason = "a job's locks end with it"},
    {"BACKOUT NOBACK", IS_REFUSED,
     .reason = "the next job backs out one that died, so no backout is ever pending"},
    {"AREA", .use = TAKES_VALUE},
    {"PINIT NOPINIT", .use = TAKES_WORD},
    {"LASTID", .use = TAKES_VALUE},
    {"TYPHALDB HIKEY", IS_REFUSED,
     .reason = "only INIT.DB makes a HALDB, and chooses high keys for it"},
    {"ALTER NOALTER", IS_REFUSED, .reason = "there is no online alter; unload and reload instead"},
    {0},
};

static bool create(struct session *session, struct command *command, struct error *err)
{
    struct recon_record database = {.key.kind = RECON_DATABASE};
    if (!command_name(command, "DBD", database.key.database, err))
        return false;
    if (recon_get(session->catalog, database.key, &database))
        return fail(err, MSG_RECORD_EXISTS, "database %s is already registered",
                    database.key.database);
    return master_describe(session, command, &database, err) &&
           command_apply(command, &database, err) && recon_put(session->catalog, &database, err);
}

/*
 * For a database that becomes recoverable again. Its updates need not have been logged in the
 * meantime, so no earlier image copy can be recovered forward, and new copies are required.
 */
static bool require_copies(struct session *session, const char *name, struct error *err)
{
    struct recon_record partition;
    for (struct recon_scan scan = recon_scan(session->catalog, RECON_PARTITION, name, NULL);
         recon_next(&scan, &partition);)
        if (!history_require_copies(session->recon, partition.key.name, NULL, err))
            return false;
    step_say(session->step, MSG_RECON_NOTE, "%s is recoverable again, and now has IC NEEDED on",
             name);
    return history_require_copies(session->recon, name, NULL, err);
}

static bool change_one(struct session *session, struct command *command,
                       struct recon_record *database, struct error *err)
{
    const char *name = database->key.database;
    bool was_fast_path = is_fast_path(database);
    const uint64_t old_flags = database->flags;
    if (!haldb_change(session, command, database, err) || !command_apply(command, database, err))
        return false;
    if (is_fast_path(database) != was_fast_path &&
        count_records(session->catalog, RECON_DATA_SET, name, NULL) > 0)
        return fail(err, MSG_COMMAND_CONFLICT,
                    "%s has registered %s, so its type cannot change" HINT
                    "remove them with DELETE.DBDS first",
                    name, was_fast_path ? "areas" : "data sets");
    return recon_put(session->catalog, database, err) &&
           ((old_flags & ~database->flags & FLAG_NONRECOVERABLE) == 0 ||
            require_copies(session, name, err));
}

/*
 * In CHANGE.DB, AREA only qualifies UNAUTH. With any other operand it is refused, since the user
 * might believe that the change applies to that area alone.
 */
static bool check_area_operand(const struct session *session, const struct command *command,
                               struct error *err)
{
    struct recon_record area;
    if (!command_has(command, "AREA"))
        return true;
    size_t allowed = 3U + command_has(command, "SSID");
    if (!command_has(command, "DBD") || !command_has(command, "UNAUTH") ||
        command->operands.count > allowed)
        return fail(err, MSG_SYNTAX,
                    "in CHANGE.DB, AREA goes only with DBD, UNAUTH and SSID" HINT
                    "the other operands are for the whole DEDB; CHANGE.DBDS changes one area");
    return select_data_set(session, command, &area, err);
}

static bool change(struct session *session, struct command *command, struct error *err)
{
    struct recon_record database;
    if (command_has(command, "DBD") == command_has(command, "ALL"))
        return fail(err, MSG_SYNTAX, "CHANGE.DB needs either DBD() or ALL");
    if (!check_area_operand(session, command, err))
        return false;
    if (command_has(command, "DBD"))
        return select_database(session, command, &database, err) &&
               change_one(session, command, &database, err);
    struct recon_scan scan = recon_scan(session->catalog, RECON_DATABASE, NULL, NULL);
    while (recon_next(&scan, &database))
        if (!change_one(session, command, &database, err))
            return false;
    return true;
}

static bool erase(struct session *session, struct command *command, struct error *err)
{
    struct recon_record database;
    return select_database(session, command, &database, err) &&
           haldb_erase(session, &database, err) &&
           delete_records(session->catalog, 0, database.key.database, NULL, err) &&
           groups_note_deletion(session, database.key, err);
}

void database_show(struct record_printer *printer, const struct recon_record *database)
{
    struct recon_scan scan =
        recon_scan(printer->session->catalog, RECON_DATA_SET, database->key.database, NULL);
    struct recon_record data_set;
    uint64_t to_recover = 0;
    uint64_t to_copy = 0;
    while (recon_next(&scan, &data_set)) {
        to_recover += (data_set.flags & FLAG_RECOVERY_NEEDED) != 0;
        to_copy += (data_set.flags & FLAG_COPY_NEEDED) != 0;
    }
    show_begin(printer, "DB");
    show_text(printer, "DBD", database->key.database);
    show_text(printer, "TYPE",
              is_fast_path(database)   ? "FP"
              : is_master(database)    ? "HALDB"
              : is_partition(database) ? "PART"
                                       : "IMS");
    show_kept(printer, database, SETTINGS);
    haldb_show(printer, database);
    listing_print(printer->listing, "  FLAGS:");
    show_on_off(printer, "READ ONLY", (database->flags & FLAG_READ_ONLY) != 0);
    show_on_off(printer, "PROHIBIT AUTHORIZATION", (database->flags & FLAG_NO_AUTHORIZATION) != 0);
    show_yes_no(printer, "RECOVERABLE", (database->flags & FLAG_NONRECOVERABLE) == 0);
    show_word(printer, "ICREQ", (database->flags & FLAG_NO_COPY_REQUIRED) == 0);
    show_break(printer);
    if (!is_master(database)) {
        listing_print(printer->listing, "  COUNTERS:");
        show_number(printer, "RECOVERY NEEDED COUNT", to_recover);
        show_number(printer, "IMAGE COPY NEEDED COUNT", to_copy);
    }
    show_end(printer);
}

const struct command_spec DATABASE_COMMANDS[] = {
    {"INIT.DB", CHANGES_RECON, create, "DBD", .operands = {NAME, SETTINGS, MASTER}},
    {"CHANGE.DB", CHANGES_RECON, change, "", .operands = {CHANGES, SETTINGS}},
    {"DELETE.DB", CHANGES_RECON, erase, "DBD", .operands = {NAME}},
    {0},
};
