/*
 * DBFUMSC0, DEDB Sequential Dependent Scan: copies SDEPs to a sequential file, oldest first.
 *
 * commands.c reads the requests, and each is resolved to a range (step/dedb/sdep_job.h). copy.c
 * writes the ranges to SCANCOPY, and old_scan.c protects the file that SCANCOPY replaces.
 *
 * A scan also records in each area how far its SDEPs have been delivered, and dbfumdl0's LASTSCAN
 * deletes up to that point. So there are two commits, in this order: SCANCOPY is published, and
 * then the stop points are recorded. A crash between them can make a later job deliver segments
 * twice, but never delete segments that were not delivered.
 */
#include "base/text.h"
#include "commands.h"
#include "copy.h"
#include "old_scan.h"
#include "step/dedb/sdep_report.h"

#include <inttypes.h>

struct scan_result {
    struct copy_counts counts;
    bool is_recorded; /* as the stop point for LASTSCAN */
};

struct scan {
    struct sdep_job job;
    struct publication publication;
    struct record_writer writer;
    const struct file *copy;
    struct scan_result *results; /* one for each task */
};

/* No SDEP is ever in doubt here, so a job that expects SCANIDT gets an empty one. */
static bool create_in_doubt(struct step *step, struct scan *scan, struct error *err)
{
    const struct dd *dd = NULL;
    bool is_wanted = false;
    for (size_t i = 0; i < scan->job.requests.count; i++)
        is_wanted = is_wanted ||
                    ((const struct scan_options *)scan->job.requests.list[i].options)->has_indoubt;
    return dd_find_real(&step->dds, "SCANIDT", &dd, err) &&
           (dd == NULL || !is_wanted ||
            dd_create(&step->dds, dd, SHADOW_SEQUENTIAL, &scan->publication, err) != NULL);
}

/*
 * Only a regular file is known to keep what is written to it. So a scan to a pipe or a device
 * records no stop point, and opens its areas only for reading.
 */
static bool create_outputs(struct step *step, struct scan *scan, struct error *err)
{
    struct file_status status;
    scan->copy = dd_create_required(&step->dds, "SCANCOPY", &scan->publication, err);
    if (scan->copy == NULL || !create_in_doubt(step, scan, err))
        return false;
    return !file_get_status(scan->copy, &status) || !status.is_regular ||
           sdep_job_begin_update(&scan->job, UPDATE_MAINTENANCE, err);
}

static bool plan_request(struct step *step, const struct area_request *request, void *context,
                         struct error *err)
{
    (void)step;
    return sdep_job_add(context, request, RANGE_TO_SCAN, err) != NULL;
}

static bool deliver(struct step *step, struct scan *scan, struct error *err)
{
    const struct sdep_job *job = &scan->job;
    const struct writer_plan plan = {.file = scan->copy,
                                     .chunk_size = writer_chunk_size(step->env.memory, 1)};
    scan->results = arena_allocate(&step->arena, job->task_count * sizeof *scan->results, err);
    if (scan->results == NULL || !output_open(&scan->writer.output, &plan, err))
        return false;
    for (size_t i = 0; i < job->task_count; i++)
        if (!copy_range(step, &job->tasks[i], &scan->writer, &scan->results[i].counts, err))
            return false;
    return record_flush(&scan->writer, err) &&
           old_scan_protect(job, &scan->publication, scan->copy, err) &&
           publication_commit(&scan->publication, err);
}

/* Comes after SCANCOPY is durable, so that LASTSCAN can never delete what was not delivered. */
static bool record_stops(struct scan *scan, struct error *err)
{
    const struct sdep_job *job = &scan->job;
    bool ok = true;
    if (job->update == NULL)
        return true;
    for (size_t i = 0; ok && i < job->task_count; i++) {
        const struct sdep_task *task = &job->tasks[i];
        ok = sdep_note_scan(&task->area->store, task->range.first.position,
                            task->range.end.position, &scan->results[i].is_recorded, err);
    }
    if (ok && update_commit(job->update, COMMIT_END, NULL, 0, err))
        return true;
    error_set_hint(err, "SCANCOPY is complete, but LASTSCAN may not know of it; remove the cause "
                        "and scan again, which delivers the same segments");
    return false;
}

