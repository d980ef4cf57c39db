#include "text/operands.h"

#include "base/bytes.h"
#include "base/text.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

enum { DEEPEST_LIST = 8, MOST_OPERANDS = 256 };

#define LONGEST_FIELD MIB

static const struct value EMPTY = {.text = "", .place = {"", 0, 0}};

void field_add(struct field *field, const char *bytes, size_t length, struct place place)
{
    field->is_too_long = field->is_too_long || field->text.length + length > LONGEST_FIELD;
    if (field->is_too_long)
        return;
    buffer_add(&field->text, bytes, length);
    for (size_t i = 0; i < length; i++)
        buffer_add(&field->places, &place, sizeof place);
}

struct place field_place(const struct field *field, size_t index)
{
    struct place place;
    memcpy(&place, field->places.bytes + smaller(index, field->text.length - 1) * sizeof place,
           sizeof place);
    return place;
}

bool field_check(const struct field *field, struct error *err)
{
    return buffer_check(&field->text, err) && buffer_check(&field->places, err) &&
           (!field->is_too_long || fail_at(err, field_place(field, 0), MSG_PAST_LIMIT,
                                           "the statement is longer than %zu MiB" HINT
                                           "look for lines that are continued by mistake",
                                           LONGEST_FIELD / MIB));
}

void field_free(struct field *field)
{
    buffer_free(&field->text);
    buffer_free(&field->places);
}

struct parser {
    const struct field *field;
    const char *at;
    struct arena *arena;
    struct error *err;
};

static struct place place_of(const struct parser *parser, const char *at)
{
    return field_place(parser->field, (size_t)(at - parser->field->text.bytes));
}

/* Moves past a string, in which two quotes stand for one. */
static bool skip_string(struct parser *parser)
{
    const char *opening = parser->at;
    do {
        const char *closing = strchr(parser->at + 1, '\'');
        if (closing == NULL)
            return fail_at(parser->err, place_of(parser, opening), MSG_SYNTAX,
                           "this quote is never closed");
        parser->at = closing + 1;
    } while (*parser->at == '\'');
    return true;
}

/* A plain value may hold strings and parentheses of its own, as C'A,B' and DECIMAL(10,2) do. */
static bool skip_plain(struct parser *parser)
{
    const char *start = parser->at;
    size_t depth = 0;
    while (*parser->at != '\0' && (depth > 0 || strchr(",)", *parser->at) == NULL)) {
        if (*parser->at == '\'') {
            if (!skip_string(parser))
                return false;
            continue;
        }
        depth += *parser->at == '(';
        depth -= *parser->at == ')';
        parser->at++;
    }
    if (depth > 0)
        return fail_at(parser->err, place_of(parser, strchr(start, '(')), MSG_SYNTAX,
                       "this parenthesis is never closed");
    return true;
}

/* Removes the outer quotes, and halves doubled quotes and ampersands, as the assembler does. */
static void unquote(char *text)
{
    char *to = text;
    for (const char *from = text + 1; from[0] != '\0' && from[1] != '\0'; from++) {
        *to++ = *from;
        from += (from[0] == '\'' || from[0] == '&') && from[1] == from[0];
    }
    *to = '\0';
}

static bool parse_value(struct parser *parser, struct value *value, size_t depth);

static bool parse_list(struct parser *parser, struct value *list, size_t depth)
{
    if (depth == DEEPEST_LIST)
        return fail_at(parser->err, list->place, MSG_SYNTAX,
                       "parentheses are nested more than %d deep", DEEPEST_LIST);
    do {
        parser->at++;
        list->items =
            arena_extend(parser->arena, list->items, list->count, sizeof *list->items, parser->err);
        if (list->items == NULL || !parse_value(parser, &list->items[list->count++], depth + 1))
            return false;
    } while (*parser->at == ',');
    if (*parser->at != ')')
        return fail_at(parser->err, list->place, MSG_SYNTAX,
                       "this parenthesis is never closed" HINT
                       "a blank ends the operands; a line is continued by a mark in column 72");
    parser->at++;
    return true;
}

static bool parse_value(struct parser *parser, struct value *value, size_t depth)
{
    const char *start = parser->at;
    *value = (struct value){
        .place = place_of(parser, start), .is_list = *start == '(', .is_quoted = *start == '\''};
    if (!(value->is_list     ? parse_list(parser, value, depth)
          : value->is_quoted ? skip_string(parser)
                             : skip_plain(parser)))
        return false;
    if (*parser->at != '\0' && strchr(",)", *parser->at) == NULL)
        return fail_at(parser->err, place_of(parser, parser->at), MSG_SYNTAX,
                       "a comma is missing before '%.20s'", parser->at);

    char *text = arena_copy(parser->arena, start, (size_t)(parser->at - start), parser->err);
    if (text != NULL && value->is_quoted)
        unquote(text);
    value->text = text;
    return text != NULL;
}

static bool parse_operand(struct parser *parser, struct operand *operand)
{
    size_t length = 0;
    while (isalnum((unsigned char)parser->at[length]))
        length++;
    if (parser->at[length] != '=')
        length = 0;
    char *keyword = arena_copy(parser->arena, parser->at, length, parser->err);
    if (keyword == NULL)
        return false;
    text_to_upper(keyword);
    *operand = (struct operand){.keyword = keyword, .place = place_of(parser, parser->at)};
    parser->at += length > 0 ? length + 1 : 0;
    if (!parse_value(parser, &operand->value, 0))
        return false;
    if (*parser->at == ')')
        return fail_at(parser->err, place_of(parser, parser->at), MSG_SYNTAX,
                       "this parenthesis closes nothing");
    return true;
}

