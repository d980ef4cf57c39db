#include "schema/macro.h"

#include "base/bytes.h"
#include "base/text.h"
#include "io/path.h"
#include "schema/continuation.h"

#include <assert.h>
#include <ctype.h>
#include <string.h>
#include <strings.h>

enum {
    LONGEST_SYMBOL_VALUE = 1024,
    MOST_COPIES = 1024,
    MOST_SYMBOLS = 2000,
    MOST_COPIED_LINES = 1 << 20
};

#define LONGEST_FIELD (256 * KIB)
#define MOST_OPERAND_BYTES (8 * MIB)

struct symbol {
    struct symbol *next;
    const char *name; /* with its ampersand */
    const char *value;
};

static struct symbol *find_symbol(const struct macro_reader *reader, const char *name,
                                  size_t length)
{
    struct symbol *symbol = reader->symbols;
    while (symbol != NULL &&
           (strlen(symbol->name) != length || strncasecmp(symbol->name, name, length) != 0))
        symbol = symbol->next;
    return symbol;
}

static size_t symbol_length(const char *at)
{
    size_t length = 1;
    while (isalnum((unsigned char)at[length]) ||
           (at[length] != '\0' && strchr("@#$_", at[length]) != NULL))
        length++;
    return length;
}

/*
 * Replaces each &SYMBOL, and a period that ends it, with its value. An unknown symbol is left alone
 * within quotes, where it is probably just text.
 */
static bool substitute(const struct macro_reader *reader, const struct field *from,
                       struct field *to, struct error *err)
{
    if (!field_check(from, err))
        return false;
    bool quoted = false;
    for (size_t i = 0; i < from->text.length;) {
        const char *at = from->text.bytes + i;
        struct place place = field_place(from, i);
        size_t length = at[0] != '&' ? 1 : at[1] == '&' ? 2 : symbol_length(at);
        bool is_symbol = length > 1 && at[1] != '&';
        const struct symbol *symbol = is_symbol ? find_symbol(reader, at, length) : NULL;
        if (is_symbol && symbol == NULL && !quoted)
            return fail_at(err, place, MSG_SYNTAX,
                           "the symbol %.*s has no value" HINT
                           "give it one with SETC before this statement",
                           (int)length, at);
        if (to->text.length > LONGEST_FIELD)
            return fail_at(err, place, MSG_SYNTAX, "the statement is longer than %zu KiB",
                           LONGEST_FIELD / KIB);
        if (symbol != NULL)
            field_add(to, symbol->value, strlen(symbol->value), place);
        else
            field_add(to, at, length, place);
        quoted ^= at[0] == '\'';
        i += length + (symbol != NULL && at[length] == '.');
    }
    return true;
}

/* Takes 'text' or 'text'.'text' for SETC, and a plain number for SETA. */
static bool evaluate(const struct statement *statement, const char *expression, char *value,
                     struct error *err)
{
    uint64_t number = 0;
    bool is_number =
        text_equal(statement->operation, "SETA") && text_to_number(expression, &number);
    bool quoted = false;
    size_t length = 0;
    for (const char *at = expression; *at != '\0'; at++) {
        if (*at == '\'' && !(quoted && at[1] == '\'')) {
            quoted = !quoted;
        } else if ((quoted || is_number) && length < LONGEST_SYMBOL_VALUE) {
            value[length++] = *at;
            at += *at == '\'';
        } else if (quoted) {
            return fail_at(err, statement->place, MSG_PAST_LIMIT,
                           "the value is longer than %d characters" HINT
                           "divide it among several symbols",
                           LONGEST_SYMBOL_VALUE);
        } else if (*at != '.') {
            return fail_at(err, statement->place, MSG_UNSUPPORTED,
                           "cannot evaluate %s %.60s" HINT
                           "SETC takes quoted strings, joined by periods; SETA takes a number",
                           statement->operation, expression);
        }
    }
    value[length] = '\0';
    return true;
}

