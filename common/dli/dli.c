#include "dli/dli.h"
#include "base/interrupt.h"
#include "change/session.h"
#include "database/organization.h"
#include "database/update/update.h"
#include "dli/calls.h"
#include "dli/checkpoint.h"
#include "dli/load.h"
#include "dli/pcb.h"
#include "dli/subsets.h"

#include <string.h>

/* The code compares these by their order: Get calls, other database calls, system services. */
enum function {
    FUNCTION_GU,
    FUNCTION_GN,
    FUNCTION_GNP,
    FUNCTION_GHU,
    FUNCTION_GHN,
    FUNCTION_GHNP,
    FUNCTION_ISRT,
    FUNCTION_REPL,
    FUNCTION_DLET,
    FUNCTION_FLD,
    FUNCTION_POS,
    FUNCTION_CHKP, /* the first system service */
    FUNCTION_SYNC,
    FUNCTION_XRST,
    FUNCTION_ROLB,
    FUNCTION_ROLL,
    FUNCTION_LOG,
    FUNCTION_INIT,
    FUNCTION_UNKNOWN
};

_Static_assert(FUNCTION_GU == (int)SEARCH_FROM_START && FUNCTION_GN == (int)SEARCH_ONWARD &&
                   FUNCTION_GNP == (int)SEARCH_IN_PARENT,
               "dispatch takes the kind of search from the function");

static enum function find_function(const char *name)
{
    static const char names[FUNCTION_UNKNOWN][5] = {"GU",   "GN",   "GNP",  "GHU",  "GHN", "GHNP",
                                                    "ISRT", "REPL", "DLET", "FLD",  "POS", "CHKP",
                                                    "SYNC", "XRST", "ROLB", "ROLL", "LOG", "INIT"};
    enum function function = FUNCTION_GU;
    while (function < FUNCTION_UNKNOWN &&
           (names[function][0] != name[0] || strcmp(names[function], name) != 0))
        function++;
    return function;
}

static bool prepare_pcbs(struct dli *dli, struct error *err)
{
    for (size_t i = 0; i < dli->psb->pcb_count; i++) {
        struct pcb *pcb = &dli->pcbs[i];
        pcb->dli = dli;
        pcb->definition = &dli->psb->pcbs[i];
        set_status(&pcb->feedback, "  ");

        if (pcb->definition->type != PCB_GSAM)
            continue;
        pcb->gsam = gsam_open(dli->env, dli->library, pcb->definition, &dli->outputs, err);
        if (pcb->gsam == NULL)
            return false;
    }
    return true;
}

struct dli *dli_open(struct environment *env, const char *psb_name, struct error *err)
{
    struct library *library = library_open(env->dds, env->sink, err);
    const struct psb *psb = library != NULL ? library_require_psb(library, psb_name, err) : NULL;
    struct dli *dli = psb != NULL ? arena_allocate(env->arena, sizeof *dli, err) : NULL;
    if (dli == NULL)
        return NULL;
    dli->env = env;
    dli->library = library;
    dli->psb = psb;
    dli->pcbs = arena_allocate(env->arena, (psb->pcb_count + 1) * sizeof *dli->pcbs, err);
    dli->ssas = arena_allocate(env->arena, sizeof *dli->ssas, err);
    set_status(&dli->io_feedback, "  ");
    if (dli->pcbs == NULL || dli->ssas == NULL ||
        !codepage_open(&dli->default_codepage, DEFAULT_CODEPAGE, err))
        return NULL;
    if (prepare_pcbs(dli, err) && session_begin(&dli->session, env, library, psb->name, err)) {
        dli->session.cache_shares = psb->pcb_count;
        dli->observer = (struct change_observer){.context = dli,
                                                 .opened = checkpoint_check_database,
                                                 .unlinked = navigate_on_unlink,
                                                 .ended = checkpoint_cancel_positions};
        session_observe(&dli->session, &dli->observer);
        return dli;
    }
    dli_close(dli);
    return NULL;
}

void dli_claim_sources(struct dli *dli)
{
    const struct dbd *dbd = NULL;
    struct error unused;
    for (size_t i = 0; i < dli->psb->pcb_count; i++)
        if (dli->psb->pcbs[i].type == PCB_DATABASE)
            (void)library_find_dbd(dli->library, dli->psb->pcbs[i].database, &dbd, &unused);
}

const struct psb *dli_psb(const struct dli *dli)
{
    return dli->psb;
}

