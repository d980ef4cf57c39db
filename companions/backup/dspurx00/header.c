#include "header.h"

#include "logs.h"
#include "records.h"
#include "step/output/listing.h"

static const struct operand_spec SETTINGS[] = {
    {"FORCER NOFORCER", SETS_FLAG, .flag = FLAG_FORCER},
    {"CHECK17 CHECK44 NOCHECK", KEEPS_WORD, .label = "LOG DSN CHECK", .initial = "CHECK17"},
    {"STARTNEW NONEW", KEEPS_SWITCH, .label = "STARTNEW"},
    {"TAPEUNIT", KEEPS_VALUE, .label = "TAPE UNIT", .initial = "3400"},
    {"DASDUNIT", KEEPS_VALUE, .label = "DASD UNIT", .initial = "3400"},
    {"TRACEON TRACEOFF", KEEPS_WORD, .label = "TRACE", .initial = "TRACEOFF"},
    {"SSID", KEEPS_VALUE, .label = "SSID", .initial = ""},
    {"LISTDL NOLISTDL", KEEPS_SWITCH, .label = "LIST DLOG"},
    {"CATDS NOCATDS", KEEPS_SWITCH, .label = "CA/IC/LOG DATA SETS CATALOGED"},
    {"MINVERS", KEEPS_VALUE, .label = "MINIMUM VERSION"},
    {"CDSLID", KEEPS_VALUE, .label = "CROSS DBRC SERVICE LEVEL ID"},
    {"REORGV NOREORGV", KEEPS_SWITCH, .label = "REORG NUMBER VERIFICATION"},
    {"CMDAUTH", KEEPS_VALUE, .label = "COMMAND AUTH", .initial = "NONE", .choices = "NONE"},
    {"ACCESS", KEEPS_VALUE, .label = "ACCESS", .initial = "SERIAL", .choices = "SERIAL PARALLEL"},
    {"LIST", KEEPS_VALUE, .label = "LIST", .initial = "STATIC", .choices = "STATIC CONCURR"},
    {"SIZALERT", KEEPS_VALUE, .label = "SIZALERT"},
    {"LOGALERT", KEEPS_VALUE, .label = "LOGALERT"},
    {"IMSPLEX", KEEPS_VALUE, .label = "IMSPLEX"},
    {"LOGRET", KEEPS_VALUE, .label = "LOG RETENTION PERIOD", .initial = "00.001 00:00:00.0"},
    {"TIMEZIN TIMEFMT TIMEZONE", IS_REFUSED,
     .reason = "time stamps have one format, and the variable TZ gives their zone"},
    {0},
};

static const struct operand_spec CHANGES[] = {
    {"NOPLEX", IS_REFUSED, .reason = "give IMSPLEX() to clear the name"},
    {"DUAL", IS_IGNORED, .reason = "a lost copy is always replaced at once"},
    {"REPLACE", IS_REFUSED, .reason = "remove that file, and the next job replaces it"},
    {"UPGRADE CHECKUP", IS_REFUSED, .reason = "there is no earlier format of RECON"},
    {0},
};

static const struct operand_spec BACKUPS[] = {{"RECON1 RECON2 BOTH", .use = TAKES_WORD}, {0}};

static bool store(struct session *session, struct command *command, struct recon_record *header,
                  struct error *err)
{
    uint64_t retention = 0;
    return command_apply(command, header, err) && log_retention(header, &retention, err) &&
           recon_put(session->catalog, header, err);
}

static bool create(struct session *session, struct command *command, struct error *err)
{
    const struct recon_file *files = session->recon->files;
    struct recon_record header = {
        .key = recon_key(RECON_HEADER, "", ""), .time = clock_now(), .operands = ""};
    if (recon_get(session->catalog, header.key, &header))
        return fail(err, MSG_RECORD_EXISTS,
                    "RECON is already initialized" HINT
                    "alter it with CHANGE.RECON; to start afresh and lose all that it holds, "
                    "remove its files");
    if (files[1].path == NULL && files[2].path == NULL)
        session_warn(session, "RECON has no second copy" HINT
                              "give RECON2 and RECON3 to every job, or set IMS_HOME");
    return store(session, command, &header, err);
}

static bool change(struct session *session, struct command *command, struct error *err)
{
    struct recon_record header = {0};
    (void)recon_get(session->catalog, recon_key(RECON_HEADER, "", ""), &header);
    return store(session, command, &header, err);
}

static bool back_up(struct session *session, struct command *command, struct error *err)
{
    static const char *const names[] = {"BACKUP1", "BACKUP2"};
    size_t first = command_has(command, "RECON2");
    size_t last = first + command_has(command, "BOTH");
    for (size_t i = first; i <= last; i++) {
        if (session->backups[i].content.length > 0)
            return fail(err, MSG_COMMAND_CONFLICT,
                        "an earlier command has written %s" HINT
                        "BACKUP.RECON RECON1 writes BACKUP1, and RECON2 writes BACKUP2",
                        names[i]);
        if (!session_open_output(session, names[i], &session->backups[i], err))
            return false;
    }
    for (size_t i = first; i <= last; i++) {
        recon_encode(session->recon, &session->backups[i].content);
        if (!buffer_check(&session->backups[i].content, err))
            return false;
    }
    return true;
}

static void show_files(struct record_printer *printer, const struct recon *recon)
{
    static const struct printed_table table = {
        "files", 3, {{"-DDNAME-", "ddname"}, {"-STATUS-", "status"}, {"-DATA SET NAME-", "dsn"}}};
    static const char *const names[] = {"RECON1", "RECON2", "RECON3"};
    size_t copies = 0;
    show_table(printer, &table);
    for (size_t i = 0; i < RECON_FILES; i++) {
        const struct recon_file *file = &recon->files[i];
        const char *status = file->role == RECON_SPARE ? "SPARE" : "UNAVAILABLE";
        if (file->role == RECON_ACTIVE || (file->path != NULL && recon->generation == 0))
            status = (const char *[]){"COPY1", "COPY2", "SPARE"}[copies++];
        show_row(printer, &table,
                 (const char *[]){names[i], status, file->path != NULL ? file->path : ""});
    }
    show_table_end(printer);
}

void header_show(struct record_printer *printer, const struct recon_record *header)
{
    show_begin(printer, "RECON");
    listing_print(printer->listing, "  RECOVERY CONTROL DATA SET\n");
    show_time(printer, "INITIALIZED", header->time);
    show_break(printer);
    show_word(printer, "FORCER", (header->flags & FLAG_FORCER) != 0);
    show_kept(printer, header, SETTINGS);
    show_files(printer, printer->session->recon);
    show_number(printer, "NUMBER OF REGISTERED DATABASES",
                count_records(printer->session->catalog, RECON_DATABASE, NULL, NULL));
    show_end(printer);
}

const struct command_spec HEADER_COMMANDS[] = {
    {"INIT.RECON", CREATES_RECON, create, "", .operands = {SETTINGS}},
    {"CHANGE.RECON", CHANGES_RECON, change, "", .operands = {SETTINGS, CHANGES}},
    {"BACKUP.RECON", READS_RECON, back_up, "", .operands = {BACKUPS}},
    {0},
};
