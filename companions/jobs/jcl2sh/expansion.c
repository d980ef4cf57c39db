#include "expansion.h"

#include "base/text.h"
#include "overrides.h"
#include "procedures.h"

#include <string.h>

/* Procedures that call each other could multiply without end. */
enum { MOST_STATEMENTS = 100000 };

struct expansion {
    struct parser *parser;
    struct procedure *procedures;
    size_t statement_count;
    size_t step_count;
    int depth;
    size_t open_ifs;
    struct {
        struct place place;
        bool has_else;
    } ifs[DEEPEST_NESTING];
    bool has_ended;
};

/* The job, or one call of a procedure. */
struct scope {
    struct parameters symbols;
    const char *caller;
    const char *caller_name;
    const struct place *place; /* the job's EXEC that led here; NULL in the job itself */
    size_t outer_ifs;          /* the IFs that were open when the procedure was called */
    struct dd_target target;
};

static bool expand(struct expansion *expansion, struct scope *scope,
                   const struct jcl_statements *statements, size_t first);

static struct job_item *add_item(struct parser *parser, const struct scope *scope,
                                 enum item_kind kind, const struct jcl_statement *statement)
{
    struct job *job = parser->job;
    job->items =
        arena_extend(parser->arena, job->items, job->count, sizeof *job->items, parser->err);
    if (job->items == NULL)
        return NULL;
    job->items[job->count] = (struct job_item){
        .kind = kind,
        .place = scope->place != NULL && kind == ITEM_STEP ? *scope->place : statement->place,
        .text = statement->operands,
        .step = {
            .name = statement->name, .caller = scope->caller, .caller_name = scope->caller_name}};
    return &job->items[job->count++];
}

static bool read_operands(struct parser *parser, const struct scope *scope,
                          const struct jcl_statement *statement, struct parameters *parameters)
{
    const char *text =
        symbols_substitute(&scope->symbols, statement->operands, parser->arena, parser->err);
    return text != NULL && parameters_split(text, parser->arena, parameters, parser->err);
}

static bool define_all(struct parser *parser, struct parameters *symbols,
                       const struct parameters *assignments)
{
    for (size_t i = 0; i < assignments->count; i++)
        if (!symbols_define(symbols, assignments->list[i], parser->arena, parser->err))
            return false;
    return true;
}

/* Steps may lack names or share them, but the script must tell them apart. */
static const char *make_label(const struct expansion *expansion, const struct scope *scope,
                              const char *name)
{
    const struct parser *parser = expansion->parser;
    bool is_unique = text_is_name(name, strlen(name));
    const char *label = arena_print(parser->arena, parser->err, "%s%s%s",
                                    scope->caller != NULL ? scope->caller : "",
                                    scope->caller != NULL ? "." : "", is_unique ? name : "step");
    for (size_t i = 0; label != NULL && i < parser->job->count; i++) {
        const struct job_step *step = &parser->job->items[i].step;
        if ((step->label != NULL && text_equal(step->label, label)) ||
            (step->caller != NULL && text_equal(step->caller, label)))
            is_unique = false;
    }
    return is_unique || label == NULL ? label
                                      : arena_print(parser->arena, parser->err, "%s-%zu", label,
                                                    expansion->step_count + 1);
}

static struct job_item *add_step(struct expansion *expansion, struct scope *scope,
                                 const struct jcl_statement *statement,
                                 struct parameters parameters)
{
    struct parser *parser = expansion->parser;
    if (expansion->step_count == MOST_STEPS) {
        error_set(parser->err, MSG_JCL_ERROR, "the job has more than %d steps", MOST_STEPS);
        error_at(parser->err, statement->place);
        return NULL;
    }
    const char *label = make_label(expansion, scope, statement->name);
    struct job_item *item = label != NULL ? add_item(parser, scope, ITEM_STEP, statement) : NULL;
    if (item == NULL)
        return NULL;
    expansion->step_count++;
    item->step.label = label;
    item->step.parameters = parameters;
    scope->target = target_steps(parser->job, parser->job->count - 1);
    return item;
}

