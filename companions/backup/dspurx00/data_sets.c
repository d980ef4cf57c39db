#include "data_sets.h"

#include "areas.h"
#include "base/text.h"
#include "files.h"
#include "groups.h"
#include "recon/partitions.h"
#include "records.h"
#include "schema/library.h"
#include "selection.h"
#include "step/output/listing.h"
#include "step/step.h"

static const struct operand_spec FILE_NAME[] = {{"DSN", .use = TAKES_VALUE}, {0}};

const struct operand_spec DATA_SET_SETTINGS[] = {
    {"GENMAX", .use = TAKES_VALUE},
    {"RECOVPD", .use = TAKES_VALUE},
    {"REUSE NOREUSE", SETS_FLAG, .flag = FLAG_REUSE},
    {"DEFLTJCL", KEEPS_VALUE, .label = "DEFLTJCL", .initial = ""},
    {"ICJCL", KEEPS_VALUE, .label = "ICJCL", .initial = "ICJCL"},
    {"OICJCL", KEEPS_VALUE, .label = "OICJCL", .initial = "OICJCL"},
    {"RECOVJCL", KEEPS_VALUE, .label = "RECOVJCL", .initial = "RECOVJCL"},
    {"RECVJCL", KEEPS_VALUE, .label = "RECVJCL", .initial = "ICRCVJCL"},
    {0},
};

static const struct operand_spec AREA_SETTINGS[] = {
    {"VSO NOVSO", KEEPS_SWITCH, .label = "VSO"},
    {"PREOPEN NOPREO", KEEPS_SWITCH, .label = "PREOPEN"},
    {"PRELOAD NOPREL", KEEPS_SWITCH, .label = "PRELOAD"},
    {"LKASID NOLKASID", KEEPS_SWITCH, .label = "LKASID"},
    {"CFSTR1", KEEPS_VALUE, .label = "CFSTR1"},
    {"CFSTR2", KEEPS_VALUE, .label = "CFSTR2"},
    {0},
};

static const struct operand_spec CHANGES[] = {
    {"ICON ICOFF", SETS_FLAG, .flag = FLAG_COPY_NEEDED},
    {"RECOV NORECOV", SETS_FLAG, .flag = FLAG_RECOVERY_NEEDED},
    {"DDNNEW AREANEW", IS_REFUSED,
     .reason = "a data set and its copies hold their DD name, so reload it and register it anew"},
    {"ADDEQE DELEQE", IS_REFUSED, .reason = "RECON holds no error queue elements"},
    {0},
};

/* These are stored like kept operands, but INIT.DBDS takes them from the DBD. */
static const struct operand_spec DESCRIPTION[] = {
    {"DSID", KEEPS_VALUE, .label = "DSID"},
    {"DBORG", KEEPS_VALUE, .label = "DBORG"},
    {"DSORG", KEEPS_VALUE, .label = "DSORG"},
    {0},
};

static const struct dbd *find_dbd(struct session *session, const struct recon_record *database,
                                  struct error *err)
{
    const char *name = database->key.database;
    if (session->library == NULL)
        session->library = library_open(&session->step->dds, &session->step->sink, err);
    const struct dbd *dbd =
        session->library != NULL ? library_require_dbd(session->library, name, err) : NULL;
    if (dbd == NULL)
        return NULL;
    if (access_is_partitioned(dbd->access))
        error_set(err, MSG_COMMAND_CONFLICT,
                  "%s is %s, but is not registered as a HALDB" HINT
                  "give DELETE.DB, INIT.DB DBD(%s) TYPHALDB, and INIT.PART for each partition",
                  name, access_name(dbd->access), name);
    else if ((dbd->access == ACCESS_DEDB) != is_fast_path(database))
        error_set(err, MSG_COMMAND_CONFLICT,
                  "%s is %s, but is registered as %s" HINT "give CHANGE.DB DBD(%s) %s", name,
                  access_name(dbd->access), is_fast_path(database) ? "TYPEFP" : "TYPEIMS", name,
                  is_fast_path(database) ? "TYPEIMS" : "TYPEFP");
    else if (dbd->access >= ACCESS_LOGICAL && dbd->access != ACCESS_DEDB)
        error_set(err, MSG_COMMAND_CONFLICT,
                  "%s is %s, and has no data set that can be copied and recovered" HINT
                  "register only HDAM, HIDAM, HISAM, SHISAM, INDEX and DEDB databases",
                  name, access_name(dbd->access));
    else if (!text_equal(dbd->name, name))
        error_set(err, MSG_COMMAND_CONFLICT,
                  "%s shares the data set of %s" HINT
                  "register a shared index under its first name alone",
                  name, dbd->name);
    else
        return dbd;
    return NULL;
}

