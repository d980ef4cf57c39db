/*
 * The assembler's rules: a statement is a label, an operation, and operands that end at the first
 * blank outside quotes; the rest of the card is remarks. A mark in column 72 continues the
 * statement in column 16 of the next card. Sources that were edited on other systems often bend
 * these rules, so tabs, long lines and empty lines are accepted where the meaning is plain.
 */
#include "schema/continuation.h"

#include "base/bytes.h"
#include "base/text.h"

#include <ctype.h>
#include <string.h>

enum { CONTINUE_COLUMN = 16, MARK_COLUMN = 72, LAST_COLUMN = 80 };

bool card_is_comment(const struct card *card)
{
    const char *start = card->text + strspn(card->text, " ");
    return start[0] == '\0' || start[0] == '*' || text_starts_with(start, ".*");
}

/* Returns the card's continuation mark, or NULL. A line that merely runs long has none. */
static const char *find_mark(const struct card *card)
{
    size_t length = strlen(card->text);
    /* Tabs put the mark wherever the editor's tab stops were. */
    if (card->had_tabs && length > 3 && card->text[length - 2] == ' ') {
        size_t end = length - 2;
        while (end > 0 && card->text[end] == ' ')
            end--;
        if (card->text[end] == ',')
            return card->text + length - 1;
    }
    const char *mark = card_from(card, MARK_COLUMN);
    const char *after = card_from(card, MARK_COLUMN + 1);
    if (*mark == '\0' || *mark == ' ')
        return NULL;
    bool fits_card = *card_from(card, LAST_COLUMN + 1) == '\0';
    return *after == '\0' || (mark[-1] == ' ' && fits_card) ? mark : NULL;
}

static const char *skip_blanks(const char *at, const char *end)
{
    while (at < end && *at == ' ')
        at++;
    return at;
}

static const char *take_word(const char *at, const char *end, char *word, size_t size)
{
    size_t length = smaller(strcspn(at, " "), (size_t)(end - at));
    text_copy(word, smaller(size, length + 1), at);
    text_to_upper(word);
    return skip_blanks(at + length, end);
}

static bool starts_with_keyword(const char *at, const char *end)
{
    const char *after = at;
    while (after < end && isalnum((unsigned char)*after))
        after++;
    return after > at && after < end && *after == '=';
}

/* A word in column 1 is a label, unless no operation follows it. */
static const char *take_heading(const struct card *card, const char *end, struct joined *joined)
{
    const char *at = skip_blanks(card->text, end);
    if (at == card->text) {
        const char *second = take_word(at, end, joined->label, sizeof joined->label);
        if (second < end && isalpha((unsigned char)*second) && !starts_with_keyword(second, end))
            at = second;
        else
            joined->label[0] = '\0';
    }
    joined->place = card_place(card, at);
    return take_word(at, end, joined->operation, sizeof joined->operation);
}

enum scan_state { EXPECTING_OPERAND, IN_TOKEN, IN_STRING, IN_REMARKS };

static void warn_of_lost_operand(const struct card *card, const char *at, const char *end,
                                 struct diagnostics *diagnostics)
{
    at = skip_blanks(at, end);
    if (starts_with_keyword(at, end))
        diagnose(
            diagnostics, card_place(card, at), MSG_DBD_WARNING,
            "'%.*s' is a remark, not an operand" HINT
            "operands are joined by commas with no blank; a continued line ends with its comma",
            (int)strcspn(at, " "), at);
}

static enum scan_state scan(const struct card *card, const char *at, const char *end,
                            enum scan_state state, struct field *field,
                            struct diagnostics *diagnostics)
{
    if (state == IN_REMARKS) {
        warn_of_lost_operand(card, at, end, diagnostics);
        return state;
    }
    for (struct place place = card_place(card, at); at < end; at++) {
        if (*at == ' ' && state != IN_STRING) {
            /*
             * After a comma on a continued card, moving an operand into the remarks is a common way
             * to disable it, and gets no warning.
             */
            if (state == IN_TOKEN || *end == '\0')
                warn_of_lost_operand(card, at, end, diagnostics);
            return state == EXPECTING_OPERAND ? state : IN_REMARKS;
        }
        if (*at == '\'')
            state = state == IN_STRING ? IN_TOKEN : IN_STRING;
        else if (state != IN_STRING)
            state = *at == ',' ? EXPECTING_OPERAND : IN_TOKEN;
        field_add(field, at, 1, place);
        place.column += ((uint8_t)at[1] & 0xC0) != 0x80;
    }
    return state;
}

static bool check_template(const struct card *card, struct error *err)
{
    const char *marker = strstr(card->text, "{{");
    if (marker == NULL)
        marker = strstr(card->text, "${");
    if (marker != NULL)
        return fail_at(err, card_place(card, marker), MSG_SYNTAX,
                       "'%.*s}' is a template marker that was never filled in" HINT
                       "run the source through the tool that expands its templates",
                       (int)smaller(strcspn(marker, "}"), 40), marker);
    return true;
}

/* Returns where the statement goes on, or NULL if this card is no continuation. */
static const char *find_continued_text(const struct card *card, const char *end,
                                       enum scan_state state)
{
    const char *first = skip_blanks(card->text, end);
    const char *proper = card_from(card, CONTINUE_COLUMN);
    if (first >= proper)
        return state == IN_STRING ? proper : first;
    return card->had_tabs || (state == EXPECTING_OPERAND && starts_with_keyword(first, end)) ? first
                                                                                             : NULL;
}

/* Editors and mail add empty lines. They are skipped if the statement goes on after them. */
static size_t skip_empty_lines(const struct deck *deck, size_t next, enum scan_state state)
{
    size_t later = next;
    while (later < deck->count && deck->cards[later].text[0] == '\0')
        later++;
    if (later == deck->count)
        return next;
    const struct card *card = &deck->cards[later];
    const char *end = strchr(card->text, '\0');
    const char *at = find_continued_text(card, end, state);
    return at != NULL && (state != EXPECTING_OPERAND || starts_with_keyword(at, end)) ? later
                                                                                      : next;
}

bool continuation_join(const struct deck *deck, size_t *next, struct joined *joined,
                       struct diagnostics *diagnostics, struct error *err)
{
    enum scan_state state = EXPECTING_OPERAND;
    const struct card *continued = NULL;
    bool ok = true;
    do {
        const struct card *card = &deck->cards[*next];
        const char *mark = find_mark(card);
        const char *end = mark != NULL ? mark : card->text + strlen(card->text);
        const char *at = continued == NULL ? take_heading(card, end, joined)
                                           : find_continued_text(card, end, state);
        if (at == NULL)
            return fail_at(
                err, card_place(continued, find_mark(continued)), MSG_SYNTAX,
                "this continues the statement, but the next line starts before column %d" HINT
                "column 72 must be blank unless the next line carries on in column 16",
                CONTINUE_COLUMN);
        ++*next;
        ok = ok && check_template(card, err);
        if (ok)
            state = scan(card, at, end, state, &joined->operands, diagnostics);
        continued = mark != NULL ? card : NULL;
        if (continued != NULL && state != IN_REMARKS)
            *next = skip_empty_lines(deck, *next, state);
    } while (continued != NULL && *next < deck->count);
    return ok;
}
