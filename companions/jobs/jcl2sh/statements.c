#include "statements.h"

#include "base/text.h"
#include "parameters.h"

#include <ctype.h>
#include <string.h>

enum { RESUME_COLUMN = 16, MARK_COLUMN = 72, SEQUENCE_COLUMN = 73, LAST_COLUMN = 80 };

struct scanner {
    const struct card *next;
    const struct card *end;
    struct arena *arena;
    struct error *err;
    const struct card *card; /* the one being read */
    const char *at;
    const char *limit; /* where its statement field ends */
    bool is_marked;    /* in column 72 */
    bool is_quoted;
    struct buffer operands;
};

bool jcl_is(const struct jcl_statement *statement, const char *operation)
{
    return text_equal(statement->operation, operation);
}

/*
 * Whether columns 72-80 are a continuation mark and a sequence number, as on a real card. A line
 * typed on Linux may instead have operands there, which must not be lost.
 */
static bool has_card_columns(const struct card *card)
{
    const char *mark = card_from(card, MARK_COLUMN);
    const char *sequence = card_from(card, SEQUENCE_COLUMN);
    const char *last = card_from(card, LAST_COLUMN);
    if (*card_from(card, LAST_COLUMN + 1) != '\0')
        return false;
    if (*mark == '\0' || *mark == ' ')
        return true;
    if (*sequence != '\0')
        return isdigit((unsigned char)*last) && strpbrk(sequence, "=,()'") == NULL;
    size_t quotes = 0;
    for (const char *at = card->text; *at != '\0'; at++)
        quotes += *at == '\'';
    return mark[-1] == ' ' || mark[-1] == ',' || (quotes % 2 == 1 && *mark != '\'');
}

static void take_card(struct scanner *scanner)
{
    const struct card *card = scanner->card = scanner->next++;
    scanner->at = card->text + strlen("//");
    scanner->limit =
        has_card_columns(card) ? card_from(card, MARK_COLUMN) : card->text + strlen(card->text);
    scanner->is_marked = *scanner->limit != '\0' && *scanner->limit != ' ';
}

static bool skip_blanks(struct scanner *scanner)
{
    while (scanner->at < scanner->limit && *scanner->at == ' ')
        scanner->at++;
    return scanner->at < scanner->limit;
}

static char *take_word(struct scanner *scanner)
{
    const char *start = scanner->at;
    while (scanner->at < scanner->limit && *scanner->at != ' ')
        scanner->at++;
    char *word = arena_copy(scanner->arena, start, (size_t)(scanner->at - start), scanner->err);
    if (word != NULL)
        text_to_upper(word);
    return word;
}

static bool next_starts_with(const struct scanner *scanner, const char *prefix)
{
    return scanner->next < scanner->end && text_starts_with(scanner->next->text, prefix);
}

static bool take_continuation(struct scanner *scanner, const char *reason)
{
    if (scanner->operands.length > LONGEST_OPERANDS)
        return fail_at(scanner->err, scanner->card->place, MSG_PAST_LIMIT,
                       "the statement is longer than %d characters" HINT
                       "look for a quote that is never closed",
                       LONGEST_OPERANDS);
    while (next_starts_with(scanner, "//*"))
        scanner->next++;
    if (!next_starts_with(scanner, "// "))
        return fail_at(scanner->err, scanner->card->place, MSG_JCL_ERROR,
                       "the statement %s, but no continuation follows" HINT
                       "a continuation starts with // and a blank",
                       reason);
    take_card(scanner);
    skip_blanks(scanner);
    const char *resumed = card_from(scanner->card, RESUME_COLUMN);
    if (scanner->is_quoted && resumed < scanner->at)
        scanner->at = resumed;
    return true;
}

static bool scan_operands(struct scanner *scanner)
{
    for (;;) {
        char last = ' ';
        for (; scanner->at < scanner->limit && (scanner->is_quoted || *scanner->at != ' ');
             scanner->at++) {
            last = *scanner->at;
            scanner->is_quoted ^= last == '\'';
            if (!scanner->is_quoted)
                last = (char)toupper((unsigned char)last);
            buffer_add(&scanner->operands, &last, 1);
        }
        if (!scanner->is_quoted && last != ',')
            return true;
        /* A quoted value runs through column 71, and the card has lost its trailing blanks. */
        for (uint32_t column = card_place(scanner->card, scanner->at).column;
             scanner->is_quoted && column < MARK_COLUMN; column++)
            buffer_add_text(&scanner->operands, " ");
        if (!take_continuation(scanner,
                               scanner->is_quoted ? "has an open quote" : "ends in a comma"))
            return false;
    }
}

static bool scan_expression(struct scanner *scanner)
{
    for (;;) {
        if (!skip_blanks(scanner) && !take_continuation(scanner, "has no THEN"))
            return false;
        char *word = take_word(scanner);
        if (word == NULL)
            return false;
        char *tail = strrchr(word, ')') != NULL ? strrchr(word, ')') + 1 : word;
        bool is_last = text_equal(tail, "THEN");
        if (is_last)
            *tail = '\0';
        buffer_print(&scanner->operands, "%s ", word);
        if (is_last)
            return true;
    }
}