/* Returns the data set's number in the DBD, from 1; or 0, with the error set. */
static size_t find_dd(const struct dbd *dbd, const char *dd, struct error *err)
{
    char known[2 * MAX_DATA_SET_GROUPS * NAME_SIZE] = "";
    for (const struct dbd_data_set *set = dbd->data_sets;
         set < dbd->data_sets + dbd->data_set_count; set++) {
        if (set->dd[0] != '\0' && text_find_word(known, set->dd) < 0)
            text_append(known, sizeof known, "%s%s", known[0] != '\0' ? " " : "", set->dd);
        if (dbd->access == ACCESS_HISAM && set->second_dd[0] != '\0')
            text_append(known, sizeof known, " %s", set->second_dd);
    }
    int position = text_find_word(known, dd);
    if (position < 0)
        error_set(err, MSG_COMMAND_CONFLICT,
                  "DBD %s has no data set %s" HINT
                  "it has %s; an index is registered under the name of its own DBD",
                  dbd->name, dd, known);
    return position < 0 ? 0 : (size_t)position + 1;
}

/* Returns the area's number in the DBD, from 1; or 0, with the error set. */
static size_t find_area(const struct dbd *dbd, const char *area, struct error *err)
{
    for (size_t i = 0; i < dbd->data_set_count; i++)
        if (text_equal(dbd->data_sets[i].dd, area))
            return i + 1;
    error_set(err, MSG_AREA_UNKNOWN,
              "DEDB %s has no area %s" HINT "name one as its DBD does, such as %s", dbd->name, area,
              dbd->data_sets[0].dd);
    return 0;
}

static bool check_operands_suit(const struct command *command, const struct recon_record *data_set,
                                struct error *err)
{
    if (is_fast_path(data_set))
        return !command_has(command, "DSN") ||
               fail(err, MSG_COMMAND_CONFLICT,
                    "an area has no DSN of its own" HINT
                    "its files are the ADSN() of INIT.ADS and CHANGE.ADS");
    for (const struct operand_spec *spec = AREA_SETTINGS; spec->keywords != NULL; spec++) {
        const char *keyword = command_find(command, spec->keywords);
        if (keyword != NULL)
            return fail(err, MSG_COMMAND_CONFLICT,
                        "%s is for areas, and %s is no DEDB" HINT "leave it out", keyword,
                        data_set->key.database);
    }
    return data_set->path[0] != '\0' || command_has(command, "DSN") ||
           fail(err, MSG_SYNTAX,
                "%s needs DSN()" HINT "add it; a line that is continued must end with -",
                command->name);
}

bool data_set_store(struct session *session, struct command *command, struct recon_record *data_set,
                    struct error *err)
{
    return command_number(command, "GENMAX", 2, 255, &data_set->most_kept, err) &&
           command_number(command, "RECOVPD", 0, 999, &data_set->days_kept, err) &&
           command_apply(command, data_set, err) && recon_put(session->catalog, data_set, err) &&
           (!command_has(command, "NOREUSE") ||
            delete_records(session->catalog, RECON_AVAILABLE_COPY, data_set->key.database,
                           data_set->key.name, err));
}

static bool store(struct session *session, struct command *command, struct recon_record *data_set,
                  struct error *err)
{
    return check_operands_suit(command, data_set, err) &&
           files_assign(session, command, "DSN", data_set, err) &&
           data_set_store(session, command, data_set, err);
}

