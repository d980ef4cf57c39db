#include "events.h"

#include "base/text.h"
#include "files.h"
#include "recon/history.h"
#include "selection.h"

static const struct operand_spec WHEN[] = {
    {"RUNTIME", .use = TAKES_VALUE},
    {"CURRENT", .use = TAKES_WORD},
    {0},
};

static const struct operand_spec WHICH[] = {{"RECTIME EVENT", .use = TAKES_VALUE}, {0}};

static const struct operand_spec COPY_FILES[] = {
    {"ICDSN", .use = TAKES_VALUE},
    {"ICDSN2", .use = TAKES_VALUE},
    {"FILESEQ", KEEPS_VALUE, .label = "FILE SEQ"},
    {"UNIT", KEEPS_VALUE, .label = "UNIT"},
    {"VOLLIST", KEEPS_VALUE, .label = "VOLSER"},
    {"FILESEQ2", KEEPS_VALUE, .label = "FILE SEQ2"},
    {"UNIT2", KEEPS_VALUE, .label = "UNIT2"},
    {"VOLLIST2", KEEPS_VALUE, .label = "VOLSER2"},
    {"UDATA", KEEPS_VALUE, .label = "USERDATA"},
    {"HSSP", IS_REFUSED, .reason = "only the batch copies of dfsudmp0 are supported"},
    {0},
};

static const struct operand_spec COPY_FACTS[] = {
    {"RECDCT", .use = TAKES_VALUE},
    {"BATCH", .use = TAKES_WORD},
    {"ONLINE CIC SMSCIC SMSNOCIC SMSOFFLC SMSONLC STOPTIME", IS_REFUSED,
     .reason = "only the batch copies of dfsudmp0 are supported"},
    {0},
};

static const struct operand_spec COPY_CHANGES[] = {
    {"INVALID VALID", SETS_FLAG, .flag = FLAG_FIRST_INVALID},
    {"INVALID2 VALID2", SETS_FLAG, .flag = FLAG_SECOND_INVALID},
    {"RECDCT", .use = TAKES_VALUE},
    {0},
};

static const struct operand_spec USER_COPY[] = {{"UDATA", KEEPS_VALUE, .label = "USERDATA"}, {0}};

static const struct operand_spec REORGANIZATION[] = {
    {"OFFLINE", .use = TAKES_WORD},
    {"ONLINE ALTER STOPTIME", IS_REFUSED, .reason = "there is no online reorganization"},
    {"ICDSN ICDSN2", IS_REFUSED, .reason = "an unload cannot serve as an image copy"},
    {0},
};

static const struct operand_spec RECOVERY[] = {
    {"RCVTIME", .use = TAKES_VALUE},
    {"PITR", IS_REFUSED, .reason = "every recovery to a time is to that exact point"},
    {0},
};

static const char *title_of(enum recon_kind kind)
{
    return kind == RECON_REORGANIZATION   ? "REORG"
           : kind == RECON_RECOVERY       ? "RECOV"
           : kind == RECON_USER_COPY      ? "USER IMAGE"
           : kind == RECON_AVAILABLE_COPY ? "AVAILABLE IMAGE"
                                          : "IMAGE";
}

/* Reads a DSN and normalizes it as dfsudmp0 does, so that one file always has one name in RECON. */
static bool read_file_name(struct session *session, const struct command *command,
                           const char *keyword, const char **dsn, struct error *err)
{
    const char *given = NULL;
    if (!command_path(command, command_value(command, keyword), &given, err))
        return false;
    if (given == NULL)
        return true;
    const char *path = recon_path(session->recon, given, err);
    *dsn = path != NULL ? recon_dsn(session->recon, path, err) : NULL;
    return *dsn != NULL;
}

static bool read_details(struct session *session, struct command *command,
                         struct recon_record *event, struct error *err)
{
    if (command_has(command, "RUNTIME") && command_has(command, "CURRENT"))
        return fail(err, MSG_SYNTAX, "RUNTIME and CURRENT exclude each other");
    if (!command_time(command, "RUNTIME", &event->time, NULL, err) ||
        !command_time(command, "RCVTIME", &event->end_time, NULL, err) ||
        !command_number(command, "RECDCT", 0, UINT32_MAX, &event->size, err) ||
        !read_file_name(session, command, "ICDSN", &event->path, err) ||
        !read_file_name(session, command, "ICDSN2", &event->second_path, err))
        return false;
    if (event->path[0] != '\0' && text_equal(event->path, event->second_path))
        return fail(err, MSG_FILE_TAKEN, "both copies would be the file %s", event->path);
    return command_apply(command, event, err);
}