const struct feedback *dli_feedback(const struct dli *dli, size_t pcb)
{
    return pcb < dli->psb->pcb_count ? &dli->pcbs[pcb].feedback : &dli->io_feedback;
}

/*
 * Opens a database PCB for a query that cannot report an error. A failure is stored, and the next
 * call returns it. A PCB that loads gets only its view, because a load that has been opened
 * replaces the database at the end of the run, even without an ISRT.
 */
static struct pcb *open_quietly(struct dli *dli, size_t number)
{
    if (number >= dli->psb->pcb_count || dli->pcbs[number].definition->type != PCB_DATABASE ||
        dli->has_failed)
        return NULL;
    struct error unused;
    if ((dli->pcbs[number].definition->options & PROCESS_LOAD) != 0)
        return pcb_describe(&dli->pcbs[number], &unused) ? &dli->pcbs[number] : NULL;
    dli->has_failed = !pcb_open(&dli->pcbs[number], &dli->failure);
    return dli->pcbs[number].state == PCB_OPEN ? &dli->pcbs[number] : NULL;
}

const struct codepage *dli_codepage(struct dli *dli, size_t pcb)
{
    const struct pcb *open = open_quietly(dli, pcb);
    struct error unused;
    if (open != NULL && open->state == PCB_OPEN)
        return open->codepage;
    return codepage_choose(&dli->env->codepages, NULL,
                           open != NULL ? open->view.dbd->encoding : NULL, &dli->asked_codepage,
                           &unused)
               ? &dli->asked_codepage
               : &dli->default_codepage;
}

uint32_t dli_field_length(struct dli *dli, size_t pcb, const char *segment, const char *field)
{
    const struct pcb *open = open_quietly(dli, pcb);
    const struct view_segment *type = open != NULL ? view_find(&open->view, segment) : NULL;
    struct ssa_condition condition;
    return type != NULL && ssa_find_field(open, type, field, &condition) ? condition.length : 0;
}

void dli_request_restart(struct dli *dli, const uint8_t *checkpoint)
{
    checkpoint_request_restart(dli, checkpoint);
}

/* LOG. The record starts with its length, two zero bytes and a code, which is X'A0' or higher. */
static bool write_user_record(struct dli *dli, const struct argument *area, const char **status,
                              struct error *err)
{
    size_t length = area->bytes != NULL && area->length >= 2 ? get16(area->bytes) : 0;
    if (length < 5 || length > area->length || length > LOG_MOST_BYTES)
        *status = "AT";
    else if (area->bytes[4] < 0xA0)
        *status = "GL";
    return *status != NULL ||
           update_log_bytes(dli->session.update, LOG_USER, area->bytes, length, err);
}

static bool serve_system_call(struct dli *dli, enum function function, struct call *call,
                              const char **status, struct error *err)
{
    switch (function) {
    case FUNCTION_CHKP:
        return checkpoint_take(dli, call, status, err);
    case FUNCTION_SYNC:
        return checkpoint_take(dli, NULL, status, err);
    case FUNCTION_XRST:
        return checkpoint_restart(dli, call, status, err);
    case FUNCTION_ROLB:
        return checkpoint_roll_back(dli, status, err);
    case FUNCTION_ROLL:
        return fail(err, MSG_CALL_REFUSED,
                    "the program called ROLL" HINT
                    "its updates since the last commit are backed out");
    case FUNCTION_LOG:
        return write_user_record(dli, &call->area, status, err);
    default:
        return true; /* INIT is not needed: an unavailable database always gets a status */
    }
}

static bool dispatch(struct pcb *pcb, enum function function, struct ssa *ssa, struct call *call,
                     struct error *err)
{
    /*
     * Keep the changed blocks within memory before any call that may add to them. In a divided
     * database that includes a Get, which may correct an outdated HALDB pointer.
     */
    if ((function >= FUNCTION_ISRT || ssa->changes_subsets || pcb->nodes[0].owner->slots != NULL) &&
        !session_relieve(&pcb->dli->session, err))
        return false;
    switch (function) {
    case FUNCTION_ISRT:
        return call_insert(pcb, ssa, call, err);
    case FUNCTION_REPL:
        return call_replace(pcb, ssa, call, err);
    case FUNCTION_DLET:
        return call_delete(pcb, ssa, call, err);
    case FUNCTION_FLD:
        return call_field(pcb, ssa, call, err);
    case FUNCTION_POS:
        return call_position(pcb, ssa, call, err);
    default:
        return call_get(pcb, (enum search_kind)(function % FUNCTION_GHU), function >= FUNCTION_GHU,
                        ssa, call, err);
    }
}

