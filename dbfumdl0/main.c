/*
 * DBFUMDL0, DEDB Sequential Dependent Delete: frees the oldest SDEPs of areas.
 *
 * A delete always starts at the oldest live SDEP, so a request has only a stop (fastpath/bounds.h).
 * No segment is rewritten: the logical begin in the area's header moves past the range, and
 * pointers to anything before it then count as null (store/dedb/sdep.h). The requests are applied
 * in order, each to what the previous one left, and one commit covers them all.
 */
#include "base/text.h"
#include "step/dedb/sdep_report.h"

#include <inttypes.h>

struct delete_options {
    struct bounds bounds;

    /* What came of the request. */
    uint64_t unscanned; /* deleted segments that no recorded scan had delivered */
    struct header after;
};

static const struct command_spec COMMANDS[] = {
    {"LASTSCAN", COMMAND_BARE, bound_read_last_scan, BOUND_STOP},
    {"DLETSETCC", COMMAND_BARE, command_ignore, 0},
    {0},
};

static const struct dedb_utility DELETE_UTILITY = {
    .types = DELETE_TYPES,
    .commands = COMMANDS,
    .shared_commands = STOP_COMMANDS,
    .options_size = sizeof(struct delete_options),
    .least_buffers = 7,
    .check = sdep_job_check,
};

/* Changes only the header in memory. A request that fails is undone, since SCANRUN may go on. */
static bool delete_range(struct step *step, const struct area_request *request, void *context,
                         struct error *err)
{
    struct sdep_job *job = context;
    struct delete_options *options = request->options;
    const struct sdep_task *task = sdep_job_add(job, request, RANGE_TO_DELETE, err);
    struct sdep undelivered;
    if (task == NULL)
        return false;
    struct store *store = &task->area->store;
    (void)step;
    if (!sdep_seek(store, task->before.area.scanned, &undelivered, err) ||
        !sdep_delete_before(store, &task->range.end, err)) {
        job->task_count--;
        store_data_set(store, 0)->header = task->before;
        return false;
    }
    options->unscanned =
        task->range.end.serial - smaller(undelivered.serial, task->range.end.serial);
    options->after = *store_header(store);
    return true;
}

static void report_request(struct step *step, const struct sdep_task *task)
{
    const struct delete_options *options = task->request->options;
    report_range(step, task, "deleted");
    report_figure(step, "SDEP CIS FREED", "cis_freed",
                  sdep_used(&task->before) - sdep_used(&options->after));
    json_number(&step->statistics, "unscanned", options->unscanned);
    report_sdep_part(step, &options->after);
    if (options->unscanned > 0)
        step_say(step, MSG_SDEP_UNSCANNED,
                 "no recorded scan had delivered %" PRIu64
                 " of the segments deleted from area %s" HINT
                 "LASTSCAN deletes only what has been delivered",
                 options->unscanned, task->request->area);
    if (options->bounds.is_by_position && options->bounds.sides[BOUND_STOP].kind == BOUND_NONE)
        step_say(step, MSG_SDEP_PART_EMPTIED, "THE SDEP PART OF AREA %s IS NOW EMPTY",
                 task->request->area);
}

static void report_delete(struct step *step, const struct sdep_job *job)
{
    uint64_t segments = 0;
    json_text(&step->statistics, "database", job->dedb.dbd->name);
    json_begin_array(&step->statistics, "requests");
    for (size_t i = 0; i < job->task_count; i++) {
        report_request(step, &job->tasks[i]);
        segments += range_count(&job->tasks[i].range);
    }
    json_end(&step->statistics);
    json_number(&step->statistics, "deleted", segments);
    listing_print(&step->listing, "\n");
    step_say(step, MSG_SDEPS_DONE, "%" PRIu64 " segment%s deleted", segments, plural(segments));
}

static bool delete_from_areas(struct step *step, struct error *err)
{
    struct sdep_job job = {0};
    bool ok = sdep_job_read(step, &DELETE_UTILITY, &job, err) &&
              sdep_job_begin_update(&job, UPDATE_SEGMENTS, err) &&
              sdep_job_plan(&job, delete_range, err) &&
              update_commit(job.update, COMMIT_END, NULL, 0, err);
    if (ok)
        report_delete(step, &job);
    ok = ok && update_finish(job.update, err);
    sdep_job_close(&job);
    return ok;
}

static const struct dd_spec DDS[] = {
    {"IMS", DD_INPUT, "directories of DBD source"},
    {"SYSIN", DD_INPUT, "commands"},
    {"STEPLIB", DD_INPUT, "directories with the randomizer, for STOPROOT"},
    {"IEFRDER", DD_OUTPUT, "the log"},
    {"IEFRDER2", DD_OUTPUT, "a second copy of the log"},
    {0},
};

static const struct program DBFUMDL0 = {
    .name = "dbfumdl0",
    .summary = "delete the oldest sequential dependents of DEDB areas",
    .title = "DEDB SEQUENTIAL DEPENDENT DELETE",
    .operands = OPERANDS_NAME,
    .dds = DDS,
    .statements =
        "  TYPE DELETE          once, first\n"
        "  AREA name            starts a request; by itself, for ALL SDEPs, scanned or not\n"
        "  LASTSCAN             delete just what dbfumsc0 has delivered\n"
        "  STOPRBA X'cycle and RBA'\n"
        "  STOPROOT C'key'      that root's newest SDEP, or the newest with\n"
        "  STOPSEQ FIELD=name,OP='=',VALUE=C'value'\n"
        "  STOPTIME C'YYYY.DDD HH:MM:SS +hh:mm'\n"
        "  STOPHEXT X'store clock'\n"
        "  EXCLUDE              keep the segment at the stop\n"
        "  V5COMP               a stop at a CI's boundary keeps that whole CI\n"
        "  ERRORACTION STOP|ABEND|SCAN|SCANRUN\n"
        "  GO                   ends a request, before the next AREA\n"
        "  Without effect: BUFNO QUITCI NSQCI DLETSETCC ALLFMNEW\n",
    .return_codes = "0 deleted, 4 despite a faulty copy, 8 failed",
    .example = "printf 'TYPE DELETE\\nAREA TOLLN1\\nLASTSCAN\\n' | dbfumdl0 TOLLDB",
    .failure_code = RC_ERROR,
    .run = delete_from_areas,
};

int main(int argc, char **argv)
{
    return step_main(&DBFUMDL0, argc, argv);
}
