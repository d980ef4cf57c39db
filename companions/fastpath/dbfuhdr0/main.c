/*
 * DBFUHDR0, High-Speed DEDB Direct Reorganization: reorganizes areas in place.
 *
 * A unit of work, or UOW, is a group of CIs whose roots and direct dependents can be placed afresh
 * without touching another UOW (store/dedb/unit.h). units.c does so for each UOW of a request's
 * range, and commits as it goes, so a run that stops leaves a sound area of which some UOWs are
 * reorganized. shunting.c reads INDD, and report.c prints IBM's statistics. SDEPs are not moved.
 */
#include "report.h"
#include "shunting.h"
#include "step/dedb/areas.h"
#include "step/dedb/request.h"
#include "store/dedb/area.h"
#include "text/operands.h"

#include <inttypes.h>

enum setting { START_UNIT, STOP_UNIT, FAILURE_LIMIT, SETTING_COUNT };
enum { DEFAULT_FAILURE_LIMIT = 5, HIGHEST_FAILURE_LIMIT = 999 };

struct numeric_setting {
    bool is_given;
    uint32_t value;
    struct place place;
};

struct reorganization_job {
    struct dedb dedb;
    struct area_requests requests;
    const struct shunted_types *shunted;
    struct update *update;
    struct database **areas; /* in the DBD's order; they stay open as long as the update */
    bool is_broken;          /* the update can only be closed, so no further request may run */
};

static bool read_number(const struct command *command, void *context, struct error *err)
{
    struct numeric_setting *number = (struct numeric_setting *)context + command->spec->code;
    if (number->is_given)
        return fail_at(err, command->place, MSG_SYNTAX,
                       "this request already has %s" HINT
                       "end each range with GO, and name the area again",
                       command->name);
    *number = (struct numeric_setting){.is_given = true, .place = command->place};
    return command_number(command, 0,
                          command->spec->code == FAILURE_LIMIT ? HIGHEST_FAILURE_LIMIT : INT32_MAX,
                          &number->value, err);
}

static bool read_storage_choice(const struct command *command, void *context, struct error *err)
{
    int unused = 0;
    (void)context;
    return value_choice(command_value(command), command->name, "Y YES N NO", &unused, err);
}

static const struct command_spec COMMANDS[] = {
    {"STARTUOW", COMMAND_VALUE, read_number, START_UNIT},
    {"STOPUOW", COMMAND_VALUE, read_number, STOP_UNIT},
    {"STOPAFTERFAIL#", COMMAND_VALUE, read_number, FAILURE_LIMIT},
    {"FPBP64U", COMMAND_VALUE, read_storage_choice, 0},
    {0},
};

/* Checks a request's range of UOWs against its area, and fills in the defaults. */
static bool check_request(struct step *step, const struct area_request *request, void *context,
                          struct error *err)
{
    const struct dbd *dbd = ((const struct reorganization_job *)context)->dedb.dbd;
    struct numeric_setting *settings = request->options;
    size_t area = 0;
    (void)step;
    if (!dedb_find_area(dbd, request->area, request->place, &area, err))
        return false;
    const struct area_header shape = layout_area_shape(&dbd->data_sets[area]);
    uint32_t last = area_unit_count(&shape) - 1;
    if (!settings[STOP_UNIT].is_given)
        settings[STOP_UNIT].value = last;
    if (!settings[FAILURE_LIMIT].is_given)
        settings[FAILURE_LIMIT].value = DEFAULT_FAILURE_LIMIT;
    for (size_t bound = START_UNIT; bound <= STOP_UNIT; bound++)
        if (settings[bound].value > last)
            return fail_at(err, settings[bound].place, MSG_UNIT_RANGE,
                           "area %s has no UOW %" PRIu32 HINT "its UOWs are 0 to %" PRIu32,
                           request->area, settings[bound].value, last);
    if (settings[STOP_UNIT].value < settings[START_UNIT].value)
        return fail_at(err, settings[STOP_UNIT].place, MSG_UNIT_RANGE,
                       "STOPUOW %" PRIu32 " is before STARTUOW %" PRIu32 HINT
                       "give the lower one as STARTUOW",
                       settings[STOP_UNIT].value, settings[START_UNIT].value);
    return true;
}

static bool open_area(struct step *step, struct reorganization_job *job, size_t number,
                      struct error *err)
{
    const struct dbd *dbd = job->dedb.dbd;
    const uint64_t cache =
        smaller(step->env.memory / 8, 32 * MIB) / smaller(job->requests.count, dbd->data_set_count);
    struct database *area =
        dedb_open_area(&step->env, &job->dedb, number, USE_REORGANIZATION, cache, err);
    if (area == NULL || !database_open_randomizer(area, err)) {
        database_close(area);
        return false;
    }
    job->areas[number] = area;
    job->is_broken = !update_add(job->update, area, err);
    return !job->is_broken;
}

