#include "parser.h"

#include <inttypes.h>

bool item_record_problem(struct parser *parser, struct job_item *item, struct place place)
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

bool fail_job(struct parser *parser, struct place place)
{
    if (parser->err->id == MSG_JCL_UNTRANSLATED) {
        parser->err->id = MSG_JCL_ERROR;
        error_at(parser->err, place);
    }
    return false;
}
