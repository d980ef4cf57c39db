/*
 * DSPURX00, the DBRC utility: runs a deck of commands against RECON.
 *
 * The deck is one transaction, and each command is a savepoint in it. Commands change the copy of
 * RECON in memory. If one fails, its changes are undone and the deck goes on. At the end, RECON and
 * the deck's output files are committed together (session.h). RECON is locked for the whole deck if
 * any command can change it, and otherwise not at all.
 *
 * lexer.c turns cards into commands, and dispatch.c looks each one up. A command is described by a
 * table (command.h), from which its operands are checked before its function runs. The tables and
 * functions are in one module for each kind of record: header, databases (with masters), data_sets,
 * areas, partitions (with ranges), events, groups and logs. list and genjcl only read RECON. Below
 * those modules, selection.c finds the records that operands name, files.c keeps two data sets from
 * sharing a file, and show.c prints records.
 *
 * All kinds of record share one structure, so members such as `size`, `link` and `members` mean
 * something different in each. recon/record.h has the list.
 */
#include "base/interrupt.h"
#include "base/text.h"
#include "base/timestamp.h"
#include "dispatch.h"
#include "groups.h"
#include "script.h"
#include "step/statements.h"

#include <assert.h>
#include <string.h>

/* A command that is unknown or refused is reported as such, whatever its operands look like. */
static bool read_command(struct lexer *lexer, struct command *command, struct error *err)
{
    if (lexer_next(lexer, command, err))
        return command->name[0] == '\0' || command_check(command, err);
    struct error other;
    if (command->name[0] != '\0' && !command_check(command, &other) &&
        (command->spec == NULL || other.id == MSG_UNSUPPORTED))
        *err = other;
    return false;
}

/* Reads ahead to learn whether RECON must be locked. Faulty commands are reported later. */
static bool prescan_deck(const struct deck *deck, bool *changes, struct error *err)
{
    struct lexer lexer = {.deck = deck};
    bool has_command = false;
    while (lexer.next_card < deck->count && !*changes) {
        struct command command;
        bool ok = read_command(&lexer, &command, err);
        has_command |= !ok || command.spec != NULL;
        *changes = ok && command.spec != NULL && command.spec->effect != READS_RECON;
        arena_free(&command.arena);
        if (!ok && err->id == MSG_NO_MEMORY) {
            field_free(&lexer.field);
            return false;
        }
    }
    field_free(&lexer.field);
    return has_command ||
           fail(err, MSG_SYNTAX,
                "SYSIN holds no command" HINT
                "give commands on standard input or as SYSIN=file; --help lists them");
}

static bool check_initialized(const struct session *session, struct error *err)
{
    const struct recon_file *first = &session->recon->files[0];
    struct recon_record header;
    if (recon_get(session->catalog, recon_key(RECON_HEADER, "", ""), &header))
        return true;
    if (first->path == NULL)
        return fail(err, MSG_RECON_MISSING,
                    "there is no DD RECON1" HINT "give RECON1, RECON2 and RECON3, or set IMS_HOME");
    return fail(err, MSG_RECON_MISSING,
                "%s is not initialized" HINT
                "check the DDs and IMS_HOME, or create RECON with INIT.RECON",
                first->label);
}

static bool execute(struct session *session, struct command *command, struct error *err)
{
    const struct command_spec *spec = command->spec;
    /* Deletions must reach the groups before any command can look at a group. */
    bool may_see_groups = spec->effect == READS_RECON || spec->kind == RECON_GROUP ||
                          spec->kind == RECON_ACCUMULATION_GROUP;
    if (may_see_groups && !groups_apply_deletions(session, err))
        return false;
    const struct savepoint savepoint = session_savepoint(session);
    command_note_ignored(session->step, command);
    if ((spec->effect == CREATES_RECON || check_initialized(session, err)) &&
        spec->run(session, command, err)) {
        /* RECON may be unlocked for a command that only reads, so a change would be lost. */
        assert(spec->effect != READS_RECON ||
               session->catalog->change_count == savepoint.change_count);
        return true;
    }
    session_roll_back(session, &savepoint);
    if (!text_starts_with(err->text, command->place.source))
        error_at(err, command->place);
    return false;
}

static void report_end(struct step *step, int condition)
{
    if (condition == CONDITION_FAILED)
        step_say(step, MSG_COMMAND_FAILED, "PROCESSING TERMINATED WITH CONDITION CODE %02d",
                 condition);
    else
        step_say(step, MSG_COMMAND_COMPLETED, "COMMAND COMPLETED WITH CONDITION CODE %02d",
                 condition);
    step_say(step, MSG_COMMAND_TIME, "COMMAND COMPLETION TIME %s",
             timestamp_format(clock_now()).text);
    listing_print(&step->listing, "\n");
    step_raise(step, condition);
}

