/*
 * imsreorg: the whole reorganization of a database in one step.
 *
 * The library does the work (reorg/rewrite/reorganization.h). This file turns the options into
 * calls of it. Between the plan and the run, preflight.c drops the parts that --if-needed spares,
 * and checks that there is room; a dry run ends there. report.c says what has been done.
 */
#include "base/text.h"
#include "preflight.h"
#include "reorg/rewrite/new_dbds.h"
#include "reorg/rewrite/new_files.h"
#include "report.h"
#include "schema/dbd_compile.h"
#include "step/reports/sources.h"

#include <stdlib.h>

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
static bool open_named(struct step *step, struct library *library, struct reorganization *job,
                       struct error *err)
{
    const struct dbd *dbd = definition_require_dbd(&step->env, library, step->name, err);
    if (dbd == NULL || dbd->access != ACCESS_INDEX)
        return dbd != NULL && reorganization_open(job, &step->env, library, step->name, err);
    const char *name = dbd_index_segment(dbd, step->name)->lchildren->child.database;
    if (!reorganization_open(job, &step->env, library, name, err))
        return false;
    if (step_option(step, "new-dbd") == NULL && !uses_index(job->rewrite.parts.dbd, dbd))
        return fail(err, MSG_USAGE,
                    "%s has no LCHILD for the index %s, so nothing would rebuild it" HINT
                    "add the index to a copy of the DBD of %s, and give that to --new-dbd",
                    name, step->name, name);
    step_say(step, MSG_REORGANIZATION_NOTE, "%s is an index of %s, and is rebuilt with it",
             step->name, name);
    return true;
}

static bool add_new_dbd(struct step *step, struct rewrite *rewrite, const char *text,
                        struct error *err)
{
    struct dd_value file;
    struct diagnostics *diagnostics = diagnostics_open_file(step, text, &file, err);
    if (diagnostics == NULL)
        return false;
    const struct dbd *dbd = dbd_compile(&step->dds, &step->sink, &file, diagnostics);
    const bool is_compiled = diagnostics_check(diagnostics, err);
    free(diagnostics);
    return is_compiled && new_dbds_add(rewrite, &file, dbd, err) &&
           ((file.kind == DD_PATH && !publication_is_direct(file.path)) ||
            fail(err, MSG_USAGE, "--new-dbd takes a file, not %s", text));
}

static bool read_new_dbds(struct step *step, struct rewrite *rewrite, struct error *err)
{
    for (size_t i = 0; i < step->option_count; i++)
        if (text_equal(step->options[i].spec->name, "new-dbd") &&
            !add_new_dbd(step, rewrite, step->options[i].text, err))
            return false;
    return new_dbds_check(rewrite, err);
}

/* `option` is "partition" or "area", and `names` is its list. */
static bool choose_named(struct reorganization *job, const char *option, const char *names,
                         struct error *err)
{
    const struct part_list *parts = &job->rewrite.parts;
    if (!parts->is_divided || !text_equal(option, organization_of(parts->dbd)->part_noun))
        return fail(err, MSG_USAGE, "--%s is for a %s, and %s is none", option,
                    text_equal(option, "area") ? "DEDB" : "whole HALDB", parts->dbd->name);
    if (job->rewrite.new_dbd_count > 0)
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

static bool is_whole(const struct step *step)
{
    return step_option(step, "partition") == NULL && step_option(step, "area") == NULL;
}

static bool choose_parts(const struct step *step, struct reorganization *job, struct error *err)
{
    if (is_whole(step)) {
        parts_note_disabled(&job->rewrite.parts);
        return true;
    }
    memset(job->is_chosen, false, job->rewrite.parts.count * sizeof(bool));
    for (const struct option_value *option = step->options;
         option < step->options + step->option_count; option++)
        if (text_find_word("partition area", option->spec->name) >= 0 &&
            !choose_named(job, option->spec->name, option->text, err))
            return false;
    return true;
}

static bool find_copy_directory(struct step *step, const char **directory, struct error *err)
{
    const struct dd *dd = NULL;
    if (!dd_find_real(&step->dds, "ICOUT", &dd, err) || (dd != NULL && !dd_check_single(dd, err)))
        return false;
    if (dd == NULL)
        return step_option(step, "prune") == NULL ||
               fail(err, MSG_USAGE, "--prune goes with ICOUT");
    *directory = dd->values[0].path;
    return (*directory != NULL && path_is_directory(*directory)) ||
           fail(err, MSG_DD_VALUE,
                "%s is not a directory" HINT
                "make the directory that the image copies are to go in",
                dd->values[0].label);
}

static bool prepare(struct step *step, struct reorganization *job, struct error *err)
{
    const bool is_conditional = step_option(step, "if-needed") != NULL;
    const struct redistribution_options moves = {.spares_sound_index = is_conditional,
                                                 .skips_lost_partitions =
                                                     step_option(step, "force") != NULL};
    struct thresholds thresholds;
    if (!thresholds_read(step, &thresholds, err))
        return false;
    if (thresholds.are_given && !is_conditional)
        return fail(err, MSG_USAGE, "the thresholds go with --if-needed");
    if (is_conditional && step_option(step, "new-dbd") != NULL)
        return fail(err, MSG_USAGE,
                    "--new-dbd always needs a reorganization, so it cannot go with --if-needed");
    struct library *library = library_open(&step->dds, &step->sink, err);
    return library != NULL && find_copy_directory(step, &job->rewrite.copy_directory, err) &&
           open_named(step, library, job, err) && read_new_dbds(step, &job->rewrite, err) &&
           choose_parts(step, job, err) &&
           reorganization_plan(job, is_whole(step) ? &moves : NULL, err) &&
           preflight_check(step, job, is_conditional ? &thresholds : NULL,
                           step_option(step, "dry-run") != NULL, err);
}

static bool run(struct step *step, struct reorganization *job, struct error *err)
{
    const bool has_work = step_option(step, "dry-run") == NULL &&
                          memchr(job->is_chosen, true, job->rewrite.parts.count) != NULL;
    if (has_work) {
        if (!reorganization_run(job, err))
            return false;
        report_new_files(step, &job->rewrite);
        new_files_retire_copies(&job->rewrite, step_option(step, "prune") != NULL);
    }
    report_outcome(step, &job->rewrite, has_work);
    return true;
}

static bool reorganize(struct step *step, struct error *err)
{
    struct reorganization job = {0};
    const bool ok = prepare(step, &job, err) && run(step, &job, err);
    if (!ok)
        new_dbds_explain(&job.rewrite, err);
    reorganization_close(&job);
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
