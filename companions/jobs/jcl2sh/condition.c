#include "condition.h"

#include "base/bytes.h"
#include "base/text.h"

#include <string.h>

enum { HIGHEST_CODE = 4095, MOST_TESTS = 8, DEEPEST_PARENTHESES = 32 };

#define NOT_SIGN "\xC2\xAC"

size_t relation_read(const char *text, enum relation *relation)
{
    static const struct {
        const char *spelling;
        enum relation relation;
    } spellings[] = {
        {"EQ", IS_EQUAL},
        {"NE", IS_UNEQUAL},
        {"GT", IS_GREATER},
        {"LT", IS_LESS},
        {"GE", IS_AT_LEAST},
        {"LE", IS_AT_MOST},
        {"NG", IS_AT_MOST},
        {"NL", IS_AT_LEAST},
        {">=", IS_AT_LEAST},
        {"<=", IS_AT_MOST},
        {"^=", IS_UNEQUAL},
        {"^>", IS_AT_MOST},
        {"^<", IS_AT_LEAST},
        {"=", IS_EQUAL},
        {">", IS_GREATER},
        {"<", IS_LESS},
        {NOT_SIGN "=", IS_UNEQUAL},
        {NOT_SIGN ">", IS_AT_MOST},
        {NOT_SIGN "<", IS_AT_LEAST},
    };
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        if (text_starts_with(text, spellings[i].spelling)) {
            *relation = spellings[i].relation;
            return strlen(spellings[i].spelling);
        }
    }
    return 0;
}

static bool add_term(struct parser *parser, struct condition *condition, struct term term)
{
    condition->terms =
        arena_extend(parser->arena, condition->terms, condition->count, sizeof term, parser->err);
    if (condition->terms != NULL)
        condition->terms[condition->count++] = term;
    return condition->terms != NULL;
}

static bool read_code(struct parser *parser, const char *text, struct term *term)
{
    uint64_t number = 0;
    if (!text_to_number(text, &number) || number > HIGHEST_CODE)
        return refuse(parser->err, "'%s' is not a return code from 0 to %d", text, HIGHEST_CODE);
    term->number = (uint32_t)number;
    return true;
}

static bool read_step(struct parser *parser, const struct job_item *item, const char *name,
                      struct term *term)
{
    return job_find_step(parser->job, item, name, item->step.has_callers_cond, &term->step) !=
               NULL ||
           refuse(parser->err, "the condition names %s, which is not an earlier step", name);
}

static bool read_cond_test(struct parser *parser, const struct job_item *item, const char *value,
                           struct condition *condition)
{
    /* COND has the number on the left, and a term has it on the right. */
    static const enum relation mirrored[] = {IS_EQUAL,   IS_UNEQUAL, IS_LESS,
                                             IS_GREATER, IS_AT_MOST, IS_AT_LEAST};
    struct parameters parts;
    struct term term = {.kind = TERM_CODE};
    if (item != NULL && text_find_word("EVEN ONLY", value) >= 0) {
        condition->after_abend = text_equal(value, "EVEN") ? ABEND_EVEN : ABEND_ONLY;
        return true;
    }
    if (!parameters_split_value(value, parser->arena, &parts, parser->err))
        return false;
    int relation = parts.count >= 2 ? text_find_word("EQ NE GT LT GE LE", parts.list[1].value) : -1;
    if (relation < 0 || parts.count > (item != NULL ? 3 : 2))
        return refuse(parser->err, "%s in COND is not a test such as (4,LT)%s", value,
                      item != NULL ? " or (0,NE,STEP)" : "");
    if (condition->count == MOST_TESTS)
        return refuse(parser->err, "COND has more than %d tests", MOST_TESTS);
    term.relation = mirrored[relation];
    return read_code(parser, parts.list[0].value, &term) &&
           (parts.count == 2 || read_step(parser, item, parts.list[2].value, &term)) &&
           add_term(parser, condition, term);
}

bool condition_read_cond(struct parser *parser, const struct job_item *item, const char *value,
                         struct condition *condition)
{
    struct parameters tests;
    if (!parameters_split_value(value, parser->arena, &tests, parser->err))
        return false;
    if (tests.count > 0 && tests.list[0].value[0] != '(' &&
        !parameters_start_with(&tests, "EVEN ONLY"))
        return read_cond_test(parser, item, value, condition);
    for (size_t i = 0; i < tests.count; i++)
        if (!read_cond_test(parser, item, tests.list[i].value, condition))
            return false;
    return true;
}

