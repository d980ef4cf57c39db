#include "groups.h"

#include "base/text.h"
#include "records.h"
#include "selection.h"
#include "step/step.h"

#include <string.h>

#define NO_RECOVERY_GROUPS \
    "recovery groups are not supported; GENJCL.RECOV takes a group made with DBGRP()"

static const struct operand_spec NAME[] = {{"GRPNAME", .use = TAKES_VALUE}, {0}};

static const struct operand_spec MEMBERS[] = {
    {"MEMBERS DBGRP", .use = TAKES_LIST},
    {"RECOVGRP", IS_REFUSED, .reason = NO_RECOVERY_GROUPS},
    {0},
};

static const struct operand_spec MEMBER_CHANGES[] = {
    {"ADDMEM DELMEM ADDDB DELDB", .use = TAKES_LIST},
    {"ADDRECOV DELRECOV", IS_REFUSED, .reason = NO_RECOVERY_GROUPS},
    {0},
};

static const struct operand_spec ACCUMULATED[] = {{"GRPMEM", .use = TAKES_LIST}, {0}};
static const struct operand_spec ACCUMULATED_CHANGES[] = {{"ADD DELETE", .use = TAKES_LIST}, {0}};

static const struct operand_spec SETTINGS[] = {
    {"GRPMAX", .use = TAKES_VALUE},
    {"RECOVPD", .use = TAKES_VALUE},
    {"REUSE NOREUSE", SETS_FLAG, .flag = FLAG_REUSE},
    {"CAJCL", KEEPS_VALUE, .label = "CAJCL", .initial = "CAJCL"},
    {"DEFLTJCL", KEEPS_VALUE, .label = "DEFLTJCL", .initial = ""},
    {0},
};

/* A group while its members change. */
struct group_edit {
    struct catalog *catalog;
    struct recon_record *group;
    struct catalog present; /* the members' keys, as a set */
    struct buffer order;    /* the old and the added members, in order */
};

static void append_member(struct buffer *members, const struct recon_key *key)
{
    buffer_print(members, "%s%s%s%s", members->length > 0 ? " " : "", key->database,
                 key->name[0] != '\0' ? "." : "", key->name);
}

static bool read_member(const struct value *item, struct recon_key *key, struct error *err)
{
    bool is_pair = key->kind == RECON_DATA_SET;
    if (value_count(item) != 1U + is_pair || value_is_empty(value_item(item, 0)) ||
        value_is_empty(value_item(item, is_pair)))
        return fail_at(err, item->place, MSG_SYNTAX, "a member must be %s",
                       is_pair ? "(database,ddname)" : "the name of a database");
    return value_name(value_item(item, 0), "a database", key->database, err) &&
           value_name(value_item(item, 1), "a DD name", key->name, err);
}

static bool set_accumulation_group(struct catalog *catalog, struct recon_key key, const char *name,
                                   struct error *err)
{
    struct recon_record data_set;
    if (!select_record(catalog, key, &data_set, err))
        return false;
    if (name[0] != '\0' && data_set.members[0] != '\0')
        return fail(err, MSG_COMMAND_CONFLICT,
                    "%s of %s is already in CA group %s" HINT
                    "a data set can be in only one; take it out with CHANGE.CAGRP DELETE()",
                    key.name, key.database, data_set.members);
    data_set.members = name;
    return recon_put(catalog, &data_set, err);
}

static bool edit_member(struct group_edit *edit, struct recon_key key, bool adds, struct error *err)
{
    const struct recon_key *group = &edit->group->key;
    struct recon_record unused;
    if (!select_record(edit->catalog, key, &unused, err))
        return false;
    if (recon_get(&edit->present, key, &unused) == adds)
        return fail(err, adds ? MSG_RECORD_EXISTS : MSG_RECORD_MISSING, "%s%s%s is %s in group %s",
                    key.name, key.name[0] != '\0' ? " of " : "", key.database,
                    adds ? "already" : "not", group->name);
    if (group->kind == RECON_ACCUMULATION_GROUP &&
        !set_accumulation_group(edit->catalog, key, adds ? group->name : "", err))
        return false;
    if (!adds)
        return recon_delete(&edit->present, key, err);
    append_member(&edit->order, &key);
    return recon_put(&edit->present, &(struct recon_record){.key = key}, err);
}