/*
 * A full area, a key that no part takes, and an unavailable part each have a status code. That
 * serves only if the call has not left a change half done; otherwise the run must end.
 */
static bool answer_failure(struct pcb *pcb, const struct error *err)
{
    const char *status = err->id == MSG_AREA_FULL     ? "FS"
                         : err->id == MSG_KEY_OUTSIDE ? "FM"
                         : err->id == MSG_AREA_UNAVAILABLE
                             ? organization_of(pcb->view.dbd)->unavailable_status
                             : NULL;
    return status != NULL && !pcb->dli->session.is_half_done && answer(pcb, status);
}

static bool serve_database_call(struct pcb *pcb, enum function function, struct call *call,
                                struct error *err)
{
    struct ssa *ssa = pcb->dli->ssas;
    if (function != FUNCTION_REPL && function != FUNCTION_DLET)
        pcb->held = 0;
    if (!pcb_open(pcb, err))
        return false;
    if (pcb->state != PCB_OPEN)
        return answer(pcb, "AI");
    if (call->area.bytes == NULL)
        return answer(pcb, "AB");
    if (pcb->load != NULL && function != FUNCTION_ISRT)
        return answer(pcb, "AM");
    if (function >= FUNCTION_FLD && pcb->view.dbd->access != ACCESS_DEDB)
        return answer(pcb, "AD");
    if (!ssa_parse(pcb, call, ssa))
        return true;
    if (pcb->load != NULL)
        return load_insert(pcb, ssa, call, err);

    if (!dispatch(pcb, function, ssa, call, err))
        return answer_failure(pcb, err);
    return !ssa->changes_subsets || pcb->feedback.status[0] != ' ' || subsets_update(pcb, ssa, err);
}

static bool serve(struct dli *dli, struct call *call, struct error *err)
{
    struct pcb *pcb = call->pcb < dli->psb->pcb_count ? &dli->pcbs[call->pcb] : NULL;
    struct feedback *feedback = pcb != NULL ? &pcb->feedback : &dli->io_feedback;
    enum function function = find_function(call->function);
    const char *status = NULL;
    if (dli->wants_restart && !dli->is_extended && function != FUNCTION_XRST &&
        function != FUNCTION_INIT)
        return fail(err, MSG_RESTART_REFUSED,
                    "a restart was asked for, but the program's first call is %s" HINT
                    "only a program that starts with XRST can be restarted",
                    call->function);
    if (function >= FUNCTION_CHKP && function != FUNCTION_UNKNOWN) {
        if (!serve_system_call(dli, function, call, &status, err))
            return false;
    } else if (pcb != NULL && pcb->gsam != NULL) {
        return gsam_call(pcb->gsam, call, feedback, err);
    } else if (function != FUNCTION_UNKNOWN && pcb != NULL &&
               pcb->definition->type == PCB_DATABASE) {
        return serve_database_call(pcb, function, call, err);
    } else {
        status = function == FUNCTION_UNKNOWN ? "AD" : "AL"; /* there is no message queue */
    }
    set_status(feedback, status != NULL ? status : "  ");
    return true;
}

bool dli_call(struct dli *dli, struct call *call, struct error *err)
{
    call->returned = 0;
    dli->has_failed =
        dli->has_failed || !interrupt_check(&dli->failure) || !serve(dli, call, &dli->failure);
    if (dli->has_failed)
        *err = dli->failure;
    return !dli->has_failed;
}

bool dli_finish(struct dli *dli, struct error *err)
{
    if (dli->has_failed) {
        *err = dli->failure;
        return false;
    }
    for (size_t i = 0; i < dli->psb->pcb_count; i++)
        if (dli->pcbs[i].gsam != NULL && !gsam_finish(dli->pcbs[i].gsam, err))
            return false;
    recon_change *record = NULL;
    return loads_finish(dli, &record, err) &&
           session_finish(&dli->session, &dli->outputs, record, dli, err);
}

void dli_close(struct dli *dli)
{
    if (dli == NULL)
        return;

    loads_close(dli);
    for (size_t i = 0; i < dli->psb->pcb_count; i++)
        gsam_close(dli->pcbs[i].gsam);
    publication_close(&dli->outputs);
    session_end(&dli->session);
    buffer_free(&dli->later_stamps);
}