static bool set_symbol(struct macro_reader *reader, const struct statement *statement,
                       const char *expression, struct error *err)
{
    char value[LONGEST_SYMBOL_VALUE + 1];
    if (statement->label[0] != '&')
        return fail_at(err, statement->place, MSG_SYNTAX,
                       "%s needs a symbol, such as &NAME, in column 1", statement->operation);
    const char *kept = evaluate(statement, expression, value, err)
                           ? arena_print(reader->arena, err, "%s", value)
                           : NULL;
    if (kept == NULL)
        return false;
    struct symbol *symbol = find_symbol(reader, statement->label, strlen(statement->label));
    if (symbol != NULL) {
        symbol->value = kept;
        return true;
    }
    if (reader->symbol_count == MOST_SYMBOLS)
        return fail_at(err, statement->place, MSG_PAST_LIMIT,
                       "there are more than %d symbols" HINT
                       "set the same symbols again, or code their values",
                       MOST_SYMBOLS);
    symbol = arena_allocate(reader->arena, sizeof *symbol, err);
    const char *name = arena_print(reader->arena, err, "%s", statement->label);
    if (symbol == NULL || name == NULL)
        return false;
    *symbol = (struct symbol){reader->symbols, name, kept};
    reader->symbols = symbol;
    reader->symbol_count++;
    return true;
}

static bool look_in(struct dd_table *dds, const char *directory, const char *member,
                    struct dd_value *found, struct error *err)
{
    struct dd_value value;
    if (found->path != NULL || directory == NULL || !path_is_directory(directory))
        return true;
    const char *text = arena_print(dds->arena, err, "%s(%s)", directory, member);
    if (text == NULL || !dd_resolve_value(dds, "COPY", text, &value, err))
        return false;
    if (path_exists(value.path))
        *found = value;
    return true;
}

static bool check_copied(const struct macro_reader *reader, struct place place, struct error *err)
{
    return (reader->copied_bytes <= LONGEST_SOURCE && reader->copied_lines <= MOST_COPIED_LINES) ||
           fail_at(err, place, MSG_PAST_LIMIT,
                   "COPY brings in more than %zu MiB or %d lines" HINT
                   "look for a member that is copied again and again",
                   LONGEST_SOURCE / MIB, MOST_COPIED_LINES);
}

static bool copy_member(struct macro_reader *reader, const struct statement *statement,
                        const char *member, struct error *err)
{
    if (!text_is_name(member, strlen(member)))
        return fail_at(err, statement->place, MSG_SYNTAX,
                       "COPY takes a member name of one to eight characters, not '%s'", member);
    if (reader->depth + 1 == DEEPEST_COPY || ++reader->copies > MOST_COPIES)
        return fail_at(err, statement->place, MSG_SYNTAX,
                       "COPY is nested more than %d deep or used more than %d times" HINT
                       "does %s copy itself?",
                       DEEPEST_COPY - 1, MOST_COPIES, member);

    const struct dd *library = NULL;
    struct dd_value found = {0};
    struct path beside = path_directory(reader->path != NULL ? reader->path : "");
    if (!look_in(reader->dds, beside.text, member, &found, err) ||
        !dd_find_at_home(reader->dds, "IMS", &library, err))
        return false;
    for (size_t i = 0; library != NULL && i < library->count; i++)
        if (!look_in(reader->dds, library->values[i].path, member, &found, err))
            return false;
    if (found.path == NULL)
        return fail_at(err, statement->place, MSG_DBD_NOT_FOUND,
                       "COPY member %s is neither beside this source nor in the IMS DD", member);

    struct deck deck = {0};
    if (!check_copied(reader, statement->place, err) ||
        !deck_read(reader->dds, reader->sink, &found, reader->arena, &deck, err))
        return false;
    reader->copied_lines += deck.count;
    for (size_t i = 0; i < deck.count; i++)
        reader->copied_bytes += strlen(deck.cards[i].text);
    if (!check_copied(reader, statement->place, err))
        return false;
    reader->depth++;
    reader->sources[reader->depth].deck = deck;
    reader->sources[reader->depth].next = 0;
    return true;
}

/* Sets `is_macro` unless the statement was for the assembler itself. */
static bool interpret(struct macro_reader *reader, const struct field *coded,
                      struct statement *statement, bool *is_macro, struct error *err)
{
    const char *operation = statement->operation;
    *is_macro = false;
    if (text_find_word(
            "TITLE PRINT EJECT SPACE CEJECT PUSH POP LCLA LCLB LCLC GBLA GBLB GBLC ISEQ ANOP",
            operation) >= 0)
        return true;
    if (text_find_word("MACRO MEND AIF AGO SETB ICTL OPSYN", operation) >= 0)
        return fail_at(err, statement->place, MSG_UNSUPPORTED,
                       "%s needs a full assembler" HINT
                       "supply the statements as the assembler's listing shows them, expanded",
                       operation);
    *is_macro = text_find_word("SETC SETA COPY", operation) < 0;
    if (text_find_word("DBDGEN FINISH END", operation) >= 0)
        return true; /* whatever follows these is a remark */

