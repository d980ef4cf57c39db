/*
 * DFSDDLT0, the DL/I test program: makes the calls of a deck of cards, compares their results with
 * the deck's expectations, and lists them.
 *
 * script.c reads the whole deck, and flow.c runs it card by card. For a call, request.c and
 * compare.c parse the statements (statement.c), whose characters alphabet.c encodes for the PCB's
 * database. call.c then makes the call through dli/dli.h, with the one I/O area of area.c. report.c
 * and report_call.c lay out IBM's listing, which printer.c writes to PRINTDD.
 *
 * Unlike the statements of other programs, cards are parsed only as they are reached. A faulty card
 * is reported and skipped, and the run goes on. The return code is the number of unequal compares,
 * and the run commits whatever that number is. Only a failure or an ABEND card backs it out to its
 * last commit.
 */
#include "base/interrupt.h"
#include "base/text.h"
#include "flow.h"
#include "report.h"
#include "settings.h"

#include <stdlib.h>

enum { HIGHEST_RETURN_CODE = 255 };

/*
 * Reading a call's cards can open its database. So if faulty cards kept a load from making any
 * ISRT, a normal end could replace the database by an empty one.
 */
static bool check_load_was_made(const struct session *session, struct error *err)
{
    const struct psb *psb = dli_psb(session->dli);
    if (session->totals.faulty_cards == 0 ||
        session->totals.by_function[text_find_word(COUNTED_FUNCTIONS, "ISRT")] > 0)
        return true;
    for (const struct psb_pcb *pcb = psb->pcbs; pcb < psb->pcbs + psb->pcb_count; pcb++)
        if (pcb->type == PCB_DATABASE && (pcb->options & PROCESS_LOAD) != 0)
            return fail(err, MSG_DECK_REFUSED,
                        "the deck has faulty cards and made no ISRT, so %s is not loaded and stays "
                        "as it was",
                        pcb->database);
    return true;
}

static bool run_and_commit(struct session *session, struct error *err)
{
    settings_start(session);
    report_heading(session);
    if (perform_cards(session, err) && check_load_was_made(session, err) &&
        printer_flush(&session->printer, err) && dli_finish(session->dli, err)) {
        report_totals(session);
        return true;
    }
    report_message(session, err);
    printer_line(&session->printer, "RUN ABENDED.");
    return false;
}

static bool run_listed(struct session *session, struct error *err)
{
    struct step *step = session->step;
    struct error loss;
    bool ok = printer_open(&session->printer, step, err) && run_and_commit(session, err);
    if (ok)
        step_raise(step, (int)smaller(session->totals.unequal, HIGHEST_RETURN_CODE));
    interrupt_clear();
    if (!printer_close(&session->printer, ok && step->return_code == RC_OK, &loss) && ok) {
        error_set_hint(&loss, "only the listing is incomplete; the calls have been committed");
        step_report(step, &loss);
        step_raise(step, RC_ERROR);
    }
    return ok;
}

static bool run_deck(struct step *step, struct error *err)
{
    struct script script;
    struct session session = {.step = step, .reader = {.script = &script}};
    session.dli = dli_open(&step->env, step->name, err);
    if (session.dli == NULL)
        return false;
    session.area.bytes = allocate(AREA_SIZE, err);
    bool ok =
        session.area.bytes != NULL && script_read(step, &script, err) && run_listed(&session, err);
    dli_close(session.dli);
    buffer_free(&session.comments);
    free(session.area.bytes);
    return ok;
}

static const struct dd_spec DDS[] = {
    {"IMS", DD_INPUT, "directories of the PSB and its DBDs"},
    {"SYSIN", DD_INPUT, "the call deck (default: standard input)"},
    {"SYSIN2", DD_INPUT, "cards that override SYSIN's, by columns 73-80 (optional)"},
    {"PRINTDD", DD_OUTPUT, "the listing of the calls (default: standard output)"},
    {"IEFRDER", DD_OUTPUT, "the log (optional)"},
    {"IEFRDER2", DD_OUTPUT, "a second copy of the log (optional)"},
    {"IMSLOGR", DD_INPUT, "the log of the run that XRST restarts (optional)"},
    {"DFSURCDS", DD_INPUT, "the control data set, for a load (optional)"},
    {"DFSURWF1", DD_OUTPUT, "the work file of a load with logical relationships or indexes"},
    {0},
};

static const struct program DFSDDLT0 = {
    .name = "dfsddlt0",
    .summary = "make the DL/I calls of a deck under the PSB NAME, and list them",
    .operands = OPERANDS_NAME,
    .dds = DDS,
    .standard_output = "PRINTDD",
    .statements = "  ----+----1----+----2----+----3----+----4\n"
                  "  S 1 1 1 1 1    dbdname\n"
                  "  L   nnnn func  segment (field   = value)   X in column 72 for another SSA\n"
                  "  L   llll DATA  bytes\n"
                  "  E   lv st segment  llllkey\n"
                  "  E   llll DATA  bytes\n"
                  "  O ABORT=n LINECNT=n LCASE=C\n"
                  "  U comment\n",
    .return_codes = "the number of unequal compares, at most 255; 16 also for a failure",
    .example = "echo 'L   9999 GN' | dfsddlt0 LENDING",
    .failure_code = RC_SEVERE,
    .run = run_deck,
};

int main(int argc, char **argv)
{
    return step_main(&DFSDDLT0, argc, argv);
}
