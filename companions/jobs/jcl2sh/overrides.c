#include "overrides.h"

#include "base/bytes.h"
#include "base/text.h"

#include <assert.h>
#include <string.h>

enum { MOST_DDS = 3273 };

struct dd_target target_steps(const struct job *job, size_t first)
{
    while (first < job->count && job->items[first].kind != ITEM_STEP)
        first++;
    return (struct dd_target){.is_open = first < job->count, .first = first, .item = first};
}

static bool find_procedure_step(struct parser *parser, const struct dd_target *target,
                                const char *name, size_t *found)
{
    const struct job *job = parser->job;
    for (*found = target->first; *found < job->count; ++*found)
        if (job->items[*found].kind == ITEM_STEP &&
            (target->takes_any_step_name || text_equal(job->items[*found].step.name, name)))
            return true;
    return refuse(parser->err, "an override names step %s, which the procedure does not have",
                  name);
}

bool step_insert_dd(struct parser *parser, struct job_step *step, size_t at,
                    struct allocation allocation)
{
    assert(at <= step->allocation_count);
    if (step->allocation_count == MOST_DDS)
        return refuse(parser->err, "there are more than %d DD statements", MOST_DDS);
    struct allocation *list = arena_extend(parser->arena, step->allocations, step->allocation_count,
                                           sizeof *list, parser->err);
    if (list == NULL)
        return false;
    memmove(list + at + 1, list + at, (step->allocation_count++ - at) * sizeof *list);
    list[at] = allocation;
    step->allocations = list;
    return true;
}

/* Whether a parameter says where the data is. An override with one cancels all the old ones. */
static bool names_medium(const struct parameter *parameter)
{
    return parameter->keyword[0] == '\0'
               ? parameter->value[0] != '\0'
               : text_find_word("DSN DSNAME SYSOUT DDNAME PATH", parameter->keyword) >= 0;
}

static bool merge(struct parser *parser, struct allocation *old, struct allocation override)
{
    bool has_medium = false;
    for (size_t i = 0; i < override.parameters.count; i++)
        has_medium = has_medium || names_medium(&override.parameters.list[i]);
    bool displaces_sysout = parameters_find(&override.parameters, "DISP") != NULL;
    struct parameters merged = {0};
    for (size_t i = 0; i < old->parameters.count; i++) {
        struct parameter kept = old->parameters.list[i];
        if (!(has_medium && names_medium(&kept)) &&
            !(displaces_sysout && text_equal(kept.keyword, "SYSOUT")) &&
            !parameters_add(&merged, kept, parser->arena, parser->err))
            return false;
    }
    for (size_t i = 0; i < override.parameters.count; i++)
        if (!parameters_add(&merged, override.parameters.list[i], parser->arena, parser->err))
            return false;
    if (has_medium)
        *old = override;
    old->parameters = merged;
    return true;
}

static bool select_dd(struct parser *parser, struct dd_target *target, const char *name)
{
    const char *dot = strchr(name, '.');
    if (dot != NULL) {
        const char *step = arena_copy(parser->arena, name, (size_t)(dot - name), parser->err);
        size_t item = 0;
        if (!target->is_call)
            return refuse(parser->err, "DD %s overrides a procedure, but the step calls none",
                          name);
        if (step == NULL || !find_procedure_step(parser, target, step, &item))
            return false;
        target->item = item;
        name = dot + 1;
    }
    if (!text_is_name(name, strlen(name)))
        return refuse(parser->err, "'%s' is not a DD name of one to eight letters and digits",
                      name);
    target->dd = name;
    target->position = 0;
    return true;
}

bool override_dd(struct parser *parser, struct dd_target *target, const char *name,
                 struct allocation allocation)
{
    target->position++;
    if (name[0] != '\0' && !select_dd(parser, target, name))
        return false;
    if (target->dd == NULL)
        return refuse(parser->err, "the first DD has no name");
    struct job_step *step = &parser->job->items[target->item].step;
    size_t at = smaller(step_find_dd(step, target->dd) + target->position, step->allocation_count);
    allocation.dd = target->dd;
    if (at == step->allocation_count || !text_equal(step->allocations[at].dd, target->dd))
        return step_insert_dd(parser, step, at, allocation);
    if (!target->is_call)
        return refuse(parser->err,
                      "DD %s is given twice" HINT
                      "remove one; data that follows no DD statement counts as SYSIN",
                      target->dd);
    return merge(parser, &step->allocations[at], allocation);
}

bool is_exec_keyword(const char *keyword)
{
    char word[NAME_SIZE + 1];
    text_copy(word, smaller(sizeof word, strcspn(keyword, ".") + 1), keyword);
    return text_find_word("PGM PROC PARM PARMDD COND ACCT ADDRSPC CCSID DPRTY DYNAMNBR MEMLIMIT "
                          "PERFORM RD REGION REGIONX RLSTMOUT TIME TVSMSG TVSAMCOM ABDISPCC",
                          word) >= 0;
}

static bool set_parameter(struct parser *parser, struct job_step *step, struct parameter parameter)
{
    step->has_callers_cond = step->has_callers_cond || text_equal(parameter.keyword, "COND");
    return parameters_add(&step->parameters, parameter, parser->arena, parser->err);
}

/*
 * Applies a parameter without a step name. PARM goes to the first step and empties the PARM of the
 * others; any other parameter goes to every step.
 */
static bool override_all(struct parser *parser, size_t first, struct parameter parameter)
{
    struct job *job = parser->job;
    for (size_t i = first; i < job->count; i++) {
        if (job->items[i].kind != ITEM_STEP)
            continue;
        if (!set_parameter(parser, &job->items[i].step, parameter))
            return false;
        if (text_equal(parameter.keyword, "PARM"))
            parameter.value = "";
    }
    return true;
}

static bool override_one(struct parser *parser, const struct dd_target *target,
                         struct parameter parameter)
{
    size_t length = strcspn(parameter.keyword, ".");
    size_t item = 0;
    if (!find_procedure_step(parser, target, parameter.keyword + length + 1, &item))
        return false;
    parameter.keyword = arena_copy(parser->arena, parameter.keyword, length, parser->err);
    return parameter.keyword != NULL &&
           set_parameter(parser, &parser->job->items[item].step, parameter);
}

bool override_exec(struct parser *parser, const struct dd_target *target,
                   const struct parameters *call)
{
    for (size_t i = 1; i < call->count; i++) {
        struct parameter parameter = call->list[i];
        if (is_exec_keyword(parameter.keyword) &&
            !(strchr(parameter.keyword, '.') != NULL
                  ? override_one(parser, target, parameter)
                  : override_all(parser, target->first, parameter)))
            return false;
    }
    return true;
}