struct expression {
    struct parser *parser;
    struct job_item *item;
    const char *at;
};

static bool accept(struct expression *expression, const char *token)
{
    expression->at += strspn(expression->at, " ");
    bool is_word = strspn(token, NAME_CHARACTERS) > 0;
    if (!text_starts_with(expression->at, token) ||
        (is_word && strspn(expression->at, NAME_CHARACTERS ".") != strlen(token)))
        return false;
    expression->at += strlen(token);
    return true;
}

static bool accept_negations(struct expression *expression)
{
    bool is_negated = false;
    while (accept(expression, NOT_SIGN) || accept(expression, "^") || accept(expression, "NOT"))
        is_negated = !is_negated;
    return is_negated;
}

static char *take_word(struct expression *expression)
{
    const char *start = expression->at + strspn(expression->at, " ");
    size_t length = strspn(start, NAME_CHARACTERS ".");
    expression->at = start + length;
    return arena_copy(expression->parser->arena, start, length, expression->parser->err);
}

static bool expected(const struct expression *expression, const char *what)
{
    return refuse(expression->parser->err, "the IF needs %s at '%sTHEN'", what, expression->at);
}

static bool read_comparison(struct expression *expression, struct term *term)
{
    expression->at += strspn(expression->at, " ");
    size_t length = relation_read(expression->at, &term->relation);
    if (length == 0)
        return term->kind != TERM_CODE || expected(expression, "a comparison");
    expression->at += length;
    const char *word = take_word(expression);
    if (word == NULL)
        return false;
    if (term->kind == TERM_CODE)
        return read_code(expression->parser, word, term);
    if (text_find_word("TRUE FALSE", word) < 0 || term->relation > IS_UNEQUAL)
        return refuse(expression->parser->err, "ABEND and RUN can only equal TRUE or FALSE");
    term->is_negated ^= text_equal(word, "FALSE") != (term->relation == IS_UNEQUAL);
    return true;
}

static bool read_test(struct expression *expression, struct term *term)
{
    struct parser *parser = expression->parser;
    char *name = take_word(expression);
    if (name == NULL)
        return false;
    char *dot = strrchr(name, '.');
    const char *keyword = dot != NULL ? dot + 1 : name;
    if (dot != NULL && keyword[0] == '\0') { /* as in STEP.^RUN */
        term->is_negated ^= accept_negations(expression);
        keyword = take_word(expression);
        if (keyword == NULL)
            return false;
    }
    if (text_equal(keyword, "ABENDCC"))
        return refuse(parser->err, "the IF tests ABENDCC, but no program gives abend codes" HINT
                                   "test ABEND or RC instead");
    int kind = text_find_word("RC ABEND RUN", keyword);
    if (kind < 0 || (kind == TERM_RUN && dot == NULL))
        return refuse(parser->err, "the IF has '%s' in place of RC, ABEND or STEP.RUN", name);
    term->kind = (enum term_kind)kind;
    if (dot != NULL)
        *dot = '\0';
    return (dot == NULL || read_step(parser, expression->item, name, term)) &&
           read_comparison(expression, term);
}

bool condition_read_if(struct parser *parser, struct job_item *item)
{
    struct expression expression = {parser, item, item->text};
    struct condition *condition = &item->condition;
    for (int depth = 0;;) {
        struct term term = {.kind = TERM_OPEN, .is_negated = accept_negations(&expression)};
        bool opens = depth < DEEPEST_PARENTHESES && accept(&expression, "(");
        if ((!opens && !read_test(&expression, &term)) || !add_term(parser, condition, term))
            return false;
        depth += opens;
        if (opens)
            continue;
        for (; depth > 0 && accept(&expression, ")"); depth--)
            if (!add_term(parser, condition, (struct term){.kind = TERM_CLOSE}))
                return false;
        bool is_and = accept(&expression, "&") || accept(&expression, "AND");
        if (!is_and && !accept(&expression, "|") && !accept(&expression, "OR"))
            return (depth == 0 && *expression.at == '\0') ||
                   expected(&expression, depth > 0 ? "a closing parenthesis" : "AND or OR");
        if (!add_term(parser, condition, (struct term){.kind = is_and ? TERM_AND : TERM_OR}))
            return false;
    }
}