/* Runs the next command and reports its outcome. Fails only if the deck cannot go on. */
static bool run_command(struct session *session, struct lexer *lexer, struct error *err)
{
    struct step *step = session->step;
    struct command command;
    size_t card = lexer->next_card;
    bool ok = read_command(lexer, &command, err);
    for (; card < lexer->next_card; card++)
        if (lexer->deck->cards[card].text[0] != '\0')
            listing_print(&step->listing, "  %s\n", lexer->deck->cards[card].text);
    session->condition = RC_OK;
    ok = ok && (command.spec == NULL || execute(session, &command, err));
    arena_free(&command.arena);
    if (!ok && error_is_fatal(err))
        return false;
    if (!ok)
        step_report(step, err);
    if (!ok || command.spec != NULL)
        report_end(step, ok ? session->condition : CONDITION_FAILED);
    return interrupt_check(err);
}

static bool run_deck(struct session *session, const struct deck *deck, bool is_locked,
                     struct error *err)
{
    struct step *step = session->step;
    struct lexer lexer = {.deck = deck};
    bool ok = true;
    json_begin_array(&step->statistics, "records");
    while (ok && lexer.next_card < deck->count)
        ok = run_command(session, &lexer, err);
    json_end(&step->statistics);
    field_free(&lexer.field);
    script_finish(session);
    if (ok && groups_apply_deletions(session, err) && session_commit(session, is_locked, err))
        return true;
    step_report(step, err);
    return fail(err, MSG_DECK_ABANDONED,
                "the job could not be completed, so the condition codes above do not hold");
}

static bool run(struct step *step, struct error *err)
{
    struct deck deck = {0};
    bool changes = false;
    if (!statements_read_all(step, "SYSIN", STATEMENTS_REQUIRED, &deck, err) ||
        !prescan_deck(&deck, &changes, err))
        return false;
    struct session session = {.step = step, .recon = recon_open_or_prepare(&step->dbrc, err)};
    if (session.recon == NULL)
        return false;
    session.catalog = &session.recon->catalog;
    bool ok = (!changes || recon_begin(session.recon, &session.publication, err)) &&
              run_deck(&session, &deck, changes, err);
    session_close(&session);
    if (!ok) {
        step_raise(step, CONDITION_FAILED);
        return false;
    }
    step_say(step, MSG_COMMANDS_ENDED, "COMMAND PROCESSING COMPLETE");
    step_say(step, MSG_COMMANDS_ENDED, "HIGHEST CONDITION CODE = %02d", step->return_code);
    return true;
}

static const struct dd_spec DDS[] = {
    {"SYSIN", DD_INPUT, "commands"},
    {"RECONn", DD_INPUT, "1 to 3: the two copies of RECON, and a spare"},
    {"IMS", DD_INPUT, "directories of DBD source, for INIT.DBDS, a HALDB and GENJCL"},
    {"EXPORT", DD_OUTPUT, "the deck that LIST.DB EXPORT writes, which defines a HALDB again"},
    {"JCLOUT", DD_OUTPUT, "the shell script that GENJCL writes"},
    {"JCLPDS", DD_INPUT, "ignored: the script is built in"},
    {"BACKUP1", DD_OUTPUT, "the output of BACKUP.RECON"},
    {"BACKUP2", DD_OUTPUT, "the same, with RECON2 or BOTH"},
    {0},
};

static const struct program DSPURX00 = {
    .name = "dspurx00",
    .summary = "register databases in RECON, list it, and generate copy and recovery jobs",
    .title = "DATA BASE RECOVERY CONTROL",
    .dds = DDS,
    .parm_keywords = "",
    .statements =
        "  INIT.RECON, .DB, .DBDS, .PART, .ADS, .DBDSGRP, .CAGRP, .IC\n"
        "  CHANGE.RECON, .DB, .DBDS, .PART, .ADS, .DBDSGRP, .CAGRP, .IC\n"
        "  DELETE.DB, .DBDS, .PART, .ADS, .DBDSGRP, .CAGRP, .IC, .UIC, .REORG, .RECOV, .LOG, .CA\n"
        "  NOTIFY.IC, .UIC, .REORG, .RECOV\n"
        "  LIST.RECON, .DB, .DBDS, .DBDSGRP, .CAGRP, .HISTORY, .LOG\n"
        "  GENJCL.IC, .RECOV, .CA\n"
        "  BACKUP.RECON\n"
        "  Operands are KEYWORD or KEYWORD(value), as in\n"
        "    INIT.DBDS DBD(SHOP) DDN(SHOP1) DSN(data/shop1) GENMAX(7)\n"
        "  A - at the end of a line continues it, and /* this */ is a comment.\n",
    .return_codes = "0 done, 4 a warning, 12 a command failed and changed nothing",
    .example = "echo 'GENJCL.IC DBD(SHOP)' | dspurx00 JCLOUT=copy.sh && ./copy.sh",
    .failure_code = CONDITION_FAILED,
    .run = run,
};

int main(int argc, char **argv)
{
    return step_main(&DSPURX00, argc, argv);
}