static bool run_request(struct step *step, const struct area_request *request, void *context,
                        struct error *err)
{
    struct reorganization_job *job = context;
    const struct numeric_setting *settings = request->options;
    size_t number = 0;
    if (job->is_broken)
        return fail(err, MSG_REQUESTS_DROPPED,
                    "area %s is not reorganized, because of the failure before" HINT
                    "run the step again",
                    request->area);
    if (!dedb_find_area(job->dedb.dbd, request->area, request->place, &number, err) ||
        (job->areas[number] == NULL && !open_area(step, job, number, err)))
        return false;
    job->areas[number]->store.shunted = job->shunted[number].by_code;
    struct unit_run run = {.area = job->areas[number],
                           .update = job->update,
                           .first = settings[START_UNIT].value,
                           .last = settings[STOP_UNIT].value,
                           .failure_limit = settings[FAILURE_LIMIT].value};
    bool ok = units_reorganize(&run, err);
    job->is_broken = run.is_broken;
    if (!run.is_broken)
        report_reorganization(step, &run);
    if (!ok && run.next <= run.last)
        step_say(step, MSG_AREA_NOTE,
                 "area %s is whole; STARTUOW %" PRIu32 " goes on from where this run stops",
                 request->area, run.next);
    return ok;
}

static const struct dedb_utility UTILITY = {.types = REORGANIZATION_TYPES,
                                            .commands = COMMANDS,
                                            .options_size =
                                                SETTING_COUNT * sizeof(struct numeric_setting),
                                            .least_buffers = 1,
                                            .ignores_restart = true,
                                            .check = check_request};

static bool prepare(struct step *step, struct reorganization_job *job, struct error *err)
{
    if (!dedb_open(step, step->name, &job->dedb, err) ||
        !requests_read(step, &UTILITY, job, &job->requests, err))
        return false;
    job->shunted = shunting_read(step, job->dedb.dbd, err);
    job->areas =
        job->shunted != NULL
            ? arena_allocate(&step->arena,
                             job->dedb.dbd->data_set_count * sizeof(struct database *), err)
            : NULL;
    job->update = job->areas != NULL ? update_open(&step->env, "DBFUHDR0", UPDATE_MAINTENANCE,
                                                   step->env.memory / 2, err)
                                     : NULL;
    json_text(&step->statistics, "database", job->dedb.dbd->name);
    json_begin_array(&step->statistics, "areas");
    return job->update != NULL;
}

static bool reorganize(struct step *step, struct error *err)
{
    struct reorganization_job job = {0};
    bool ok = prepare(step, &job, err) &&
              requests_run(step, &job.requests, run_request, &job, err) &&
              (job.is_broken || update_finish(job.update, err));
    update_close(job.update);
    for (size_t i = 0; job.areas != NULL && i < job.dedb.dbd->data_set_count; i++)
        database_close(job.areas[i]);
    if (ok && step->return_code == RC_OK)
        step_say(step, MSG_UTILITY_DONE, "UTILITY EXECUTED AS REQUESTED");
    return ok;
}

static const struct dd_spec DDS[] = {
    {"IMS", DD_INPUT, "directories of DBD source"},
    {"SYSIN", DD_INPUT, "the commands (default: standard input)"},
    {"INDD", DD_INPUT, "cards that name segment types to shunt (optional)"},
    {"(area)", DD_OUTPUT, "each area that RECON does not have"},
    {"IEFRDER", DD_OUTPUT, "the log (default: beside RECON1, if the area is recoverable)"},
    {"STEPLIB", DD_INPUT, "directories that hold the site's randomizer, if it has one"},
    {0},
};

static const struct program DBFUHDR0 = {
    .name = "dbfuhdr0",
    .summary = "reorganize DEDB areas in place",
    .title = "IMS/FP DEDB UTILITY",
    .operands = OPERANDS_NAME,
    .dds = DDS,
    .statements =
        "  TYPE REORG        first, once\n"
        "  AREA name         the area; again after each GO\n"
        "  STARTUOW n        the first UOW, counted from 0\n"
        "  STOPUOW n         the last UOW\n"
        "  STOPAFTERFAIL# n  how many UOWs that do not fit in memory end the run (default 5)\n"
        "  GO                ends a request\n"
        "  ERRORACTION STOP|ABEND|SCAN|SCANRUN, BUFNO n, FPBP64U Y|N\n",
    .return_codes = "0 done, 2 done but for INDD, 4 some UOWs are left as they were, 8 failed",
    .example = "printf 'TYPE REORG\\nAREA TOLLN1\\n' | dbfuhdr0 TOLLDB",
    .failure_code = RC_ERROR,
    .listing_failure_code = RC_WARNING,
    .run = reorganize,
};

int main(int argc, char **argv)
{
    return step_main(&DBFUHDR0, argc, argv);
}