/*
 * Defines a procedure's symbols. The caller's values win over the PROC statement's defaults, and
 * those over the symbols from SET. The caller's are defined twice: first so that the defaults can
 * refer to them, and then to override the defaults.
 */
static bool bind_symbols(struct parser *parser, struct scope *inner,
                         const struct jcl_statement *heading, const struct parameters *call)
{
    struct parameters given = {0};
    struct parameters defaults = {0};
    for (size_t i = 1; i < call->count; i++)
        if (!is_exec_keyword(call->list[i].keyword) &&
            !parameters_add(&given, call->list[i], parser->arena, parser->err))
            return false;
    return define_all(parser, &inner->symbols, &given) &&
           (heading == NULL || read_operands(parser, inner, heading, &defaults)) &&
           define_all(parser, &inner->symbols, &defaults) &&
           define_all(parser, &inner->symbols, &given);
}

static bool check_ifs_closed(struct expansion *expansion, const struct scope *scope)
{
    return expansion->open_ifs == scope->outer_ifs ||
           fail_at(expansion->parser->err, expansion->ifs[expansion->open_ifs - 1].place,
                   MSG_JCL_ERROR, "the IF has no ENDIF");
}

static bool call_procedure(struct expansion *expansion, struct scope *scope,
                           const struct jcl_statement *statement, const struct parameters *call,
                           const struct procedure *procedure)
{
    struct parser *parser = expansion->parser;
    const struct jcl_statements *body = &procedure->body;
    size_t first = parser->job->count;
    size_t start = 0;
    while (start < body->count && jcl_is(&body->list[start], COMMENT_OPERATION))
        start++;
    const struct jcl_statement *heading =
        start < body->count && jcl_is(&body->list[start], "PROC") ? &body->list[start] : NULL;
    struct scope inner = {
        .caller =
            scope->caller != NULL ? scope->caller : make_label(expansion, scope, statement->name),
        .caller_name = scope->caller != NULL ? scope->caller_name : statement->name,
        .place = scope->place != NULL ? scope->place : &statement->place,
        .outer_ifs = expansion->open_ifs};
    for (size_t i = 0; i < scope->symbols.count; i++)
        if (!parameters_add(&inner.symbols, scope->symbols.list[i], parser->arena, parser->err))
            return false;
    if (inner.caller == NULL || !bind_symbols(parser, &inner, heading, call) ||
        !expand(expansion, &inner, body, heading != NULL ? start + 1 : 0) ||
        !check_ifs_closed(expansion, &inner))
        return false;
    scope->target = target_steps(parser->job, first);
    scope->target.is_call = true;
    scope->target.takes_any_step_name = procedure->is_built_in;
    if (!scope->target.is_open)
        return refuse(parser->err, "procedure %s has no step", procedure->name);
    return override_exec(parser, &scope->target, call) ||
           item_record_problem(parser, &parser->job->items[scope->target.first], statement->place);
}

static bool expand_exec(struct expansion *expansion, struct scope *scope,
                        const struct jcl_statement *statement)
{
    struct parser *parser = expansion->parser;
    struct parameters operands = {0};
    const struct procedure *procedure = NULL;
    bool ok = read_operands(parser, scope, statement, &operands) &&
              (operands.count > 0 || refuse(parser->err, "EXEC names no program or procedure"));
    if (ok && parameters_find(&operands, "PGM") != NULL)
        return add_step(expansion, scope, statement, operands) != NULL;
    const char *name = ok ? operands.list[0].value : "";
    ok = ok && procedure_find(parser, &expansion->procedures, name, &procedure) &&
         (procedure != NULL ||
          refuse(parser->err,
                 "procedure %s is not at hand" HINT
                 "put it in the job, or name the directory that holds it as PROCLIB=",
                 name));
    if (ok && call_procedure(expansion, scope, statement, &operands, procedure))
        return true;
    /* A call that cannot be expanded becomes one step, at which the script stops. */
    struct job_item *item = parser->err->id == MSG_JCL_UNTRANSLATED
                                ? add_step(expansion, scope, statement, operands)
                                : NULL;
    if (item != NULL && scope->caller == NULL)
        item->step.is_missing_procedure = true;
    return item != NULL && item_record_problem(parser, item, statement->place);
}

