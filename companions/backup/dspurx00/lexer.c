/*
 * A command is read in two stages: its cards are joined into one text without comments, and that
 * text is parsed. A line that ends with - or + is continued. After +, the next line is joined
 * without its leading blanks, so that a word can be split.
 */
#include "lexer.h"

#include "base/text.h"

#include <string.h>

enum { DEEPEST_LIST = 4, MOST_OPERANDS = 64 };

/* The joining of a command's cards into one text without comments. */
struct card_joiner {
    struct field *field;
    size_t line_start; /* in the text */
    size_t depth;
    bool is_quoted;
    bool may_hide_tab;
    char mark;             /* the - or + that ended the last line, or NUL */
    struct place comment;  /* where the open comment began; line 0 if none */
    struct place unclosed; /* a comment that ran into another */
};

static void truncate_field(struct field *field, size_t length)
{
    buffer_truncate(&field->text, length);
    buffer_truncate(&field->places, length * sizeof(struct place));
}

/*
 * Inside parentheses, a slash and an asterisk may be part of a path. There they start a comment
 * only after a blank, a comma, a closing parenthesis or a quote.
 */
static bool starts_comment(const struct card_joiner *state, const char *at)
{
    const struct buffer *text = &state->field->text;
    return at[0] == '/' && at[1] == '*' && !state->is_quoted &&
           (state->depth == 0 || text->length == 0 ||
            strchr(" ,)'", text->bytes[text->length - 1]) != NULL);
}

/* Handles the next byte, or a comment's delimiter. Returns the number of bytes consumed. */
static size_t take(struct card_joiner *state, const struct card *card, const char *at,
                   struct place place)
{
    if (state->comment.line != 0) {
        if (text_starts_with(at, "/* ") && place.line != state->comment.line)
            state->unclosed = state->comment;
        if (!text_starts_with(at, "*/"))
            return 1;
        state->comment.line = 0;
        return 2;
    }
    if (starts_comment(state, at)) {
        state->comment = place;
        field_add(state->field, " ", 1, place);
        return 2;
    }
    state->is_quoted ^= *at == '\'';
    state->may_hide_tab |= state->is_quoted && *at == ' ' && card->had_tabs;
    state->depth += !state->is_quoted && *at == '(';
    state->depth -= !state->is_quoted && *at == ')' && state->depth > 0;
    field_add(state->field, at, 1, place);
    return 1;
}

static void take_card(struct card_joiner *state, const struct card *card)
{
    const char *first = card->text + strspn(card->text, " ");
    if (*first == '*' && state->comment.line == 0 && !state->is_quoted && state->mark != '+')
        return;
    const char *at = state->mark == '+' ? first : card->text;
    for (struct place place = card_place(card, at); *at != '\0';) {
        size_t length = take(state, card, at, place);
        at += length;
        place.column += (uint32_t)length - (((uint8_t)*at & 0xC0) == 0x80);
    }
}

/* Whether the command ends with this line. A line that is blank or all comment never ends it. */
static bool end_line(struct card_joiner *state)
{
    struct buffer *text = &state->field->text;
    size_t length = text->length;
    while (length > state->line_start && text->bytes[length - 1] == ' ')
        length--;
    truncate_field(state->field, length);
    if (length == state->line_start)
        return false;
    state->mark = text->bytes[length - 1];
    if (state->mark == '-' && !state->is_quoted)
        text->bytes[length - 1] = ' ';
    else if (state->mark == '-' || state->mark == '+')
        truncate_field(state->field, length - 1);
    else
        state->mark = '\0';
    state->line_start = text->length;
    return state->mark == '\0';
}

static bool join_cards(struct lexer *lexer, struct command *command, struct error *err)
{
    struct card_joiner state = {.field = &lexer->field};
    const struct card *card = NULL;
    truncate_field(state.field, 0);
    do {
        card = &lexer->deck->cards[lexer->next_card++];
        take_card(&state, card);
    } while ((state.comment.line != 0 || !end_line(&state)) &&
             lexer->next_card < lexer->deck->count);
    command->may_hide_tab = state.may_hide_tab;
    if (!field_check(state.field, err)) {
        /* Where the next command starts is unknown. */
        lexer->next_card = lexer->deck->count;
        error_set_hint(
            err, "no later command was run; divide this one, or look for stray continuation marks");
        return false;
    }
    if (state.unclosed.line != 0 || state.comment.line != 0)
        return fail_at(err, state.unclosed.line != 0 ? state.unclosed : state.comment, MSG_SYNTAX,
                       "this comment is not closed, so nothing up to line %u was run" HINT
                       "end it with */",
                       card->place.line);
    if (state.mark != '\0')
        return fail_at(err, card->place, MSG_SYNTAX,
                       "the last command is continued, but nothing follows" HINT
                       "remove the %c at its end, or supply the rest",
                       state.mark);
    return true;
}

struct parser {
    const struct field *field;
    const char *at;
    struct arena *arena;
    struct error *err;
    bool takes_constants; /* such as X'FF', as a key does */
};

