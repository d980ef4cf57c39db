#include "parameters.h"

#include "base/buffer.h"
#include "base/capacities.h"
#include "base/text.h"

#include <string.h>

enum { LONGEST_SYMBOL_VALUE = 255, MOST_SYMBOLS = 2000 };

bool parameters_add(struct parameters *parameters, struct parameter parameter, struct arena *arena,
                    struct error *err)
{
    parameters->list =
        arena_extend(arena, parameters->list, parameters->count, sizeof parameter, err);
    if (parameters->list == NULL || parameter.keyword == NULL || parameter.value == NULL)
        return false;
    parameters->list[parameters->count++] = parameter;
    return true;
}

/* Returns the comma or NUL that ends a parameter, or NULL if quotes or parentheses are unpaired. */
static const char *end_of_parameter(const char *at)
{
    int depth = 0;
    bool is_quoted = false;
    for (; *at != '\0' && depth >= 0 && (is_quoted || depth > 0 || *at != ','); at++) {
        is_quoted ^= *at == '\'';
        if (!is_quoted)
            depth += (*at == '(') - (*at == ')');
    }
    return depth == 0 && !is_quoted ? at : NULL;
}

bool parameters_split(const char *text, struct arena *arena, struct parameters *parameters,
                      struct error *err)
{
    *parameters = (struct parameters){0};
    for (const char *at = text; *at != '\0';) {
        const char *end = end_of_parameter(at);
        if (end == NULL)
            return refuse(err, "the quotes or parentheses in %s do not pair up", at);
        size_t length = strspn(at, NAME_CHARACTERS ".");
        bool has_keyword = length > 0 && at[length] == '=';
        const char *value = has_keyword ? at + length + 1 : at;
        struct parameter parameter = {arena_copy(arena, at, has_keyword ? length : 0, err),
                                      arena_copy(arena, value, (size_t)(end - value), err)};
        if (!parameters_add(parameters, parameter, arena, err))
            return false;
        at = end + (*end == ',');
    }
    return true;
}

static bool is_enclosed(const char *value, char opening, char closing)
{
    size_t length = strlen(value);
    return length >= 2 && value[0] == opening && value[length - 1] == closing;
}

bool parameters_split_value(const char *value, struct arena *arena, struct parameters *parameters,
                            struct error *err)
{
    if (is_enclosed(value, '(', ')'))
        value = arena_copy(arena, value + 1, strlen(value) - 2, err);
    return value != NULL && parameters_split(value, arena, parameters, err);
}

const char *parameters_find(const struct parameters *parameters, const char *keyword)
{
    for (size_t i = parameters->count; i > 0; i--)
        if (text_equal(parameters->list[i - 1].keyword, keyword))
            return parameters->list[i - 1].value;
    return NULL;
}

bool parameters_start_with(const struct parameters *parameters, const char *words)
{
    return parameters->count > 0 && parameters->list[0].keyword[0] == '\0' &&
           text_find_word(words, parameters->list[0].value) >= 0;
}

const char *value_unquote(const char *value, struct arena *arena, struct error *err)
{
    if (!is_enclosed(value, '\'', '\''))
        return value;
    char *copy = arena_copy(arena, value + 1, strlen(value) - 2, err);
    if (copy == NULL)
        return NULL;
    char *end = copy;
    for (const char *at = copy; *at != '\0'; at++) {
        at += at[0] == '\'' && at[1] == '\'';
        *end++ = *at;
    }
    *end = '\0';
    return copy;
}

/*
 * Appends the value of the symbol at `at`, or the ampersand if none is defined. Returns the number
 * of characters consumed.
 */
static size_t add_symbol(const struct parameters *symbols, const char *at, struct buffer *result)
{
    char name[NAME_SIZE];
    size_t length = strspn(at + 1, NAME_CHARACTERS);
    text_copy(name, length < sizeof name ? length + 1 : 1, at + 1);
    const char *value = parameters_find(symbols, name);
    if (value != NULL) {
        buffer_add_text(result, value);
        return 1 + length + (at[1 + length] == '.');
    }
    size_t literal = at[1] == '&' ? 2 : 1;
    buffer_add(result, at, literal);
    return literal;
}

const char *symbols_substitute(const struct parameters *symbols, const char *text,
                               struct arena *arena, struct error *err)
{
    struct buffer result = {0};
    for (const char *at = text; *at != '\0' && result.length <= LONGEST_OPERANDS;) {
        size_t length = strcspn(at, "&");
        buffer_add(&result, at, length);
        at += length;
        if (*at == '&')
            at += add_symbol(symbols, at, &result);
    }
    bool ok = buffer_check(&result, err) &&
              (result.length <= LONGEST_OPERANDS ||
               refuse(err, "the statement is longer than %d characters", LONGEST_OPERANDS));
    const char *copy = ok ? arena_copy(arena, buffer_text(&result), result.length, err) : NULL;
    buffer_free(&result);
    return copy;
}

bool symbols_define(struct parameters *symbols, struct parameter assignment, struct arena *arena,
                    struct error *err)
{
    if (!text_is_name(assignment.keyword, strlen(assignment.keyword)))
        return refuse(err, "'%s%s%s' does not have the form SYMBOL=value", assignment.keyword,
                      assignment.keyword[0] != '\0' ? "=" : "", assignment.value);
    assignment.value = value_unquote(assignment.value, arena, err);
    if (assignment.value == NULL)
        return false;
    if (strlen(assignment.value) > LONGEST_SYMBOL_VALUE)
        return refuse(err, "the value of %s is longer than %d characters", assignment.keyword,
                      LONGEST_SYMBOL_VALUE);
    for (size_t i = 0; i < symbols->count; i++) {
        if (text_equal(symbols->list[i].keyword, assignment.keyword)) {
            symbols->list[i] = assignment;
            return true;
        }
    }
    if (symbols->count == MOST_SYMBOLS)
        return refuse(err, "there are more than %d symbols", MOST_SYMBOLS);
    return parameters_add(symbols, assignment, arena, err);
}
