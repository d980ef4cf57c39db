/* imsreorg: the whole reorganization of a database in one step. */
#include "base/text.h"
#include "family.h"
#include "install.h"
#include "outlook.h"
#include "parts.h"
#include "products.h"
#include "redistribution.h"
#include "restructure.h"

#include <inttypes.h>

static bool uses_index(const struct dbd *dbd, const struct dbd *index)
{
    for (size_t code = 1; code <= dbd->code_count; code++)
        for (const struct dbd_lchild *lchild = dbd->by_code[code]->lchildren; lchild != NULL;
             lchild = lchild->next)
            if (dbd_has_name(index, lchild->child.database))
                return true;
    return false;
}

/* An index is rebuilt from its sources, so its name stands for their database. */
static bool find_database(struct job *job, struct error *err)
{
    struct step *step = job->step;
    const struct dbd *dbd = definition_require_dbd(&step->env, job->old_library, step->name, err);
    if (dbd == NULL || dbd->access != ACCESS_INDEX)
        return dbd != NULL &&
               parts_read(&step->env, job->old_library, step->name, &job->parts, err);
    const char *name = dbd_index_segment(dbd, step->name)->lchildren->child.database;
    if (!parts_read(&step->env, job->old_library, name, &job->parts, err))
        return false;
    if (step_option(step, "new-dbd") == NULL && !uses_index(job->parts.dbd, dbd))
        return fail(err, MSG_USAGE,
                    "%s has no LCHILD for the index %s, so nothing would rebuild it" HINT
                    "add the index to a copy of the DBD of %s, and give that to --new-dbd",
                    name, step->name, name);
    step_say(step, MSG_REORGANIZATION_NOTE, "%s is an index of %s, and is rebuilt with it",
             step->name, name);
    return true;
}

static bool choose_named(struct job *job, const char *option, const char *names, struct error *err)
{
    const struct part_list *parts = &job->parts;
    const bool is_for_areas = text_equal(option, "area");
    if (is_for_areas ? parts->dbd->access != ACCESS_DEDB : !dbd_is_master(parts->dbd))
        return fail(err, MSG_USAGE, "--%s is for a %s, and %s is none", option,
                    is_for_areas ? "DEDB" : "whole HALDB", parts->dbd->name);
    if (job->source_count > 0)
        return fail(err, MSG_USAGE, "--new-dbd changes all of %s, so --%s cannot narrow it",
                    parts->dbd->name, option);
    do {
        char name[2 * NAME_SIZE];
        const size_t length = strcspn(names, ",");
        size_t part = 0;
        text_copy(name, smaller(sizeof name, length + 1), names);
        while (part < parts->count && !text_alike(parts_name(parts, part), name))
            part++;
        if (part == parts->count)
            return fail(err, MSG_USAGE, "%s has no %s '%s' in use" HINT "name one such as %s",
                        parts->dbd->name, option, name, parts_name(parts, 0));
        job->is_chosen[part] = true;
        names += length;
    } while (*names++ == ',');
    return true;
}

static bool choose_parts(struct job *job, struct error *err)
{
    struct step *step = job->step;
    const bool is_whole =
        step_option(step, "partition") == NULL && step_option(step, "area") == NULL;
    job->is_chosen = arena_allocate(&step->arena, job->parts.count * sizeof(bool), err);
    if (job->is_chosen == NULL)
        return false;
    for (size_t part = 0; part < job->parts.count; part++)
        job->is_chosen[part] = is_whole;
    if (is_whole)
        parts_note_disabled(&job->parts);
    for (const struct option_value *option = step->options;
         option < step->options + step->option_count; option++)
        if (text_find_word("partition area", option->spec->name) >= 0 &&
            !choose_named(job, option->spec->name, option->text, err))
            return false;
    return job->source_count == 0 || job->parts.partitions.disabled_count == 0 ||
           fail(err, MSG_RESTRUCTURE_REFUSED,
                "a disabled partition of %s would not get the new structure" HINT
                "enable it, or delete it, with dspurx00",
                step->name);
}

static bool find_copy_directory(struct job *job, struct error *err)
{
    const struct dd *dd = NULL;
    if (!dd_find_real(&job->step->dds, "ICOUT", &dd, err) ||
        (dd != NULL && !dd_check_single(dd, err)))
        return false;
    if (dd == NULL)
        return step_option(job->step, "prune") == NULL ||
               fail(err, MSG_USAGE, "--prune goes with ICOUT");
    job->copy_directory = dd->values[0].path;
    return (job->copy_directory != NULL && path_is_directory(job->copy_directory)) ||
           fail(err, MSG_DD_VALUE,
                "%s is not a directory" HINT
                "make the directory that the image copies are to go in",
                dd->values[0].label);
}

