/*
 * DFSUCUM0, Database Change Accumulation: condenses logs to the net change of each block.
 *
 * The old accumulation and the logs are read once, by recovery/accumulator.h. request.c reads the
 * statements, which give each data set a fate: its changes are accumulated (DB0), copied to a new
 * log (DB1), or dropped. output.c writes the accumulation, and new_log.c the new log. Under DBRC,
 * registry.c starts each data set at its latest image copy, and records the accumulation under its
 * CA groups.
 *
 * All outputs and RECON's records are committed together. An accumulation that skips a log which
 * RECON has for a CA group is refused, since a recovery would rely on it for that log too.
 */
#include "dd/claim.h"
#include "new_log.h"
#include "output.h"
#include "recon/history.h"
#include "registry.h"
#include "step/program.h"
#include "step/step.h"

struct accumulation_run {
    struct step *step;
    struct recon *recon; /* or NULL */
    struct request request;
    struct publication publication;
    const struct dd_value *output;
    const struct file *accumulation;
    const struct file *copy;  /* with DB1 */
    const struct file *trace; /* with SO */
    struct new_log *new_log;
    struct accumulator *accumulator;
};

/* Without DBRC, the old accumulation's changes are carried over even if no DB0 names them. */
static bool select_stream(void *context, struct change_stream *stream, struct error *err)
{
    const struct accumulation_run *run = context;
    const struct selection *selection = request_select(&run->request, stream->database, stream->dd);
    stream->skips_logs = selection->fate != FATE_ACCUMULATED;
    stream->is_wanted = !stream->skips_logs || run->recon == NULL;
    stream->follows_reloads = true;
    stream->purge_time = stream->skips_logs ? 0 : selection->purge_time;
    return stream->skips_logs || run->recon == NULL ||
           purge_to_copy(run->recon, selection, stream, err);
}

static bool copy_record(void *context, const struct log_record *record, struct error *err)
{
    const struct accumulation_run *run = context;
    return run->new_log == NULL || new_log_add(run->new_log, record, err);
}

/* The output may replace a file that RECON has only if its record is of the kind `replaceable`. */
static const struct file *create(struct accumulation_run *run, const char *name,
                                 enum recon_kind replaceable, const struct dd_value **value,
                                 struct error *err)
{
    const struct dd *dd = dd_require(&run->step->dds, name, err);
    if (dd == NULL)
        return NULL;
    *value = &dd->values[0];
    return history_check_output(&run->step->dbrc, *value, &(struct recon_key){.kind = replaceable},
                                err)
               ? dd_create(&run->step->dds, dd, SHADOW_SEQUENTIAL, &run->publication, err)
               : NULL;
}

static bool create_outputs(struct accumulation_run *run, struct error *err)
{
    const struct dd_value *value = NULL;
    const struct dd *unused = NULL;
    run->accumulation = create(run, "DFSUCUMN", RECON_ACCUMULATION, &run->output, err);
    if (run->accumulation == NULL || !dd_find(&run->step->dds, "DFSUDD1", &unused, err) ||
        !dd_find(&run->step->dds, "DFSUDD2", &unused, err))
        return false;
    if (run->request.copies) {
        run->copy = create(run, "DFSUDD1", 0, &value, err);
        run->new_log = run->copy != NULL ? new_log_open(&run->request, err) : NULL;
        if (run->new_log == NULL)
            return false;
    }
    if (run->request.trace.is_wanted)
        run->trace = create(run, "DFSUDD2", 0, &value, err);
    return !run->request.trace.is_wanted || run->trace != NULL;
}

static bool read_inputs(struct accumulation_run *run, struct error *err)
{
    const struct accumulator_plan plan = {.until = END_OF_TIME,
                                          .memory = run->step->env.memory / 2,
                                          .needs_whole_logs = true,
                                          .selector = select_stream,
                                          .observer = copy_record,
                                          .context = run};
    const struct dd *old = NULL;
    const struct dd *logs = dd_require(&run->step->dds, "DFSULOG", err);
    if (logs == NULL || !dd_find(&run->step->dds, "DFSUCUMO", &old, err))
        return false;
    run->accumulator = accumulator_open(&run->step->env, &plan, err);
    return run->accumulator != NULL && accumulator_read(run->accumulator, old, logs, err);
}

static bool accumulate(struct accumulation_run *run, struct error *err)
{
    if (!recon_find(&run->step->dbrc, &run->recon, err))
        return false;
    struct registration registration = {
        .request = &run->request,
        .last_event = run->recon != NULL ? run->recon->catalog.last_event : 0};
    if (!read_request(run->step, run->recon != NULL, &run->request, err) ||
        !create_outputs(run, err) || !read_inputs(run, err) ||
        !write_accumulation(&run->request, run->accumulator, run->accumulation, run->trace,
                            &registration.file, err) ||
        (run->new_log != NULL && !new_log_write(run->new_log, run->copy, err)))
        return false;
    registration.accumulator = run->accumulator;
    registration.path =
        run->output->kind == DD_PATH && !run->accumulation->is_stream ? run->output->path : NULL;
    return run->recon != NULL
               ? register_accumulation(run->recon, &registration, &run->publication, err)
               : publication_commit(&run->publication, err);
}

static bool run_step(struct step *step, struct error *err)
{
    struct accumulation_run run = {.step = step};
    bool ok = accumulate(&run, err);
    accumulator_close(run.accumulator);
    new_log_close(run.new_log);
    publication_close(&run.publication);
    return ok;
}

static const struct dd_spec DDS[] = {
    {"IMS", DD_INPUT, "directories of DBD source, for statements that name a database"},
    {"DFSULOG", DD_INPUT, "each log, oldest first; repeat it"},
    {"DFSUCUMO", DD_INPUT, "the old accumulation (optional)"},
    {"DFSUCUMN", DD_OUTPUT, "the new accumulation"},
    {"SYSIN", DD_INPUT, "statements (optional)"},
    {"DFSUDD1", DD_OUTPUT, "the new log (with DB1)"},
    {"DFSUDD2", DD_OUTPUT, "the accumulated changes as text (with SO)"},
    {"SORTWKnn", DD_INPUT, "directories for work files (optional)"},
    {0},
};

static const struct program DFSUCUM0 = {
    .name = "dfsucum0",
    .summary = "condense logs into a change accumulation",
    .title = "DATABASE CHANGE ACCUMULATION",
    .function = "CA",
    .dds = DDS,
    .parm_keywords = "CORE HSSP RC03",
    .statements =
        "  DB0 dbd|*ALL [purge time] [dd...]          accumulate; the default is everything\n"
        "  DB1 dbd|*ALL|*OTHER [purge time] [dd...]   copy to DFSUDD1\n"
        "  SO [dbd] [data set id] [RBA]               show the changes in DFSUDD2\n",
    .return_codes = "0 accumulated, 8 failed",
    .example = "dfsucum0 DFSUCUMO='ca(0)' DFSULOG=monday.log DFSULOG=tuesday.log DFSUCUMN='ca(+1)'",
    .failure_code = RC_ERROR,
    .rewrites_backups = true,
    .run = run_step,
};

int main(int argc, char **argv)
{
    return step_main(&DFSUCUM0, argc, argv);
}