    struct field field = {0};
    bool ok = substitute(reader, coded, &field, err) && buffer_check(&field.text, err);
    reader->operand_bytes += field.text.length;
    if (ok && reader->operand_bytes > MOST_OPERAND_BYTES)
        ok = fail_at(err, statement->place, MSG_PAST_LIMIT,
                     "the operands so far come to more than %zu MiB" HINT
                     "look for symbols or COPY members that multiply the text",
                     MOST_OPERAND_BYTES / MIB);
    if (ok && *is_macro)
        ok = operands_parse(&field, reader->arena, &statement->operands, err);
    else if (ok && text_equal(operation, "COPY"))
        ok = copy_member(reader, statement, buffer_text(&field.text), err);
    else if (ok)
        ok = set_symbol(reader, statement, buffer_text(&field.text), err);
    field_free(&field);
    return ok;
}

static bool read_statement(struct macro_reader *reader, struct statement *statement, bool *is_macro,
                           struct error *err)
{
    struct joined joined = {0};
    bool ok =
        continuation_join(&reader->sources[reader->depth].deck,
                          &reader->sources[reader->depth].next, &joined, reader->diagnostics, err);
    *statement = (struct statement){.place = joined.place};
    text_copy(statement->label, sizeof statement->label, joined.label);
    text_copy(statement->operation, sizeof statement->operation, joined.operation);
    if (ok && strchr(statement->operation, '=') != NULL)
        ok = fail_at(err, statement->place, MSG_SYNTAX,
                     "the operand %s stands as a statement of its own" HINT
                     "the line before it has lost its continuation mark: put one in column 72",
                     statement->operation);
    ok = ok && interpret(reader, &joined.operands, statement, is_macro, err);
    field_free(&joined.operands);
    return ok;
}

enum macro_outcome macro_next(struct macro_reader *reader, struct statement *statement,
                              struct error *err)
{
    for (bool is_macro = false; !is_macro;) {
        const struct deck *deck = &reader->sources[reader->depth].deck;
        size_t *next = &reader->sources[reader->depth].next;
        if (*next == deck->count && reader->depth == 0)
            return MACRO_END;
        if (*next == deck->count)
            reader->depth--;
        else if (card_is_comment(&deck->cards[*next]))
            ++*next;
        else if (!read_statement(reader, statement, &is_macro, err))
            return MACRO_FAULTY;
    }
    return MACRO_STATEMENT;
}

bool macro_require(const struct statement *statement, const char *keywords, enum message_id id,
                   struct error *err)
{
    for (const char *at = keywords; *at != '\0'; at += strspn(at, " ")) {
        char keyword[32];
        size_t length = strcspn(at, " ");
        assert(length < sizeof keyword);
        text_copy(keyword, length + 1, at);
        if (value_is_empty(operands_get(&statement->operands, keyword)))
            return fail_at(err, statement->place, id,
                           "%s needs %s=" HINT
                           "add it, or look for a blank or a lost continuation mark before it",
                           statement->operation, keyword);
        at += length;
    }
    return true;
}

void macro_check_rest(const struct macro_reader *reader)
{
    for (size_t depth = reader->depth + 1; depth-- > 0;) {
        const struct deck *deck = &reader->sources[depth].deck;
        for (size_t i = reader->sources[depth].next; i < deck->count; i++) {
            const char *text = deck->cards[i].text;
            const char *at = text + strcspn(text, " ");
            char word[NAME_SIZE] = "";
            at += strspn(at, " ");
            text_append(word, sizeof word, "%.*s", (int)smaller(strcspn(at, " "), NAME_LENGTH), at);
            text_to_upper(word);
            if (strchr("*/.", text[0]) != NULL ||
                text_find_word("DBD DATASET AREA SEGM FIELD LCHILD XDFLD PCB SENSEG SENFLD", word) <
                    0)
                continue;
            diagnose(reader->diagnostics, card_place(&deck->cards[i], at), MSG_DBD_WARNING,
                     "%s stands after END, so it and all that follows is ignored" HINT
                     "move it before the end, or give each definition a file of its own",
                     word);
            return;
        }
    }
}