/* `delimiter` is the value of DLM, or NULL. */
static void take_data(struct scanner *scanner, struct jcl_statement *statement,
                      const char *delimiter, bool holds_jcl)
{
    const char *closing = delimiter != NULL ? delimiter : "/*";
    statement->data = scanner->next;
    while (scanner->next < scanner->end && !next_starts_with(scanner, closing) &&
           (holds_jcl || !next_starts_with(scanner, "//")))
        scanner->next++;
    statement->data_count = (size_t)(scanner->next - statement->data);
    if (next_starts_with(scanner, closing))
        scanner->next++;
}

static bool scan_data(struct scanner *scanner, struct jcl_statement *statement)
{
    struct parameters parameters;
    struct error unused; /* expansion.c splits the operands again, and reports */
    if (!parameters_split(statement->operands, scanner->arena, &parameters, &unused) ||
        !parameters_start_with(&parameters, "* DATA"))
        return true;
    const char *delimiter = parameters_find(&parameters, "DLM");
    if (delimiter != NULL) {
        delimiter = value_unquote(delimiter, scanner->arena, scanner->err);
        if (delimiter == NULL)
            return false;
        if (strlen(delimiter) < 2)
            return fail_at(scanner->err, statement->place, MSG_JCL_ERROR,
                           "DLM needs at least two characters");
    }
    take_data(scanner, statement, delimiter, parameters_start_with(&parameters, "DATA"));
    return true;
}

static bool scan_statement(struct scanner *scanner, struct jcl_statement *statement)
{
    take_card(scanner);
    statement->name = take_word(scanner);
    skip_blanks(scanner);
    statement->operation = take_word(scanner);
    skip_blanks(scanner);
    if (statement->name == NULL || statement->operation == NULL)
        return false;
    if (jcl_is(statement, NULL_OPERATION) && statement->name[0] != '\0')
        return fail_at(scanner->err, statement->place, MSG_JCL_ERROR,
                       "%s is followed by no operation, such as EXEC or DD", statement->name);
    buffer_truncate(&scanner->operands, 0);
    if (text_find_word("ELSE ENDIF PEND", statement->operation) < 0 &&
        !(jcl_is(statement, "IF") ? scan_expression(scanner) : scan_operands(scanner)))
        return false;
    /* After complete operands, a mark in column 72 continues only the comment. */
    while (scanner->is_marked && next_starts_with(scanner, "// "))
        take_card(scanner);
    statement->operands = arena_copy(scanner->arena, buffer_text(&scanner->operands),
                                     scanner->operands.length, scanner->err);
    return buffer_check(&scanner->operands, scanner->err) && statement->operands != NULL &&
           (!jcl_is(statement, "DD") || scan_data(scanner, statement));
}

static bool scan_any(struct scanner *scanner, struct jcl_statement *statement)
{
    struct place place = scanner->next->place;
    if (next_starts_with(scanner, "//*")) {
        take_card(scanner);
        const char *text = scanner->at + 1;
        bool is_numbered = strlen(scanner->limit) > 1 && *card_from(scanner->card, LAST_COLUMN) &&
                           isdigit((unsigned char)*card_from(scanner->card, LAST_COLUMN));
        size_t length = is_numbered ? (size_t)(scanner->limit - text) : strlen(text);
        *statement = (struct jcl_statement){
            .place = place,
            .name = "",
            .operation = COMMENT_OPERATION,
            .operands = arena_copy(scanner->arena, text, length, scanner->err)};
        return statement->operands != NULL;
    }
    /* Data with no DD before it is SYSIN. */
    *statement =
        (struct jcl_statement){.place = place, .name = "SYSIN", .operation = "DD", .operands = "*"};
    if (next_starts_with(scanner, "//"))
        return scan_statement(scanner, statement);
    take_data(scanner, statement, NULL, false);
    return true;
}

static bool is_blank(const struct card *card)
{
    return card->text[0] == '\0' ||
           (strspn(card->text, " ") >= MARK_COLUMN && has_card_columns(card));
}

bool jcl_read_statements(const struct deck *deck, struct arena *arena,
                         struct jcl_statements *statements, struct error *err)
{
    *statements = (struct jcl_statements){0};
    if (deck->count == 0)
        return true;
    struct scanner scanner = {
        .next = deck->cards, .end = deck->cards + deck->count, .arena = arena, .err = err};
    /* The card reader has blanked the closing delimiter. */
    while (scanner.end > scanner.next && scanner.end[-1].text[0] == '\0')
        scanner.end--;
    bool ok = true;
    while (ok && scanner.next < scanner.end) {
        if (is_blank(scanner.next) || next_starts_with(&scanner, "/*")) {
            scanner.next++;
            continue;
        }
        statements->list =
            arena_extend(arena, statements->list, statements->count, sizeof *statements->list, err);
        ok = statements->list != NULL && scan_any(&scanner, &statements->list[statements->count++]);
    }
    buffer_free(&scanner.operands);
    return ok;
}