static bool prepare(struct job *job, struct error *err)
{
    struct step *step = job->step;
    const bool is_conditional = step_option(step, "if-needed") != NULL;
    struct thresholds thresholds;
    if (!thresholds_read(step, &thresholds, err))
        return false;
    if (thresholds.are_given && !is_conditional)
        return fail(err, MSG_USAGE, "the thresholds go with --if-needed");
    if (is_conditional && step_option(step, "new-dbd") != NULL)
        return fail(err, MSG_USAGE,
                    "--new-dbd always needs a reorganization, so it cannot go with --if-needed");
    job->old_library = library_open(&step->dds, &step->sink, err);
    return job->old_library != NULL && find_copy_directory(job, err) && find_database(job, err) &&
           restructure_read(job, err) && choose_parts(job, err) && redistribution_plan(job, err) &&
           (job_is_divided(job) || family_plan(job, ROLE_REORGANIZED, err)) &&
           outlook_check(job, is_conditional ? &thresholds : NULL,
                         step_option(step, "dry-run") != NULL, err);
}

static bool has_work(const struct job *job)
{
    return step_option(job->step, "dry-run") == NULL &&
           memchr(job->is_chosen, true, job->parts.count) != NULL;
}

static void report(const struct job *job)
{
    struct step *step = job->step;
    json_text(&step->statistics, "database", job->parts.dbd->name);
    json_boolean(&step->statistics, "reorganized", has_work(job));
    json_number(&step->statistics, "segments", job->segments);
    for (const struct new_source *source = job->sources;
         has_work(job) && source < job->sources + job->source_count; source++)
        step_say(step, MSG_REORGANIZATION_NOTE, "IMS now has %s from %s%s", source->dbd->name,
                 source->file.path,
                 source->old != NULL ? ", and keeps the old source in its folder 'replaced'" : "");
    if (has_work(job))
        step_say(step, MSG_REORGANIZATION_NOTE,
                 "%s has been reorganized and checked: %" PRIu64 " segment%s", job->parts.dbd->name,
                 job->segments, plural(job->segments));
    else
        step_say(step, MSG_REORGANIZATION_NOTE, "%s is left as it is", job->parts.dbd->name);
}

static bool reorganize(struct step *step, struct error *err)
{
    struct formers formers = {0};
    struct job job = {.step = step, .formers = &formers};
    bool ok = prepare(&job, err);
    if (ok && has_work(&job))
        ok = (job.redistribution != NULL ? redistribution_run
              : job_is_divided(&job)     ? parts_reorganize
                                         : family_reorganize)(&job, err) &&
             install_sources(&job, err) && products_publish(&job, err);
    if (ok)
        report(&job);
    else
        restructure_explain(&job, err);
    redistribution_close(job.redistribution);
    restructure_close(&job);
    products_close(&job);
    return ok;
}

static const struct dd_spec DDS[] = {
    {"IMS", DD_INPUT, "directories of DBD source"},
    {"(DD1)", DD_OUTPUT, "each data set of the database, its indexes and its related databases"},
    {"ICOUT", DD_OUTPUT, "a directory for image copies of all new data sets (optional)"},
    {"STEPLIB", DD_INPUT, "directories of exit routines (optional)"},
    {"SORTWKnn", DD_INPUT, "directories for the sorts' work files (optional)"},
    {0},
};

static const struct option_spec OPTIONS[] = {
    {"new-dbd", "SOURCE",
     "restructure by this DBD, which then replaces the one in IMS; may be repeated"},
    {"partition", "NAME,...", "only these partitions of a HALDB"},
    {"area", "NAME,...", "only these areas of a DEDB"},
    {"if-needed", NULL, "only what is past a threshold"},
    THRESHOLD_OPTIONS,
    {"dry-run", NULL, "print the plan and the disk space needed, and change nothing"},
    {"prune", NULL, "delete the files of the copies that GENMAX and RECOVPD retire"},
    {0},
};

static const struct program IMSREORG = {
    .name = "imsreorg",
    .summary = "reorganize a database, with its relationships and indexes, in one step",
    .operands = OPERANDS_NAME,
    .dds = DDS,
    .options = OPTIONS,
    .return_codes = "0 reorganized or not needed, 4 with a warning, 16 failed",
    .example = "imsreorg LIBRARY --if-needed ICOUT=backup --quiet",
    .failure_code = RC_SEVERE,
    .run = reorganize,
};

int main(int argc, char **argv)
{
    return step_main(&IMSREORG, argc, argv);
}