static bool edit_members(struct group_edit *edit, const struct operand *operand, struct error *err)
{
    const enum recon_kind kind =
        strstr(operand->keyword, "DB") != NULL ? RECON_DATABASE : RECON_DATA_SET;
    const struct value *list = &operand->value;
    struct recon_key key;
    buffer_add_text(&edit->order, edit->group->members);
    for (const char *members = edit->group->members; next_member(&members, &key);) {
        if (key.kind != kind)
            return fail(err, MSG_COMMAND_CONFLICT,
                        "%s does not suit group %s" HINT
                        "ADDMEM and DELMEM are for a group of data sets, ADDDB and DELDB for one "
                        "of databases",
                        operand->keyword, edit->group->key.name);
        if (!recon_put(&edit->present, &(struct recon_record){.key = key}, err))
            return false;
    }
    bool is_lone_pair = kind == RECON_DATA_SET && !list->items[0].is_list;
    for (size_t i = 0; i < (is_lone_pair ? 1 : list->count); i++) {
        const struct value *item = is_lone_pair ? list : &list->items[i];
        key = (struct recon_key){.kind = kind};
        if (!read_member(item, &key, err))
            return false;
        if (!edit_member(edit, key, !text_starts_with(operand->keyword, "DEL"), err)) {
            error_at(err, item->place);
            return false;
        }
    }
    return buffer_check(&edit->order, err);
}

static bool store_members(struct catalog *catalog, struct recon_record *group,
                          const struct operand *operand, struct error *err)
{
    struct group_edit edit = {.catalog = catalog, .group = group};
    struct buffer kept = {0};
    struct recon_record unused;
    struct recon_key key;
    bool ok = edit_members(&edit, operand, err);
    for (const char *members = buffer_text(&edit.order); ok && next_member(&members, &key);)
        if (recon_get(&edit.present, key, &unused))
            append_member(&kept, &key);
    group->members = buffer_text(&kept);
    ok = ok && buffer_check(&kept, err) &&
         (kept.length > 0 ||
          fail(err, MSG_COMMAND_CONFLICT,
               "group %s would be left empty" HINT "delete the group itself", group->key.name)) &&
         recon_put(catalog, group, err);
    buffer_free(&kept);
    buffer_free(&edit.order);
    catalog_free(&edit.present);
    return ok;
}

static bool store(struct session *session, struct command *command, struct recon_record *group,
                  struct error *err)
{
    if (!command_number(command, "GRPMAX", 2, 1024, &group->most_kept, err) ||
        !command_number(command, "RECOVPD", 0, 999, &group->days_kept, err) ||
        !command_apply(command, group, err))
        return false;
    for (size_t i = 0; i < command->operands.count; i++)
        if (text_find_word("MEMBERS DBGRP GRPMEM ADDMEM DELMEM ADDDB DELDB ADD DELETE",
                           command->operands.list[i].keyword) >= 0)
            return store_members(session->catalog, group, &command->operands.list[i], err);
    if (group->members[0] == '\0')
        return fail(err, MSG_SYNTAX, "%s needs MEMBERS() or DBGRP()", command->name);
    return recon_put(session->catalog, group, err);
}

static bool create(struct session *session, struct command *command, struct error *err)
{
    struct recon_record group = {.key.kind = command->spec->kind, .members = ""};
    if (!command_name(command, "GRPNAME", group.key.name, err))
        return false;
    if (count_records(session->catalog, 0, "", group.key.name) > 0)
        return fail(err, MSG_RECORD_EXISTS, "there is already a group %s", group.key.name);
    return store(session, command, &group, err);
}

static bool select_group(const struct session *session, const struct command *command,
                         struct recon_record *group, struct error *err)
{
    struct recon_key key = {.kind = command->spec->kind};
    return command_name(command, "GRPNAME", key.name, err) &&
           select_record(session->catalog, key, group, err);
}

static bool change(struct session *session, struct command *command, struct error *err)
{
    struct recon_record group;
    return select_group(session, command, &group, err) && store(session, command, &group, err);
}

