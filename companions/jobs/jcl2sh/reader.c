#include "reader.h"

#include "allocation.h"
#include "base/text.h"
#include "condition.h"
#include "expansion.h"
#include "programs.h"

static bool interpret_step(struct parser *parser, struct job_item *item)
{
    struct place place = item->place;
    const char *cond = parameters_find(&item->step.parameters, "COND");
    if (cond != NULL && !condition_read_cond(parser, item, cond, &item->condition)) {
        /* With its COND unknown, the step might run in any case, so the script must always stop. */
        item->condition = (struct condition){.after_abend = ABEND_EVEN};
        return item_record_problem(parser, item, place);
    }
    if (item->problem != NULL)
        return true;
    /* The DDs are read even if the program has no counterpart: later steps may refer to them. */
    if (!program_choose(parser, &item->step) && !item_record_problem(parser, item, place))
        return false;
    return (allocations_read(parser, item, &place) &&
            (item->problem != NULL || program_read_input(parser, &item->step, &place))) ||
           item_record_problem(parser, item, place);
}

static bool apply_restart(struct parser *parser, const char *name)
{
    struct job *job = parser->job;
    int depth = 0;
    for (size_t i = 0; i < job->count; i++) {
        struct job_item *item = &job->items[i];
        const char *label = NULL;
        depth += (item->kind == ITEM_IF) - (item->kind == ITEM_END_IF);
        if (item->kind == ITEM_STEP &&
            (text_equal(name, "*") || step_has_name(&item->step, name, &label)))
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

bool job_read(const struct deck *deck, const struct job_environment *environment,
              struct arena *arena, struct job *job, struct error *err)
{
    struct parser parser = {job, environment, arena, err};
    *job = (struct job){.name = ""};
    if (!expand_job(&parser, deck))
        return false;
    if (!interpret_job_statement(&parser))
        return fail_job(&parser, job->place);
    for (struct job_item *item = job->items; item < job->items + job->count; item++) {
        if (item->kind == ITEM_STEP && !interpret_step(&parser, item))
            return false;
        if (item->kind == ITEM_IF && !condition_read_if(&parser, item) &&
            !item_record_problem(&parser, item, item->place))
            return false;
    }
    return true;
}
