/*
 * DFSBBO00, Batch Backout: undoes a run's committed updates from its log.
 *
 * recovery/backout.h does the work, and request.c reads SYSIN. This file finds the logs, applies
 * DBRC's rule that a run which ended normally is undone only when the user confirms it, and turns
 * each outcome into IBM's return code and message. Those codes are not severities: 4 is a failure,
 * and 124 a success.
 *
 * Unlike on z/OS, a run that died needs no backout, because the next job to open its databases
 * undoes the open transaction. This program is for going further back.
 */
#include "base/text.h"
#include "recon/history.h"
#include "recovery/backout.h"
#include "request.h"
#include "step/output/json.h"
#include "step/program.h"
#include "step/step.h"

#include <inttypes.h>

/* IBM's return code and message for one outcome. `text` is NULL where no message is issued. */
struct ending {
    int code;
    enum message_id id;
    const char *text;
};

static const struct ending FAULTS[] = {
    [BACKOUT_WRONG_PSB] = {4, MSG_BACKOUT_WRONG_PSB, "THE LOG IS OF ANOTHER PSB"},
    [BACKOUT_DATABASE_UNAVAILABLE] = {8, MSG_BACKOUT_NO_DATABASE, "A DATABASE COULD NOT BE OPENED"},
    [BACKOUT_IO] = {12, MSG_BACKOUT_IO, "A FILE COULD NOT BE READ OR WRITTEN"},
    [BACKOUT_LOG_UNREADABLE] = {20, MSG_BACKOUT_NO_LOG, "A LOG COULD NOT BE OPENED"},
    [BACKOUT_LOG_DAMAGED] = {36, MSG_BACKOUT_BAD_RECORD, "THE LOG IS DAMAGED"},
    [BACKOUT_NO_CHECKPOINT] = {48, MSG_BACKOUT_NO_CHECKPOINT, "THE CHECKPOINT IS NOT IN THE LOG"},
    [BACKOUT_OUT_OF_ORDER] = {.code = 108},
    [BACKOUT_NOT_UNDOABLE] = {128, MSG_BACKOUT_LOG_INVALID, "THE LOG IS NOT VALID FOR BACKOUT"},
};
static const struct ending NO_RECON = {24, MSG_BACKOUT_NO_RECON, "RECON COULD NOT BE USED"};
static const struct ending NO_CHANGES = {28, MSG_BACKOUT_NO_CHANGES, "NO DATABASE RECORD TO UNDO"};
static const struct ending DUMMY_LOG = {60, MSG_BACKOUT_DUMMY_LOG, "THERE IS NO INPUT LOG"};
static const struct ending BAD_STATEMENT = {RC_BAD_STATEMENT, MSG_BACKOUT_BAD_STATEMENT,
                                            "A STATEMENT IS WRONG"};
static const struct ending NOT_PENDING = {112, MSG_BACKOUT_NOT_PENDING, "NO BACKOUT IS PENDING"};
static const struct ending UNASKED = {124, MSG_BACKOUT_UNASKED,
                                      "THE BACKOUT IS DONE, THOUGH RECON SHOWED NO NEED"};
static const struct ending NEEDS_BYPASS = {140, MSG_BACKOUT_NEEDS_BYPASS,
                                           "DBRC=C NEEDS BYPASS LOGVER"};

/* Issues the message and sets the return code. Returns false, for the caller to pass on. */
static bool end_with(struct step *step, struct ending ending)
{
    if (ending.text != NULL)
        step_say(step, ending.id, "%s", ending.text);
    step_raise(step, ending.code);
    return false;
}

/* Reads IMSLOGR, and then each DD IMSLOGxx that is given, in order of name. */
static bool read_logs(struct step *step, struct backout *backout, struct error *err)
{
    static const char SUFFIXES[] = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ";
    const size_t count = sizeof SUFFIXES - 1;
    const struct dd *dd = dd_require(&step->dds, "IMSLOGR", err);
    if (dd != NULL && dd_is_dummy(dd))
        error_set(err, MSG_DD_VALUE, "IMSLOGR is DUMMY" HINT "give the IEFRDER of the run");
    if (dd == NULL || dd_is_dummy(dd))
        return end_with(step, DUMMY_LOG);
    bool ok = backout_read(backout, dd, err);
    for (size_t i = 0; ok && i < count * count; i++) {
        char name[NAME_SIZE] = "";
        text_append(name, sizeof name, "IMSLOG%c%c", SUFFIXES[i / count], SUFFIXES[i % count]);
        ok = dd_find_real(&step->dds, name, &dd, err) &&
             (dd == NULL || backout_read(backout, dd, err));
    }
    return ok || end_with(step, FAULTS[backout->fault]);
}