static bool erase(struct session *session, struct command *command, struct error *err)
{
    struct recon_record group;
    struct recon_key key;
    if (!select_group(session, command, &group, err))
        return false;
    while (group.key.kind == RECON_ACCUMULATION_GROUP && next_member(&group.members, &key))
        if (!set_accumulation_group(session->catalog, key, "", err))
            return false;
    return delete_records(session->catalog, 0, "", group.key.name, err);
}

bool groups_note_deletion(struct session *session, struct recon_key key, struct error *err)
{
    return recon_put(&session->deleted_keys, &(struct recon_record){.key = key}, err);
}

static bool drop_deleted_members(struct session *session, struct recon_record *group,
                                 struct error *err)
{
    struct buffer kept = {0};
    struct recon_record unused;
    struct recon_key key;
    for (const char *members = group->members; next_member(&members, &key);)
        if (!recon_get(&session->deleted_keys, key, &unused) &&
            !recon_get(&session->deleted_keys, recon_key(RECON_DATABASE, key.database, ""),
                       &unused))
            append_member(&kept, &key);
    bool ok = buffer_check(&kept, err);
    if (ok && kept.length == 0) {
        step_say(session->step, MSG_RECON_NOTE, "group %s has lost its last member, and is deleted",
                 group->key.name);
        ok = delete_records(session->catalog, 0, "", group->key.name, err);
    } else if (ok && kept.length != strlen(group->members)) {
        group->members = kept.bytes;
        ok = recon_put(session->catalog, group, err);
    }
    buffer_free(&kept);
    return ok;
}

bool groups_apply_deletions(struct session *session, struct error *err)
{
    struct recon_scan scan = recon_scan(session->catalog, 0, "", NULL);
    struct recon_record group;
    while (session->deleted_keys.change_count > 0 && recon_next(&scan, &group))
        if ((group.key.kind == RECON_GROUP || group.key.kind == RECON_ACCUMULATION_GROUP) &&
            !drop_deleted_members(session, &group, err))
            return false;
    catalog_free(&session->deleted_keys);
    return true;
}

void group_show(struct record_printer *printer, const struct recon_record *group)
{
    bool has_data_sets = strchr(group->members, '.') != NULL;
    const struct printed_table table = {
        "member_list", 1U + has_data_sets, {{"-DBD-", "dbd"}, {"-DDN-", "ddn"}}};
    struct recon_key key;
    uint64_t count = 0;
    for (const char *members = group->members; next_member(&members, &key);)
        count++;
    show_begin(printer, group->key.kind != RECON_GROUP ? "CAGRP"
                        : has_data_sets                ? "DBDSGRP"
                                                       : "DBGRP");
    show_text(printer, "GRPNAME", group->key.name);
    if (group->key.kind == RECON_ACCUMULATION_GROUP) {
        show_number(printer, "GRPMAX", group->most_kept);
        show_word(printer, "REUSE", (group->flags & FLAG_REUSE) != 0);
        show_number(printer, "RECOVPD", group->days_kept);
        show_kept(printer, group, SETTINGS);
    }
    show_number(printer, "#MEMBERS", count);
    show_table(printer, &table);
    for (const char *members = group->members; next_member(&members, &key);)
        show_row(printer, &table, (const char *[]){key.database, key.name});
    show_table_end(printer);
    show_end(printer);
}

const struct command_spec GROUP_COMMANDS[] = {
    {"INIT.DBDSGRP", CHANGES_RECON, create, "GRPNAME", {NAME, MEMBERS}, RECON_GROUP},
    {"CHANGE.DBDSGRP", CHANGES_RECON, change, "GRPNAME", {NAME, MEMBER_CHANGES}, RECON_GROUP},
    {"DELETE.DBDSGRP", CHANGES_RECON, erase, "GRPNAME", {NAME}, RECON_GROUP},
    {"INIT.CAGRP",
     CHANGES_RECON,
     create,
     "GRPNAME GRPMAX GRPMEM",
     {NAME, ACCUMULATED, SETTINGS},
     RECON_ACCUMULATION_GROUP},
    {"CHANGE.CAGRP",
     CHANGES_RECON,
     change,
     "GRPNAME",
     {NAME, ACCUMULATED_CHANGES, SETTINGS},
     RECON_ACCUMULATION_GROUP},
    {"DELETE.CAGRP", CHANGES_RECON, erase, "GRPNAME", {NAME}, RECON_ACCUMULATION_GROUP},
    {0},
};