static struct place here(const struct parser *parser)
{
    return field_place(parser->field, (size_t)(parser->at - parser->field->text.bytes));
}

static char skip(struct parser *parser, const char *separators)
{
    parser->at += strspn(parser->at, separators);
    return *parser->at;
}

static char *take_word(struct parser *parser)
{
    const char *start = parser->at;
    parser->at += strcspn(start, " ,()'");
    return arena_copy(parser->arena, start, (size_t)(parser->at - start), parser->err);
}

static const char *take_string(struct parser *parser)
{
    const char *end = parser->at + 1;
    for (; *end != '\'' || end[1] == '\''; end += 1 + (*end == '\'')) {
        if (*end == '\0') {
            error_set(parser->err, MSG_SYNTAX, "this quote is never closed");
            error_at(parser->err, here(parser));
            return NULL;
        }
    }
    char *text = arena_allocate(parser->arena, (size_t)(end - parser->at), parser->err);
    size_t length = 0;
    for (const char *from = parser->at + 1; text != NULL && from < end; from += 1 + (*from == '\''))
        text[length++] = *from;
    parser->at = end + 1;
    return text;
}

static bool parse_list(struct parser *parser, struct value *list, size_t depth);

static bool parse_item(struct parser *parser, struct value *item, size_t depth)
{
    if (skip(parser, " ") == '(')
        return parse_list(parser, item, depth + 1);
    *item = (struct value){.place = here(parser), .is_quoted = *parser->at == '\''};
    item->text = item->is_quoted ? take_string(parser) : take_word(parser);
    if (item->text != NULL && parser->takes_constants && *parser->at == '\'' &&
        text_find_word("X C P", item->text) >= 0) {
        const char *start = parser->at - 1;
        item->text =
            take_string(parser) != NULL
                ? arena_copy(parser->arena, start, (size_t)(parser->at - start), parser->err)
                : NULL;
    }
    if (item->text == NULL)
        return false;
    if ((*parser->at != '\0' && strchr(" ,)", *parser->at) == NULL) ||
        (!item->is_quoted && item->text[0] == '"'))
        return fail_at(parser->err, item->place, MSG_SYNTAX,
                       "this value has a quote or a parenthesis in it" HINT
                       "put all of it in single quotes, and double any quote inside");
    return true;
}

/* The text of a list is what stands between its parentheses. */
static bool parse_list(struct parser *parser, struct value *list, size_t depth)
{
    *list = (struct value){.place = here(parser), .is_list = true};
    if (depth == DEEPEST_LIST)
        return fail_at(parser->err, list->place, MSG_SYNTAX,
                       "parentheses are nested more than %d deep", DEEPEST_LIST);
    const char *start = ++parser->at;
    for (;;) {
        list->items =
            arena_extend(parser->arena, list->items, list->count, sizeof *list->items, parser->err);
        if (list->items == NULL || !parse_item(parser, &list->items[list->count++], depth))
            return false;
        if (skip(parser, " ") == '\0')
            return fail_at(parser->err, list->place, MSG_SYNTAX,
                           "this parenthesis is never closed" HINT
                           "close it, or end the line with - to continue it");
        if (*parser->at == ')')
            break;
        parser->at += *parser->at == ',';
    }
    list->text = arena_copy(parser->arena, start, (size_t)(parser->at++ - start), parser->err);
    return list->text != NULL;
}

static bool parse_keyword(struct parser *parser, const char **keyword, struct place *place)
{
    *place = here(parser);
    char *word = take_word(parser);
    if (word == NULL)
        return false;
    text_to_upper(word);
    *keyword = word;
    parser->takes_constants = text_equal(word, "KEYSTRNG");
    return word[0] != '\0' || fail_at(parser->err, *place, MSG_SYNTAX,
                                      "a keyword must stand here, not %c", *parser->at);
}

bool lexer_next(struct lexer *lexer, struct command *command, struct error *err)
{
    *command = (struct command){.name = ""};
    if (!join_cards(lexer, command, err))
        return false;
    struct parser parser = {&lexer->field, buffer_text(&lexer->field.text), &command->arena, err,
                            false};
    struct operands *operands = &command->operands;
    if (skip(&parser, " ,") != '\0' && !parse_keyword(&parser, &command->name, &command->place))
        return false;
    while (skip(&parser, " ,") != '\0') {
        struct operand operand = {.value = {.text = "", .place = here(&parser)}};
        if (operands->count == MOST_OPERANDS)
            return fail_at(err, here(&parser), MSG_SYNTAX, "a command has at most %d operands",
                           MOST_OPERANDS);
        if (!parse_keyword(&parser, &operand.keyword, &operand.place) ||
            (skip(&parser, " ") == '(' && !parse_list(&parser, &operand.value, 0)))
            return false;
        operands->list =
            arena_extend(parser.arena, operands->list, operands->count, sizeof operand, err);
        if (operands->list == NULL)
            return false;
        operands->list[operands->count++] = operand;
    }
    return true;
}