static bool check_new(const struct operands *operands, const struct operand *operand,
                      struct error *err)
{
    if (operands->count == MOST_OPERANDS)
        return fail_at(err, operand->place, MSG_SYNTAX, "a statement has at most %d operands",
                       MOST_OPERANDS);
    if (operand->keyword[0] == '\0')
        return true;
    for (size_t i = 0; i < operands->count; i++)
        if (text_equal(operands->list[i].keyword, operand->keyword))
            return fail_at(err, operand->place, MSG_SYNTAX, "%s= is given twice", operand->keyword);
    return true;
}

bool operands_parse(const struct field *field, struct arena *arena, struct operands *operands,
                    struct error *err)
{
    *operands = (struct operands){0};
    if (!field_check(field, err))
        return false;
    struct parser parser = {field, buffer_text(&field->text), arena, err};
    while (*parser.at != '\0') {
        if (*parser.at == ',') {
            parser.at++;
            continue;
        }
        struct operand operand;
        if (!parse_operand(&parser, &operand) || !check_new(operands, &operand, err))
            return false;
        operands->list = arena_extend(arena, operands->list, operands->count, sizeof operand, err);
        if (operands->list == NULL)
            return false;
        operands->list[operands->count++] = operand;
    }
    return true;
}

const struct value *operands_get(const struct operands *operands, const char *keyword)
{
    for (size_t i = 0; i < operands->count; i++)
        if (text_equal(operands->list[i].keyword, keyword))
            return &operands->list[i].value;
    return &EMPTY;
}

bool operands_check_keywords(const struct operands *operands, const char *statement,
                             const char *keywords, struct error *err)
{
    for (size_t i = 0; i < operands->count; i++) {
        const struct operand *operand = &operands->list[i];
        if (operand->keyword[0] == '\0')
            return fail_at(err, operand->place, MSG_SYNTAX,
                           "%s takes KEYWORD=value, not '%s'" HINT
                           "a value with commas needs parentheses around it",
                           statement, operand->value.text);
        if (text_find_word(keywords, operand->keyword) >= 0)
            continue;
        struct nearest nearest = {.wanted = operand->keyword};
        nearest_offer(&nearest, keywords);
        error_set(err, MSG_SYNTAX, "%s has no operand %s=" HINT "its operands are %s", statement,
                  operand->keyword, keywords);
        if (nearest_is_close(&nearest))
            error_set_hint(err, "did you mean %s=?", nearest.best);
        error_at(err, operand->place);
        return false;
    }
    return true;
}

const struct value *value_unwrap(const struct value *value)
{
    while (value->is_list && value->count == 1)
        value = value->items;
    return value;
}

bool value_is_empty(const struct value *value)
{
    return value_unwrap(value)->text[0] == '\0';
}

const struct value *value_item(const struct value *value, size_t index)
{
    if (!value->is_list)
        return index == 0 ? value : &EMPTY;
    return index < value->count ? &value->items[index] : &EMPTY;
}

size_t value_count(const struct value *value)
{
    return value->is_list ? value->count : !value_is_empty(value);
}

bool value_name(const struct value *value, const char *what, char name[NAME_SIZE],
                struct error *err)
{
    value = value_unwrap(value);
    if (value_is_empty(value))
        return true;
    if (!text_is_name(value->text, strlen(value->text)))
        return fail_at(err, value->place, MSG_SYNTAX,
                       "%s must be a name of one to eight letters, digits, @, # or $, not '%s'",
                       what, value->text);
    text_copy(name, NAME_SIZE, value->text);
    text_to_upper(name);
    return true;
}

bool value_number(const struct value *value, const char *what, uint32_t least, uint32_t most,
                  uint32_t *number, struct error *err)
{
    value = value_unwrap(value);
    if (value_is_empty(value))
        return true;
    uint64_t parsed = 0;
    if (!text_to_number(value->text, &parsed) || parsed < least || parsed > most)
        return fail_at(err, value->place, MSG_SYNTAX,
                       "%s must be a number from %" PRIu32 " to %" PRIu32 ", not '%s'", what, least,
                       most, value->text);
    *number = (uint32_t)parsed;
    return true;
}

bool value_choice(const struct value *value, const char *what, const char *words, int *choice,
                  struct error *err)
{
    value = value_unwrap(value);
    if (value_is_empty(value))
        return true;
    int position = text_find_word(words, value->text);
    if (position < 0)
        return fail_at(err, value->place, MSG_SYNTAX, "%s cannot be '%s'" HINT "code one of %s",
                       what, value->text, words);
    *choice = position;
    return true;
}

bool value_check_count(const struct value *value, const char *what, size_t most, struct error *err)
{
    for (size_t i = most; i < value_count(value); i++)
        if (!value_is_empty(value_item(value, i)))
            return fail_at(err, value_item(value, i)->place, MSG_SYNTAX,
                           "%s takes at most %zu value%s", what, most, plural(most));
    return true;
}

const char *operand_word(const struct operand *operand)
{
    return operand->keyword[0] != '\0' ? operand->keyword : operand->value.text;
}