static bool create(struct session *session, struct command *command, struct error *err)
{
    struct recon_record database;
    if (!select_database(session, command, &database, err) ||
        !partition_check_not_owner(session->catalog, database.key.database, err))
        return false;
    struct recon_record data_set = {.key = recon_key(RECON_DATA_SET, database.key.database, ""),
                                    .flags = FLAG_COPY_RECOMMENDED,
                                    .most_kept = 2,
                                    .path = ""};
    const char *dd = data_set.key.name;
    if (is_fast_path(&database))
        data_set.flags |= FLAG_FAST_PATH | FLAG_RECOVERY_NEEDED;
    if (!select_name(session, command, &data_set.key, err))
        return false;
    if (recon_get(session->catalog, data_set.key, &data_set))
        return fail(err, MSG_RECORD_EXISTS, "data set %s of %s is already registered", dd,
                    database.key.database);
    const struct dbd *dbd = find_dbd(session, &database, err);
    if (dbd == NULL)
        return false;
    if (dbd->access != ACCESS_HISAM && dbd->data_set_count > 0 &&
        text_equal(dbd->data_sets[0].second_dd, dd)) {
        session_warn(session,
                     "%s is not registered: %s keeps everything in %s, and has no overflow file",
                     dd, dbd->name, dbd->data_sets[0].dd);
        return true;
    }
    size_t number = (is_fast_path(&database) ? find_area : find_dd)(dbd, dd, err);
    if (number == 0)
        return false;
    data_set.operands = arena_print(&command->arena, err, "DSID=%03zu\nDBORG=%s\nDSORG=%s\n",
                                    number, access_name(dbd->access),
                                    dbd->access_method != NULL ? dbd->access_method : "VSAM");
    return data_set.operands != NULL && store(session, command, &data_set, err);
}

static bool change(struct session *session, struct command *command, struct error *err)
{
    struct recon_record data_set;
    return select_data_set(session, command, &data_set, err) &&
           (!command_has(command, "DSN") ||
            partition_check_not_owner(session->catalog, data_set.key.database, err)) &&
           store(session, command, &data_set, err);
}

static bool erase(struct session *session, struct command *command, struct error *err)
{
    struct recon_record data_set;
    return select_data_set(session, command, &data_set, err) &&
           partition_check_not_owner(session->catalog, data_set.key.database, err) &&
           delete_records(session->catalog, 0, data_set.key.database, data_set.key.name, err) &&
           groups_note_deletion(session, data_set.key, err);
}

void data_set_show(struct record_printer *printer, const struct recon_record *data_set)
{
    const struct catalog *catalog = printer->session->catalog;
    const struct recon_key *key = &data_set->key;
    struct recon_record partition;
    show_begin(printer, "DBDS");
    if (!is_fast_path(data_set))
        show_text(printer, "DSN", data_set->path);
    show_text(printer, "TYPE",
              is_fast_path(data_set)                              ? "FP"
              : partition_get(catalog, key->database, &partition) ? "PART"
                                                                  : "IMS");
    show_break(printer);
    show_owner(printer, key);
    show_kept(printer, data_set, DESCRIPTION);
    show_text(printer, "CAGRP", data_set->members);
    show_number(printer, "GENMAX", data_set->most_kept);
    show_number(printer, "IC AVAIL",
                count_records(catalog, RECON_AVAILABLE_COPY, key->database, key->name));
    show_number(printer, "IC USED", count_records(catalog, RECON_COPY, key->database, key->name));
    show_word(printer, "REUSE", (data_set->flags & FLAG_REUSE) != 0);
    show_number(printer, "RECOVPD", data_set->days_kept);
    show_break(printer);
    show_kept(printer, data_set, DATA_SET_SETTINGS);
    if (is_fast_path(data_set))
        show_kept(printer, data_set, AREA_SETTINGS);
    listing_print(printer->listing, "  FLAGS:");
    show_on_off(printer, "IC NEEDED", (data_set->flags & FLAG_COPY_NEEDED) != 0);
    show_on_off(printer, "IC RECOMMENDED", (data_set->flags & FLAG_COPY_RECOMMENDED) != 0);
    show_on_off(printer, "RECOV NEEDED", (data_set->flags & FLAG_RECOVERY_NEEDED) != 0);
    if (is_fast_path(data_set))
        area_show_copies(printer, key);
    show_end(printer);
}

const struct command_spec DATA_SET_COMMANDS[] = {
    {"INIT.DBDS", CHANGES_RECON, create, "DBD DDN",
     .operands = {DATA_SET_NAME, FILE_NAME, DATA_SET_SETTINGS, AREA_SETTINGS}},
    {"CHANGE.DBDS", CHANGES_RECON, change, "DBD DDN",
     .operands = {DATA_SET_NAME, FILE_NAME, DATA_SET_SETTINGS, AREA_SETTINGS, CHANGES}},
    {"DELETE.DBDS", CHANGES_RECON, erase, "DBD DDN", .operands = {DATA_SET_NAME}},
    {0},
};