static bool substitute_data(struct parser *parser, const struct scope *scope,
                            struct allocation *allocation)
{
    if (parameters_find(&allocation->parameters, "SYMBOLS") == NULL || allocation->data_count == 0)
        return true;
    struct card *cards =
        arena_allocate(parser->arena, allocation->data_count * sizeof *cards, parser->err);
    for (size_t i = 0; cards != NULL && i < allocation->data_count; i++) {
        cards[i] = allocation->data[i];
        cards[i].text =
            symbols_substitute(&scope->symbols, cards[i].text, parser->arena, parser->err);
        if (cards[i].text == NULL)
            return false;
    }
    allocation->data = cards;
    return cards != NULL;
}

static bool expand_dd(struct expansion *expansion, struct scope *scope,
                      const struct jcl_statement *statement)
{
    struct parser *parser = expansion->parser;
    struct job_step *libraries = &parser->job->libraries;
    struct allocation allocation = {.dd = "STEPLIB",
                                    .place = statement->place,
                                    .data = statement->data,
                                    .data_count = statement->data_count};
    bool ok = read_operands(parser, scope, statement, &allocation.parameters) &&
              substitute_data(parser, scope, &allocation);
    if (scope->target.is_open)
        return (ok && override_dd(parser, &scope->target, statement->name, allocation)) ||
               item_record_problem(parser, &parser->job->items[scope->target.item],
                                   statement->place);
    if (expansion->step_count == 0 && text_find_word("JOBCAT SYSCHK", statement->name) >= 0)
        return ok;
    if (expansion->step_count > 0 ||
        !text_equal(statement->name, libraries->allocation_count == 0 ? "JOBLIB" : ""))
        return refuse(parser->err,
                      "this DD or data belongs to no step" HINT
                      "statements start with // in column 1, and a step starts with EXEC");
    return ok && step_insert_dd(parser, libraries, libraries->allocation_count, allocation);
}

static bool expand_if(struct expansion *expansion, struct scope *scope,
                      const struct jcl_statement *statement)
{
    struct parser *parser = expansion->parser;
    enum item_kind kind = jcl_is(statement, "IF")     ? ITEM_IF
                          : jcl_is(statement, "ELSE") ? ITEM_ELSE
                                                      : ITEM_END_IF;
    if (kind == ITEM_IF) {
        if (expansion->open_ifs == DEEPEST_NESTING)
            return refuse(parser->err, "IFs are nested more than %d deep", DEEPEST_NESTING);
        expansion->ifs[expansion->open_ifs].place = statement->place;
        expansion->ifs[expansion->open_ifs++].has_else = false;
    } else if (expansion->open_ifs == scope->outer_ifs ||
               (kind == ITEM_ELSE && expansion->ifs[expansion->open_ifs - 1].has_else)) {
        return refuse(parser->err, "the %s has no IF", statement->operation);
    } else if (kind == ITEM_ELSE) {
        expansion->ifs[expansion->open_ifs - 1].has_else = true;
    } else {
        expansion->open_ifs--;
    }
    scope->target.is_open = false;
    struct job_item *item = add_item(parser, scope, kind, statement);
    if (item != NULL)
        item->text = symbols_substitute(&scope->symbols, item->text, parser->arena, parser->err);
    return item != NULL && item->text != NULL;
}

static bool expand_job_statement(struct expansion *expansion, struct scope *scope,
                                 const struct jcl_statement *statement)
{
    struct parser *parser = expansion->parser;
    struct job *job = parser->job;
    if (job->place.source != NULL || expansion->step_count > 0)
        return refuse(parser->err,
                      "a second job starts here" HINT "give each job a file of its own");
    job->name = statement->name;
    job->place = statement->place;
    if (!read_operands(parser, scope, statement, &job->parameters))
        return false;
    struct parameter user = {"SYSUID", parameters_find(&job->parameters, "USER")};
    return user.value == NULL || parameters_find(&scope->symbols, user.keyword) != NULL ||
           symbols_define(&scope->symbols, user, parser->arena, parser->err);
}

