#include "selection.h"

#include "base/text.h"
#include "records.h"

#include <string.h>

const struct operand_spec DATA_SET_NAME[] = {
    {"DBD", .use = TAKES_VALUE},
    {"DDN AREA", .use = TAKES_VALUE},
    {0},
};

const struct operand_spec DATA_SET_SELECTION[] = {
    {"DBD GROUP", .use = TAKES_VALUE},
    {"DDN AREA", .use = TAKES_VALUE},
    {0},
};

/*
 * A partition's DD name is its own name and a letter. If the key has a master's name with such a DD
 * name, this replaces the master with the partition.
 */
static void find_owner(const struct catalog *catalog, struct recon_key *key)
{
    struct recon_key wanted = recon_key(RECON_PARTITION, key->database, "");
    struct recon_record partition;
    text_copy(wanted.name, larger(strlen(key->name), 1), key->name);
    if (recon_get(catalog, wanted, &partition))
        text_copy(key->database, sizeof key->database, wanted.name);
}

bool select_name(const struct session *session, const struct command *command,
                 struct recon_key *key, struct error *err)
{
    struct recon_record database;
    if (!command_has(command, "AREA")) {
        if (!command_name(command, "DDN", key->name, err))
            return false;
        find_owner(session->catalog, key);
        return true;
    }
    return command_name(command, "AREA", key->name, err) &&
           select_record(session->catalog, recon_key(RECON_DATABASE, key->database, ""), &database,
                         err) &&
           (is_fast_path(&database) ||
            fail(err, MSG_COMMAND_CONFLICT,
                 "%s is not registered as TYPEFP, so it has no areas" HINT
                 "name a data set with DDN(); if it is a DEDB, give CHANGE.DB DBD(%s) TYPEFP",
                 key->database, key->database));
}

bool select_record(const struct catalog *catalog, struct recon_key key, struct recon_record *record,
                   struct error *err)
{
    if (recon_get(catalog, key, record))
        return true;
    if (key.database[0] == '\0')
        return fail(err, MSG_RECORD_MISSING, "there is no %sgroup %s",
                    key.kind == RECON_GROUP ? "" : "CA ", key.name);
    if (!recon_get(catalog, recon_key(RECON_DATABASE, key.database, ""), record))
        return fail(err, MSG_NOT_REGISTERED,
                    "database %s is not registered" HINT "register it with INIT.DB DBD(%s)",
                    key.database, key.database);
    return fail(err, MSG_NOT_REGISTERED,
                "%s %s of %s is not registered" HINT "LIST.DBDS DBD(%s) shows those that are%s",
                is_fast_path(record) ? "area" : "data set", key.name, key.database, key.database,
                is_master(record) || is_partition(record) ? "" : "; INIT.DBDS adds one");
}

bool select_database(const struct session *session, const struct command *command,
                     struct recon_record *database, struct error *err)
{
    struct recon_key key = {.kind = RECON_DATABASE};
    return command_name(command, "DBD", key.database, err) &&
           select_record(session->catalog, key, database, err);
}

bool select_data_set(const struct session *session, const struct command *command,
                     struct recon_record *data_set, struct error *err)
{
    struct recon_key key = {.kind = RECON_DATA_SET};
    return command_name(command, "DBD", key.database, err) &&
           select_name(session, command, &key, err) &&
           select_record(session->catalog, key, data_set, err);
}

/* Visits one data set, or all those of a database and of its partitions. */
static bool visit_key(const struct catalog *catalog, struct recon_key key, data_set_visitor *visit,
                      void *context, struct error *err)
{
    struct recon_record record;
    if (!select_record(catalog, key, &record, err))
        return false;
    for (struct recon_scan parts = recon_scan(catalog, RECON_PARTITION, key.database, NULL);
         key.kind == RECON_DATABASE && recon_next(&parts, &record);)
        if (!visit_key(catalog, recon_key(RECON_DATABASE, record.key.name, ""), visit, context,
                       err))
            return false;
    struct recon_scan scan = recon_scan(catalog, RECON_DATA_SET, key.database,
                                        key.kind == RECON_DATA_SET ? key.name : NULL);
    while (recon_next(&scan, &record))
        if (!visit(context, &record, err))
            return false;
    return true;
}

bool select_each_data_set(const struct session *session, const struct command *command,
                          data_set_visitor *visit, void *context, struct error *err)
{
    const struct catalog *catalog = session->catalog;
    bool is_one = command_find(command, "DDN AREA") != NULL;
    struct recon_key key = {.kind = is_one ? RECON_DATA_SET : RECON_DATABASE};
    if (command_has(command, "DBD"))
        return command_name(command, "DBD", key.database, err) &&
               select_name(session, command, &key, err) &&
               visit_key(catalog, key, visit, context, err);
    if (!command_has(command, "GROUP") || is_one)
        return fail(err, MSG_SYNTAX, "%s needs DBD(), DBD() with DDN() or AREA(), or GROUP()",
                    command->name);
    struct recon_record group;
    char name[NAME_SIZE] = "";
    if (!command_name(command, "GROUP", name, err) ||
        !(recon_get(catalog, recon_key(RECON_ACCUMULATION_GROUP, "", name), &group) ||
          select_record(catalog, recon_key(RECON_GROUP, "", name), &group, err)))
        return false;
    while (next_member(&group.members, &key))
        if (!visit_key(catalog, key, visit, context, err))
            return false;
    return true;
}

bool choice_read(const struct command *command, const char *time_keyword,
                 struct record_choice *choice, struct error *err)
{
    *choice = (struct record_choice){0};
    return command_time(command, time_keyword, &choice->time, &choice->precision, err) &&
           command_number(command, "EVENT", 1, UINT32_MAX, &choice->event, err);
}

bool choice_fits(const struct record_choice *choice, const struct recon_record *record)
{
    return record->key.event == choice->event ||
           (record->time >= choice->time && record->time - choice->time < choice->precision);
}