static void report(struct step *step, const struct backout *backout)
{
    if (backout->commits == 0)
        step_say(step, MSG_BACKOUT_NOTE,
                 "there is nothing more to undo: the run did not end, and the databases are as its "
                 "last commit left them" HINT "to go further back, name a checkpoint with CHKPT");
    else
        step_say(step, MSG_BACKOUT_NOTE,
                 "%" PRIu64 " commit%s undone in %" PRIu64 " blocks, back to %s%s",
                 backout->commits, backout->commits == 1 ? " is" : "s are", backout->blocks,
                 backout->checkpoint != NULL ? "checkpoint "
                 : backout->has_checkpoint   ? "the last checkpoint"
                                             : "the start of the run",
                 backout->checkpoint != NULL ? backout->checkpoint : "");
    step_say(step, MSG_BACKOUT_DONE, "BACKOUT COMPLETE FOR PSB %s", backout->name);
    json_number(&step->statistics, "commits", backout->commits);
    json_number(&step->statistics, "blocks", backout->blocks);
}

static bool undo(struct step *step, struct backout *backout, const struct request *request,
                 struct error *err)
{
    struct recon *recon = NULL;
    struct recon_record log;
    if (!recon_find(&step->dbrc, &recon, err))
        return end_with(step, NO_RECON);
    if (!read_logs(step, backout, err))
        return false;
    bool is_unasked = backout->has_ended && recon != NULL && step_parm(step, "DBRC") == NULL &&
                      history_find_file(&recon->catalog, RECON_LOG, &backout->log, &log);
    if (is_unasked && !request->bypasses_recon)
        return fail(err, MSG_BACKOUT_REFUSED,
                    "the run of %s ended normally under DBRC" HINT
                    "to undo it all the same, give --parm DBRC=C and the statement BYPASS LOGVER",
                    backout->label) ||
               end_with(step, NOT_PENDING);
    struct library *library = library_open(&step->dds, &step->sink, err);
    if (library == NULL)
        return end_with(step, FAULTS[BACKOUT_DATABASE_UNAVAILABLE]);
    if (!backout_open(backout, library, err) ||
        (backout->commits > 0 && !backout_apply(backout, err)))
        return end_with(step, FAULTS[backout->fault]);
    if (backout->commits == 0 && backout->has_ended)
        return fail(err, MSG_BACKOUT_REFUSED,
                    "%s has no change after %s" HINT
                    "to go further back, name a checkpoint with CHKPT",
                    backout->label, backout->has_checkpoint ? "that checkpoint" : "its start") ||
               end_with(step, NO_CHANGES);
    report(step, backout);
    if (is_unasked)
        (void)end_with(step, UNASKED);
    return true;
}

static bool back_out(struct step *step, struct error *err)
{
    struct request request;
    if (!read_request(step, &request, err))
        return end_with(step, request.failure_code == RC_BAD_STATEMENT
                                  ? BAD_STATEMENT
                                  : (struct ending){.code = request.failure_code});
    if (step_parm(step, "DBRC") != NULL && !request.bypasses_recon)
        return fail(err, MSG_BACKOUT_REFUSED,
                    "DBRC=C undoes a run that ended normally, which has to be confirmed" HINT
                    "add the statement BYPASS LOGVER") ||
               end_with(step, NEEDS_BYPASS);
    struct backout backout = {.env = &step->env,
                              .name = step->name,
                              .checkpoint =
                                  request.checkpoint[0] != '\0' ? request.checkpoint : NULL};
    bool ok = undo(step, &backout, &request, err);
    backout_close(&backout);
    return ok;
}

static const struct dd_spec DDS[] = {
    {"IMS", DD_INPUT, "directories of DBD source"},
    {"IMSLOGR", DD_INPUT, "the log of the run"},
    {"IMSLOGnn", DD_INPUT, "the logs of its restarts, in order of name (optional)"},
    {"(DD1)", DD_OUTPUT, "each data set of the databases that it changed"},
    {"IEFRDER", DD_OUTPUT, "the backout's own log, with IEFRDER2 as a second copy (optional)"},
    {"SYSIN", DD_INPUT, "statements (optional)"},
    {0},
};

static const struct program DFSBBO00 = {
    .name = "dfsbbo00",
    .summary = "undo the updates of a run from its log",
    .title = "BATCH BACKOUT",
    .operands = OPERANDS_NAME,
    .dds = DDS,
    .parm_keywords = "DBRC=C",
    .statements =
        "  CHKPT id        go back to that checkpoint\n"
        "  BYPASS LOGVER   with --parm DBRC=C, undo a run that ended normally under DBRC\n",
    .return_codes = "0 done, 124 done although RECON showed no need; all others are failures",
    .example = "echo 'CHKPT PAY00042' | dfsbbo00 PAYUPD IMSLOGR='log(0)' IEFRDER='log(+1)' SYSIN=-",
    .failure_code = RC_WARNING,
    .run = back_out,
};

int main(int argc, char **argv)
{
    return step_main(&DFSBBO00, argc, argv);
}