static bool expand_include(struct expansion *expansion, struct scope *scope,
                           const struct jcl_statement *statement)
{
    struct parser *parser = expansion->parser;
    struct parameters operands;
    const struct procedure *group = NULL;
    if (!read_operands(parser, scope, statement, &operands))
        return false;
    const char *name = parameters_find(&operands, "MEMBER");
    if (name == NULL)
        return refuse(parser->err, "INCLUDE needs MEMBER=name");
    if (!procedure_find(parser, &expansion->procedures, name, &group))
        return false;
    if (group == NULL)
        return refuse(parser->err,
                      "INCLUDE group %s is not at hand" HINT
                      "name the directory that holds it as PROCLIB=",
                      name);
    return expand(expansion, scope, &group->body, 0);
}

static bool expand_statement(struct expansion *expansion, struct scope *scope,
                             const struct jcl_statement *statement)
{
    struct parser *parser = expansion->parser;
    struct parameters operands;
    if (++expansion->statement_count > MOST_STATEMENTS)
        return refuse(parser->err, "the job has more than %d statements", MOST_STATEMENTS);
    if (jcl_is(statement, "JOB"))
        return expand_job_statement(expansion, scope, statement);
    if (jcl_is(statement, NULL_OPERATION))
        expansion->has_ended = expansion->has_ended || expansion->depth == 1;
    if (expansion->has_ended || jcl_is(statement, NULL_OPERATION))
        return true;
    if (jcl_is(statement, COMMENT_OPERATION))
        return add_item(parser, scope, ITEM_COMMENT, statement) != NULL;
    if (jcl_is(statement, "EXEC"))
        return expand_exec(expansion, scope, statement);
    if (jcl_is(statement, "DD"))
        return expand_dd(expansion, scope, statement);
    if (jcl_is(statement, "INCLUDE"))
        return expand_include(expansion, scope, statement);
    if (jcl_is(statement, "SET"))
        return read_operands(parser, scope, statement, &operands) &&
               define_all(parser, &scope->symbols, &operands);
    if (text_find_word("IF ELSE ENDIF", statement->operation) >= 0)
        return expand_if(expansion, scope, statement);
    return text_find_word("JCLLIB OUTPUT EXPORT NOTIFY", statement->operation) >= 0 ||
           (jcl_is(statement, "PEND") && scope->caller != NULL) ||
           refuse(parser->err,
                  "'%s' is not a statement that can stand here" HINT
                  "if it continues the line before, end that line's operands with a comma",
                  statement->operation);
}

static bool expand(struct expansion *expansion, struct scope *scope,
                   const struct jcl_statements *statements, size_t first)
{
    struct parser *parser = expansion->parser;
    if (++expansion->depth > DEEPEST_NESTING + 1 && first < statements->count)
        return fail_at(parser->err, statements->list[first].place, MSG_JCL_ERROR,
                       "procedures or INCLUDE groups are nested more than %d deep",
                       DEEPEST_NESTING);
    for (size_t i = first; i < statements->count; i++) {
        const struct jcl_statement *statement = &statements->list[i];
        if (jcl_is(statement, "PROC") && scope->caller == NULL
                ? !procedure_define(parser, &expansion->procedures, statements, &i)
                : !expand_statement(expansion, scope, statement))
            return fail_job(parser, statement->place);
    }
    expansion->depth--;
    return true;
}

bool expand_job(struct parser *parser, const struct deck *deck)
{
    struct expansion expansion = {.parser = parser};
    struct scope scope = {0};
    struct jcl_statements statements;
    if (!jcl_read_statements(deck, parser->arena, &statements, parser->err) ||
        !define_all(parser, &scope.symbols, &parser->environment->symbols) ||
        !expand(&expansion, &scope, &statements, 0) || !check_ifs_closed(&expansion, &scope))
        return false;
    return expansion.step_count > 0 ||
           fail(parser->err, MSG_JCL_ERROR, "%s has no EXEC statement" HINT "give the JCL of a job",
                deck->count > 0 ? deck->cards[0].place.source : "the file");
}
