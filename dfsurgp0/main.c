/*
 * DFSURGP0, Database Prefix Update: applies DFSURWF3 to the databases, in place.
 *
 * The library applies each update (reorg/prefix_update.h), in a journalled run over all the
 * databases (database/update/update.h). That run commits once, at the end; with CHKPT=YES it also
 * commits at each checkpoint record of DFSURWF3. request.c reads SYSIN and writes the snaps.
 *
 * No file records how far a run has come: the databases do. The fingerprint of DFSURWF3 is a number
 * made from its plan and from the states of the databases that it was resolved for. Each commit
 * sets the update stamp of every database to the fingerprint plus the checkpoint's number, or plus
 * FINISHED at the end. So a later run can tell whether a database is untouched, partly updated or
 * finished, and refuses one that anything else has changed.
 */
#include "database/update/update.h"
#include "reorg/prefix_update.h"
#include "request.h"

#include <inttypes.h>

/* Stands for the end, in place of the number of a checkpoint. */
#define FINISHED UINT64_C(0xFFFFFFFF)

struct prefix_run {
    struct step *step;
    struct request request;
    struct input input; /* DFSURWF3 */
    struct frame_reader reader;
    struct control control;
    struct sources sources;
    struct prefix_update update;
    struct update *logged; /* commits and logs the changes that `update` makes */
    uint64_t fingerprint;
    uint64_t reached; /* the checkpoint that all databases have committed, 0, or FINISHED */
    uint64_t applied; /* updates, by this run */
};

/* Refuses a database that DFSURWF3 is not for, and lowers `reached` to that database's progress. */
static bool check_state(struct prefix_run *run, size_t number, struct error *err)
{
    const struct work_source *source = &run->sources.databases[number].source;
    const struct header *header = store_header(&run->update.databases[number]->store);
    uint64_t progress = header->update_stamp - run->fingerprint;
    if (!identity_equal(&header->load, &source->load))
        return fail(err, MSG_WORK_FILE_STALE,
                    "%s is for another load of %s (%s) than the present one (%s)" HINT
                    "run dfsurg10 on the work files of the latest reload",
                    run->reader.label, header->database, clock_format(source->loaded_at).text,
                    clock_format(header->loaded_at).text);
    if (header->update_stamp == source->update_stamp)
        progress = 0;
    else if (progress > FINISHED)
        return fail(err, MSG_WORK_FILE_STALE,
                    "%s has been updated since the work files behind %s were made" HINT
                    "if it awaits resolution, scan it again and rerun dfsurg10",
                    header->database, run->reader.label);
    run->reached = smaller(run->reached, progress);
    return true;
}

/* Opens the databases that have an end of a relationship, and locks them all at once. */
static bool open_databases(struct prefix_run *run, struct library *library, struct error *err)
{
    struct step *step = run->step;
    size_t count = run->control.database_count;
    /* Two arrays: the databases to open, and then the same ones by their numbers in the plan. */
    struct database **needed =
        arena_allocate(&step->arena, 2 * (count + 1) * sizeof(struct database *), err);
    size_t needed_count = 0;
    if (needed == NULL)
        return false;
    run->update.databases = needed + count;
    for (size_t i = 0; i < count; i++) {
        if (!prefix_update_needs(&run->control, i))
            continue;
        needed[needed_count] = run->update.databases[i] = database_prepare(
            &step->env, library, run->control.databases[i].name, USE_REORGANIZATION, err);
        if (needed[needed_count++] == NULL)
            return false;
    }
    bool ok = databases_open(needed, needed_count, err);
    run->reached = needed_count > 0 ? FINISHED : 0;
    for (size_t i = 0; ok && i < count; i++)
        ok = run->update.databases[i] == NULL || check_state(run, i, err);
    return ok;
}

/* With CHKPT=YES, commits at each checkpoint after the one that RSTRT names. */
static bool pass_checkpoint(struct prefix_run *run, uint32_t number, struct error *err)
{
    if (number == run->request.restart)
        step_say(run->step, MSG_RESTART_DONE,
                 "RESTART COMPLETE FOR DFSURGP0 AT CHECKPOINT %05" PRIu32, number);
    if (!run->request.takes_checkpoints || number <= run->request.restart)
        return true;
    if (!prefix_update_touch(&run->update, err) ||
        !update_commit(run->logged, COMMIT_SYNC, NULL, run->fingerprint + number, err))
        return false;
    step_say(run->step, MSG_CHECKPOINT_TAKEN, "DFSURGP0 CHECKPOINT %05" PRIu32 " TAKEN ON %s",
             number, run->reader.label);
    return true;
}

