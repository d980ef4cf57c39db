/*
 * DBFUMIN0, DEDB Initialization: formats areas, all of them or none.
 *
 * control.c reads which areas are wanted. target.c then prepares each one: it locks the files of
 * all its copies, decides whether they may be replaced, and chooses the size and the code page.
 * Only when every area has passed are the new files written, as shadows. One commit puts them all
 * in place, and for registered areas changes RECON too. report.c lists their geometry.
 *
 * IBM's return code tells in which stage the run failed, so each stage raises its own (target.h).
 */
#include "database/dedb/formatter.h"
#include "report.h"
#include "step/dedb/areas.h"

struct format_job {
    struct step *step;
    struct format_control control;
    const struct dbd *dbd;
    struct recon *recon; /* NULL without DBRC */
    struct target *targets;
    size_t count;
    struct publication publication;
};

static bool check_shadow(const struct format_job *job, struct error *err)
{
    if (job->control.says_shadow && job->recon != NULL)
        return fail(
            err, MSG_UNSUPPORTED,
            "SHADOW asks for shadow data sets, which serve an online alter, and RECON has none" HINT
            "to change an area, unload it with dfsurgu0 and reload it with dfsurgl0");
    if (job->control.says_shadow)
        step_say(job->step, MSG_IGNORED, "SHADOW is ignored without DBRC");
    return true;
}

static bool read_definition(struct format_job *job, struct error *err)
{
    struct dedb dedb;
    bool ok = dedb_open(job->step, job->control.database, &dedb, err) &&
              recon_find(&job->step->dbrc, &job->recon, err) && check_shadow(job, err);
    job->dbd = dedb.dbd;
    if (ok)
        return true;
    step_raise(job->step, RC_DEFINITION);
    return false;
}

/* In the DBD's order, so that two runs take their locks in the same order. */
static bool prepare_areas(struct format_job *job, struct error *err)
{
    const struct format_control *control = &job->control;
    for (size_t i = 0; i < control->area_count; i++)
        if (!dedb_find_area(job->dbd, control->areas[i].name, control->areas[i].place, NULL, err))
            return false;
    job->targets =
        arena_allocate(&job->step->arena,
                       (control->takes_all ? job->dbd->data_set_count : control->area_count) *
                           sizeof *job->targets,
                       err);
    if (job->targets == NULL)
        return false;
    for (size_t area = 0; area < job->dbd->data_set_count; area++) {
        if (!control_selects(control, job->dbd->data_sets[area].dd))
            continue;
        struct target *target = &job->targets[job->count++];
        if (!area_plan_definition(job->dbd, area, &target->definition, &target->layout, err)) {
            step_raise(job->step, RC_DEFINITION);
            return false;
        }
        if (!target_prepare(job->step, control, target, &job->publication, err))
            return false;
    }
    return true;
}

static bool record_areas(struct recon *recon, void *context, struct error *err)
{
    const struct format_job *job = context;
    for (size_t i = 0; i < job->count; i++)
        if (job->targets[i].is_registered && !target_record(recon, &job->targets[i], err))
            return false;
    return true;
}

static bool format_areas(struct format_job *job, struct error *err)
{
    bool ok = true;
    bool is_registered = false;
    for (const struct target *target = job->targets; ok && target < job->targets + job->count;
         target++) {
        ok = area_format(&job->step->env, &target->definition, &target->header, target->files,
                         target->copies.count, err);
        is_registered = is_registered || target->is_registered;
    }
    /* RECON is locked only once the files are durable. */
    ok = ok &&
         (is_registered ? publication_sync(&job->publication, err) &&
                              recon_update(job->recon, &job->publication, record_areas, job, err)
                        : publication_commit(&job->publication, err));
    if (!ok)
        step_raise(job->step, RC_FORMATTING);
    return ok;
}

static bool initialize(struct step *step, struct error *err)
{
    struct format_job job = {.step = step};
    bool ok = control_read(step, &job.control, err) && read_definition(&job, err) &&
              prepare_areas(&job, err) && format_areas(&job, err);
    if (ok)
        report_areas(step, job.targets, job.count);
    publication_close(&job.publication);
    for (size_t i = 0; i < job.count; i++)
        buffer_free(&job.targets[i].definition.structure);
    return ok;
}

static const struct dd_spec DDS[] = {
    {"IMS", DD_INPUT, "directories of DBD source"},
    {"CONTROL", DD_INPUT, "the statements (default: standard input)"},
    {"ACBLIB", DD_INPUT, "library(NAME), one way to name the DEDB (optional)"},
    {"(area)", DD_OUTPUT,
     "each area that RECON does not have; a registered one's files come from there"},
    {"SYSIN", DD_INPUT, "STAGING, which is ignored (optional)"},
    {"STEPCAT", DD_INPUT, "not used"},
    {0},
};

static const struct option_spec OPTIONS[] = {
    {"size", "SIZE", "of each area (default: its file's, else 16M for SDEPs on top of the DBD's)"},
    {"force", NULL, "format even an area that holds data, or that RECON has in service"},
    {0},
};

static const struct program DBFUMIN0 = {
    .name = "dbfumin0",
    .summary = "format the areas of a DEDB",
    .title = "DEDB INITIALIZATION",
    .operands = OPERANDS_OPTIONAL_NAME,
    .dds = DDS,
    .options = OPTIONS,
    .statements = "  ALL         every area; in column 1 of the first line\n"
                  "  AREA=name   one area; repeat it for more\n"
                  "  DBD=name    the DEDB, in place of NAME\n"
                  "  ACTIVE      the default\n"
                  "  SHADOW      refused under DBRC, and ignored without it\n",
    .return_codes =
        "0 formatted; else nothing is, because of: 4 the statements, 8 the DBD or RECON,\n  12 a "
        "data set, 16 a failed write or the command line. 20 SYSPRINT failed.\n  4 also if it is "
        "formatted, and old files are kept",
    .example = "echo ALL | dbfumin0 TOLLDB --size 64M",
    .failure_code = RC_PARAMETERS,
    .listing_failure_code = RC_SYSPRINT,
    .run = initialize,
};

int main(int argc, char **argv)
{
    return step_main(&DBFUMIN0, argc, argv);
}