static bool read_event(struct session *session, struct command *command,
                       struct recon_record *data_set, struct recon_record *event, struct error *err)
{
    if (!select_data_set(session, command, data_set, err))
        return false;
    *event = (struct recon_record){
        .key = data_set->key, .time = clock_now(), .path = "", .second_path = ""};
    event->key.kind = command->spec->kind;
    return read_details(session, command, event, err);
}

static bool notify(struct session *session, struct command *command, struct error *err)
{
    struct recon_record data_set;
    struct recon_record event;
    if (!read_event(session, command, &data_set, &event, err))
        return false;
    if (event.key.kind == RECON_REORGANIZATION)
        return history_add_reorganization(session->recon, &event, err);
    if (event.end_time > event.time)
        return fail(err, MSG_COMMAND_CONFLICT,
                    "RCVTIME is later than the recovery itself" HINT
                    "RCVTIME is the time recovered to, and RUNTIME when that was done");
    if (event.key.kind == RECON_RECOVERY)
        return history_add_recovery(session->recon, &event, err);
    if (event.key.kind == RECON_COPY && (data_set.flags & FLAG_REUSE) != 0)
        return fail(err, MSG_COMMAND_CONFLICT,
                    "%s of %s has REUSE, so its copies take the files of INIT.IC" HINT
                    "give CHANGE.DBDS NOREUSE first",
                    data_set.key.name, data_set.key.database);
    return history_add_copy(session->recon, &event, NULL, NULL, err);
}

static bool check_unused(struct session *session, const struct recon_key *key, const char *dsn,
                         struct error *err)
{
    struct recon_scan scan = recon_scan(session->catalog, 0, key->database, key->name);
    struct recon_record other;
    if (dsn[0] == '\0')
        return true;
    if (!files_check(session, dsn, NULL, err))
        return false;
    while (recon_next(&scan, &other))
        if (text_equal(other.path, dsn) || text_equal(other.second_path, dsn))
            return fail(err, MSG_FILE_TAKEN, "%s is already a copy of %s of %s", dsn, key->name,
                        key->database);
    return true;
}

static bool make_available(struct session *session, struct command *command, struct error *err)
{
    struct recon_record data_set;
    struct recon_record copy;
    if (!read_event(session, command, &data_set, &copy, err))
        return false;
    if ((data_set.flags & FLAG_REUSE) == 0)
        return fail(err, MSG_COMMAND_CONFLICT,
                    "%s of %s has NOREUSE, so its copies are not defined in advance" HINT
                    "give CHANGE.DBDS REUSE first",
                    data_set.key.name, data_set.key.database);
    copy.key.event = recon_next_event(session->catalog);
    return check_unused(session, &copy.key, copy.path, err) &&
           check_unused(session, &copy.key, copy.second_path, err) &&
           recon_put(session->catalog, &copy, err);
}

static bool select_event(const struct session *session, const struct command *command,
                         struct recon_record *event, struct error *err)
{
    const enum recon_kind kind = command->spec->kind;
    const char *keyword = command_has(command, "EVENT") ? "EVENT" : "RECTIME";
    struct recon_record data_set;
    struct record_choice choice;
    if (!command_has(command, keyword))
        return fail(err, MSG_SYNTAX, "%s needs RECTIME() or EVENT()", command->name);
    if (!select_data_set(session, command, &data_set, err) ||
        !choice_read(command, "RECTIME", &choice, err))
        return false;

    const struct recon_key *key = &data_set.key;
    struct recon_scan scan = recon_scan(session->catalog, 0, key->database, key->name);
    struct recon_record record;
    size_t count = 0;
    while (recon_next(&scan, &record)) {
        bool is_kind = record.key.kind == kind ||
                       (kind == RECON_COPY && record.key.kind == RECON_AVAILABLE_COPY);
        if (is_kind && choice_fits(&choice, &record)) {
            *event = record;
            count++;
        }
    }
    const char *given = command_value(command, keyword)->text;
    if (count == 0)
        return fail(err, MSG_RECORD_MISSING,
                    "%s of %s has no %s record with %s(%s)" HINT
                    "LIST.HISTORY DBD(%s) DDN(%s) shows its records",
                    key->name, key->database, title_of(kind), keyword, given, key->database,
                    key->name);
    return count == 1 ||
           fail(err, MSG_RECORD_AMBIGUOUS, "RECTIME(%s) fits %zu %s records of %s of %s", given,
                count, title_of(kind), key->name, key->database);
}