static bool apply_updates(struct prefix_run *run, struct error *err)
{
    uint32_t checkpoint = 0;
    for (uint64_t number = 0;;) {
        const uint8_t *record = NULL;
        size_t length = 0;
        if (!frame_read(&run->reader, &record, &length, err))
            return false;
        if (record == NULL)
            return true;
        if (record[0] == WORK_CHECKPOINT) {
            if (!pass_checkpoint(run, ++checkpoint, err))
                return false;
            continue;
        }
        number++;
        if (checkpoint < run->request.restart)
            continue;
        bool ok = prefix_update_apply(&run->update, record, length, err);
        snap_update(&run->request, number, record, length, ok ? NULL : err);
        if (!ok) {
            error_locate(err, "%s, update %" PRIu64, run->reader.label, number);
            return false;
        }
        if (++run->applied % PROGRESS_INTERVAL == 0)
            listing_progress(&run->step->listing, "updating prefixes", run->input.position,
                             run->input.total_size);
    }
}

static bool update_databases(struct prefix_run *run, struct library *library, struct error *err)
{
    if (run->reached == FINISHED) {
        step_say(run->step, MSG_RESOLUTION_NOTE, "%s has already been applied, so nothing changes",
                 run->reader.label);
        return true;
    }
    if (run->request.restart > run->reached)
        return fail(err, MSG_RESTART_REFUSED,
                    "RSTRT names checkpoint %" PRIu32
                    ", but the databases have reached only %" PRIu64 HINT
                    "name that one, or run without RSTRT",
                    run->request.restart, run->reached);
    run->update.control = &run->control;
    run->logged = update_open(&run->step->env, "DFSURGP0", UPDATE_MAINTENANCE,
                              run->step->env.memory / 4, err);
    if (run->logged == NULL)
        return false;
    run->update.transaction = update_transaction(run->logged);
    for (size_t i = 0; i < run->control.database_count; i++)
        if (run->update.databases[i] != NULL &&
            !update_add(run->logged, run->update.databases[i], err))
            return false;
    return prefix_update_open(&run->update, &run->step->env, library, err) &&
           apply_updates(run, err) && prefix_update_finish(&run->update, run->fingerprint, err) &&
           update_commit(run->logged, COMMIT_END, NULL, run->fingerprint + FINISHED, err) &&
           update_finish(run->logged, err);
}

static bool update_prefixes(struct step *step, struct error *err)
{
    struct prefix_run run = {.step = step};
    struct library *library = library_open(&step->dds, &step->sink, err);
    bool ok = library != NULL && read_request(step, &run.request, err) &&
              frame_reader_open_dd(&run.reader, &step->dds, "DFSURWF3", &run.input, &UPDATES_FORMAT,
                                   err) &&
              sources_read(&run.sources, &run.control, &run.reader, &step->arena, err);
    run.fingerprint = ok ? sources_fingerprint(&run.sources) : 0;
    ok = ok && open_databases(&run, library, err) && update_databases(&run, library, err);
    update_close(run.logged);
    for (size_t i = 0; run.update.databases != NULL && i < run.control.database_count; i++)
        database_close(run.update.databases[i]);
    input_close(&run.input);
    if (ok) {
        json_number(&step->statistics, "updates", run.applied);
        step_say(step, MSG_RESOLUTION_NOTE, "NUMBER OF RECORDS PROCESSED IS %" PRIu64, run.applied);
    }
    /* The snaps are written after a failure too, since SNAP=STATUS is there to explain one. */
    struct error lost;
    if (!write_snaps(step, &run.request, &lost)) {
        step_report(step, &lost);
        step_raise(step, RC_ERROR);
    }
    return ok;
}

static const struct dd_spec DDS[] = {
    {"IMS", DD_INPUT, "directories of DBD source"},
    {"DFSURWF3", DD_INPUT, "the updates from dfsurg10"},
    {"(DD1)", DD_OUTPUT, "each data set of the loaded and the scanned databases"},
    {"SYSIN", DD_INPUT, "statements (optional)"},
    {"IEFRDER", DD_OUTPUT, "the log, with IEFRDER2 as a second copy (optional)"},
    {"SNAPDD", DD_OUTPUT, "the snaps (with SNAP)"},
    {0},
};

static const struct program DFSURGP0 = {
    .name = "dfsurgp0",
    .summary = "set the logical pointers and counters that dfsurg10 resolved",
    .title = "DATABASE PREFIX UPDATE",
    .function = "PU",
    .dds = DDS,
    .statements = "  CHKPT=YES|NO     commit at each checkpoint of DFSURWF3, not only at the end\n"
                  "  RSTRT=n          carry on after checkpoint n\n"
                  "  SNAP=n|STATUS    show update n, or one that fails, in SNAPDD\n",
    .return_codes = "0 updated, 8 failed",
    .example = "IMS_HOME=/srv/ims dfsurgp0 DFSURWF3=wf3",
    .failure_code = RC_ERROR,
    .run = update_prefixes,
};

int main(int argc, char **argv)
{
    return step_main(&DFSURGP0, argc, argv);
}