static void report_scan(struct step *step, const struct scan *scan)
{
    uint64_t segments = 0;
    uint64_t records = 0;
    json_text(&step->statistics, "database", scan->job.dedb.dbd->name);
    json_begin_array(&step->statistics, "requests");
    for (size_t i = 0; i < scan->job.task_count; i++) {
        const struct sdep_task *task = &scan->job.tasks[i];
        const struct scan_result *result = &scan->results[i];
        report_range(step, task, "scanned");
        report_figure(step, "RECORDS WRITTEN", "records", result->counts.records);
        report_figure(step, "BYTES OF DATA WRITTEN", "bytes", result->counts.bytes);
        json_boolean(&step->statistics, "recorded", result->is_recorded);
        report_sdep_part(step, &task->before);
        if (!result->is_recorded && scan->job.update != NULL)
            step_say(step, MSG_SCAN_NOT_RECORDED,
                     "LASTSCAN stays where it was in area %s: segments before this range have not "
                     "been delivered",
                     task->request->area);
        segments += range_count(&task->range);
        records += result->counts.records;
    }
    json_end(&step->statistics);
    json_number(&step->statistics, "scanned", segments);
    json_number(&step->statistics, "records", records);
    listing_print(&step->listing, "\n");
    if (scan->job.update == NULL)
        step_say(step, MSG_SCAN_NOT_RECORDED,
                 "LASTSCAN stays where it was: %s is not a file, so the segments are not known to "
                 "be safe",
                 scan->copy->label);
    step_say(step, MSG_SDEPS_DONE, "%" PRIu64 " segment%s scanned; %s has %" PRIu64 " record%s",
             segments, plural(segments), scan->copy->label, records, plural(records));
}

static bool scan_areas(struct step *step, struct error *err)
{
    struct scan scan = {0};
    bool ok = dd_require(&step->dds, "SCANCOPY", err) != NULL &&
              sdep_job_read(step, &SCAN_UTILITY, &scan.job, err) &&
              create_outputs(step, &scan, err) && sdep_job_plan(&scan.job, plan_request, err) &&
              deliver(step, &scan, err) && record_stops(&scan, err);
    if (ok)
        report_scan(step, &scan);
    ok = ok && (scan.job.update == NULL || update_finish(scan.job.update, err));
    output_close(&scan.writer.output);
    publication_close(&scan.publication);
    sdep_job_close(&scan.job);
    return ok;
}

static const struct dd_spec DDS[] = {
    {"IMS", DD_INPUT, "directories of DBD source"},
    {"SYSIN", DD_INPUT, "commands"},
    {"SCANCOPY", DD_OUTPUT, "the segments, oldest first, each after an RDW"},
    {"SCANIDT", DD_OUTPUT, "with INDOUBT, the segments in doubt: always none"},
    {"STEPLIB", DD_INPUT, "directories with the exit and the randomizer"},
    {"IEFRDER", DD_OUTPUT, "the log of the stop point"},
    {"IEFRDER2", DD_OUTPUT, "a second copy of the log"},
    {0},
};

static const struct program DBFUMSC0 = {
    .name = "dbfumsc0",
    .summary = "copy the sequential dependents of DEDB areas to a file",
    .title = "DEDB SEQUENTIAL DEPENDENT SCAN",
    .operands = OPERANDS_NAME,
    .dds = DDS,
    .statements =
        "  TYPE SCAN                      once, first\n"
        "  AREA name                      starts a request; by itself, for all SDEPs\n"
        "  STARTRBA, STOPRBA X'cycle and RBA'\n"
        "  STARTROOT, STOPROOT C'key'     that root's newest SDEP, or the newest with\n"
        "  STARTSEQ, STOPSEQ FIELD=name,OP='=',VALUE=C'value'\n"
        "  STARTIME, STOPTIME C'YYYY.DDD HH:MM:SS +hh:mm'\n"
        "  STARTHEXT, STOPHEXT X'store clock'\n"
        "  EXCLUDE                        leave out the segment at the stop\n"
        "  V5COMP                         a stop at a CI's boundary leaves out that CI\n"
        "  EXIT name                      pass each segment through name.so in STEPLIB\n"
        "  ERRORACTION STOP|ABEND|SCAN|SCANRUN\n"
        "  GO                             ends a request, before the next AREA\n"
        "  Without effect: BUFNO NOSORT SORTSETUP EXPANDSEG INDOUBT QUITCI NSQCI ALLFMNEW\n",
    .return_codes = "0 scanned, 4 with a faulty copy or a kept file, 8 failed",
    .example = "printf 'TYPE SCAN\\nAREA TOLLN1\\n' | dbfumsc0 TOLLDB SCANCOPY=today.dat",
    .failure_code = RC_ERROR,
    .scan_output = "SCANCOPY",
    .run = scan_areas,
};

int main(int argc, char **argv)
{
    return step_main(&DBFUMSC0, argc, argv);
}
