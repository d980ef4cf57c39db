#include "job.h"

#include "allocation.h"
#include "base/text.h"
#include "condition.h"
#include "expansion.h"
#include "programs.h"

#include <inttypes.h>
#include <string.h>

bool item_keep_problem(struct parser *parser, struct item *item, struct place place)
{
    if (parser->err->id != MSG_JCL_UNTRANSLATED)
        return false;
    if (item->problem != NULL)
        return true;
    if (item->kind == ITEM_STEP)
        error_locate(parser->err, "step %s", item->step.label);
    error_locate(parser->err, "%s, line %" PRIu32, place.source, place.line);
    struct error *problem = arena_allocate(parser->arena, sizeof *problem, parser->err);
    if (problem != NULL)
        *problem = *parser->err;
    item->problem = problem;
    return problem != NULL;
}

static bool is_named_in_job(const struct job_step *step, const char *name, const char **label)
{
    *label = step->label;
    if (step->caller == NULL)
        return text_equal(step->name, name) ||
               (step->stands_for_procedure && text_starts_with(name, step->name) &&
                name[strlen(step->name)] == '.');
    if (text_equal(step->caller_name, name)) {
        *label = step->caller;
        return true;
    }
    size_t length = strlen(step->caller_name);
    return text_starts_with(name, step->caller_name) && name[length] == '.' &&
           text_equal(name + length + 1, step->name);
}

const struct item *job_find_step(const struct job *job, const struct item *from, const char *name,
                                 bool prefers_job, const char **label)
{
    for (int pass = 0; pass < 2 && name[0] != '\0'; pass++) {
        for (const struct item *item = from; item > job->items;) {
            const struct job_step *step = &(--item)->step;
            if (item->kind != ITEM_STEP)
                continue;
            *label = step->label;
            if ((pass == 0) == prefers_job
                    ? is_named_in_job(step, name, label)
                    : step->caller != NULL && step->caller == from->step.caller &&
                          text_equal(step->name, name))
                return item;
        }
    }
    return NULL;
}

size_t step_find_dd(const struct job_step *step, const char *dd)
{
    size_t at = 0;
    while (at < step->allocation_count && !text_equal(step->allocations[at].dd, dd))
        at++;
    return at;
}

static bool interpret_step(struct parser *parser, struct item *item)
{
    struct place place = item->place;
    const char *cond = parameters_find(&item->step.parameters, "COND");
    if (cond != NULL && !condition_read_cond(parser, item, cond, &item->condition)) {
        /* Without its whole condition, the step must be reached in any case. */
        item->condition = (struct condition){.after_abend = ABEND_EVEN};
        return item_keep_problem(parser, item, place);
    }
    if (item->problem != NULL)
        return true;
    /* Later steps may refer to the DDs even of a program that we lack. */
    if (!program_choose(parser, &item->step) && !item_keep_problem(parser, item, place))
        return false;
    return (allocations_read(parser, item, &place) &&
            (item->problem != NULL || program_read_input(parser, &item->step, &place))) ||
           item_keep_problem(parser, item, place);
}

static bool apply_restart(struct parser *parser, const char *name)
{
    struct job *job = parser->job;
    int depth = 0;
    for (size_t i = 0; i < job->count; i++) {
        struct item *item = &job->items[i];
        const char *label = NULL;
        depth += (item->kind == ITEM_IF) - (item->kind == ITEM_END_IF);
        if (item->kind == ITEM_STEP &&
            (text_equal(name, "*") || is_named_in_job(&item->step, name, &label)))
            return depth == 0 ||
                   refuse(parser->err, "RESTART names %s, which is inside an IF", name);
        item->precedes_restart = true;
    }
    return refuse(parser->err, "RESTART names %s, which is not a step of the job", name);
}

static bool interpret_job_statement(struct parser *parser)
{
    struct job *job = parser->job;
    const char *cond = parameters_find(&job->parameters, "COND");
    const char *restart = parameters_find(&job->parameters, "RESTART");
    const char *bias = parameters_find(&job->parameters, "GDGBIAS");
    struct parameters names = {0};
    if (parameters_find(&job->parameters, "TYPRUN") != NULL)
        return refuse(parser->err, "TYPRUN keeps the job from running" HINT "remove TYPRUN");
    if (bias != NULL && !text_equal(bias, "JOB"))
        return refuse(parser->err,
                      "GDGBIAS=%s is not supported" HINT
                      "number the generations from the job's start, and remove GDGBIAS",
                      bias);
    if (restart != NULL && !parameters_split_value(restart, parser->arena, &names, parser->err))
        return false;
    if (names.count > 1)
        return refuse(parser->err, "RESTART takes a step here, but no checkpoint");
    return (cond == NULL || condition_read_cond(parser, NULL, cond, &job->condition)) &&
           (names.count == 0 || apply_restart(parser, names.list[0].value));
}

bool job_read(const struct deck *deck, const struct site *site, struct arena *arena,
              struct job *job, struct error *err)
{
    struct parser parser = {job, site, arena, err};
    *job = (struct job){.name = ""};
    if (!expand_job(&parser, deck))
        return false;
    if (!interpret_job_statement(&parser))
        return fail_job(&parser, job->place);
    for (struct item *item = job->items; item < job->items + job->count; item++) {
        if (item->kind == ITEM_STEP && !interpret_step(&parser, item))
            return false;
        if (item->kind == ITEM_IF && !condition_read_if(&parser, item) &&
            !item_keep_problem(&parser, item, item->place))
            return false;
    }
    return true;
}