static bool change_copy(struct session *session, struct command *command, struct error *err)
{
    struct recon_record copy;
    if (!select_event(session, command, &copy, err) || !read_details(session, command, &copy, err))
        return false;
    if (copy.second_path[0] == '\0' &&
        (command_has(command, "INVALID2") || command_has(command, "VALID2")))
        return fail(err, MSG_COMMAND_CONFLICT,
                    "this image copy has no second file" HINT
                    "INVALID and VALID are for the first; ICDSN2() adds a second");
    return (!command_has(command, "ICDSN") || files_check(session, copy.path, NULL, err)) &&
           (!command_has(command, "ICDSN2") || files_check(session, copy.second_path, NULL, err)) &&
           recon_put(session->catalog, &copy, err);
}

static bool erase(struct session *session, struct command *command, struct error *err)
{
    struct recon_record event;
    return select_event(session, command, &event, err) &&
           recon_delete(session->catalog, event.key, err);
}

static void show_file(struct record_printer *printer, const struct recon_record *copy,
                      bool is_second)
{
    const char *dsn = is_second ? copy->second_path : copy->path;
    if (dsn[0] == '\0')
        return;
    show_text(printer, is_second ? "IC2 DSN" : "IC1 DSN", dsn);
    show_yes_no(printer, is_second ? "IC2 VALID" : "IC1 VALID",
                (copy->flags & (is_second ? FLAG_SECOND_INVALID : FLAG_FIRST_INVALID)) == 0);
    show_break(printer);
}

void event_show(struct record_printer *printer, const struct recon_record *event)
{
    const enum recon_kind kind = event->key.kind;
    show_begin(printer, title_of(kind));
    show_owner(printer, &event->key);
    show_number(printer, "EVENT", event->key.event);
    show_time(printer, kind == RECON_AVAILABLE_COPY ? "CREATE" : "RUN", event->time);
    show_time(printer, kind == RECON_RECOVERY ? "RECOV TO" : "STOP", event->end_time);
    show_break(printer);
    if (kind == RECON_COPY) {
        show_text(printer, "TYPE", "BATCH");
        show_number(printer, "RECORD COUNT", event->size);
        show_break(printer);
    }
    show_file(printer, event, false);
    show_file(printer, event, true);
    show_kept(printer, event, COPY_FILES);
    show_end(printer);
}

const struct command_spec EVENT_COMMANDS[] = {
    {"NOTIFY.IC",
     CHANGES_RECON,
     notify,
     "DBD DDN ICDSN",
     {DATA_SET_NAME, WHEN, COPY_FILES, COPY_FACTS},
     RECON_COPY},
    {"NOTIFY.UIC",
     CHANGES_RECON,
     notify,
     "DBD DDN",
     {DATA_SET_NAME, WHEN, USER_COPY},
     RECON_USER_COPY},
    {"NOTIFY.REORG",
     CHANGES_RECON,
     notify,
     "DBD DDN",
     {DATA_SET_NAME, WHEN, REORGANIZATION},
     RECON_REORGANIZATION},
    {"NOTIFY.RECOV",
     CHANGES_RECON,
     notify,
     "DBD DDN",
     {DATA_SET_NAME, WHEN, RECOVERY},
     RECON_RECOVERY},
    {"INIT.IC",
     CHANGES_RECON,
     make_available,
     "DBD DDN ICDSN",
     {DATA_SET_NAME, COPY_FILES},
     RECON_AVAILABLE_COPY},
    {"CHANGE.IC",
     CHANGES_RECON,
     change_copy,
     "DBD DDN",
     {DATA_SET_NAME, WHICH, COPY_FILES, COPY_CHANGES},
     RECON_COPY},
    {"DELETE.IC", CHANGES_RECON, erase, "DBD DDN", {DATA_SET_NAME, WHICH}, RECON_COPY},
    {"DELETE.UIC", CHANGES_RECON, erase, "DBD DDN", {DATA_SET_NAME, WHICH}, RECON_USER_COPY},
    {"DELETE.REORG", CHANGES_RECON, erase, "DBD DDN", {DATA_SET_NAME, WHICH}, RECON_REORGANIZATION},
    {"DELETE.RECOV", CHANGES_RECON, erase, "DBD DDN", {DATA_SET_NAME, WHICH}, RECON_RECOVERY},
    {0},
};
