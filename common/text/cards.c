#include "text/cards.h"

#include "base/bytes.h"
#include "base/text.h"
#include "base/timestamp.h"
#include "dd/claim.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

enum { TAB_WIDTH = 8, SEQUENCE_COLUMN = 73, SEQUENCE_WIDTH = 8, LONGEST_LINE = 32760 };

#define MOST_CARDS ((size_t)1 << 20)

void error_at(struct error *err, struct place place)
{
    error_locate(err, "%s, line %" PRIu32 ", column %" PRIu32, place.source, place.line,
                 place.column);
}

bool check_local_time(const char *text, struct place place, struct error *err)
{
    if (timestamp_check_local(text, err))
        return true;
    error_at(err, place);
    return false;
}

static bool starts_character(char byte)
{
    return ((uint8_t)byte & 0xC0) != 0x80;
}

static const char *from_column(const char *text, uint32_t column)
{
    for (uint32_t reached = 0; *text != '\0'; text++)
        if (starts_character(*text) && ++reached == column)
            break;
    return text;
}

const char *card_from(const struct card *card, uint32_t column)
{
    return from_column(card->text, column);
}

struct place card_place(const struct card *card, const char *at)
{
    struct place place = card->place;
    for (const char *before = card->text; before < at; before++)
        place.column += starts_character(*before);
    return place;
}

static void trim(struct buffer *line)
{
    size_t length = line->length;
    while (length > 0 && line->bytes[length - 1] == ' ')
        length--;
    buffer_truncate(line, length);
}

static void expand_tabs(const char *text, size_t length, struct buffer *line)
{
    buffer_truncate(line, 0);
    for (size_t i = 0, column = 0; i < length; i++) {
        size_t width = text[i] == '\t' ? TAB_WIDTH - column % TAB_WIDTH : starts_character(text[i]);
        if (text[i] == '\t')
            buffer_add(line, "        ", width);
        else
            buffer_add(line, text + i, 1);
        column += width;
    }
    trim(line);
}

/*
 * Lines typed on Linux may run past column 72, so columns 73-80 are dropped only if they look like
 * a sequence field. Either the field reaches column 80, ends in three digits and has none of an
 * operand's punctuation, or it holds only digits and column 72 is blank.
 */
static void drop_sequence_number(struct buffer *line)
{
    const char *text = buffer_text(line);
    const char *field = from_column(text, SEQUENCE_COLUMN);
    size_t length = strlen(field);
    if (length == 0 || length > SEQUENCE_WIDTH)
        return;
    size_t digits = 0;
    while (digits < length && isdigit((unsigned char)field[length - 1 - digits]))
        digits++;
    bool is_whole_field =
        length == SEQUENCE_WIDTH && digits >= 3 && strpbrk(field, "=,()'") == NULL;
    if (is_whole_field || (field[-1] == ' ' && digits + strspn(field, " ") == length)) {
        buffer_truncate(line, (size_t)(field - text));
        trim(line);
    }
}

static bool add_card(struct deck *deck, struct arena *arena, const struct buffer *line,
                     struct card card, struct error *err)
{
    if (deck->count == MOST_CARDS)
        return fail_at(err, card.place, MSG_TEXT_INPUT, "there are more than %zu lines",
                       MOST_CARDS);
    if (!buffer_check(line, err))
        return false;
    card.text = arena_copy(arena, buffer_text(line), line->length, err);
    deck->cards = arena_extend(arena, deck->cards, deck->count, sizeof card, err);
    if (card.text == NULL || deck->cards == NULL)
        return false;
    deck->cards[deck->count++] = card;
    return true;
}

/* A deck that was cut out of a job often ends with JCL's delimiter cards. This blanks them. */
static void blank_end_of_data(struct deck *deck, size_t first)
{
    for (size_t i = deck->count; i > first; i--) {
        const char *text = deck->cards[i - 1].text;
        /* For a reader that depends on columns, a delimiter must start in column 1. */
        const char *start = text + (deck->keeps_sequence_numbers ? 0 : strspn(text, " "));
        bool ends_data = text_starts_with(start, "/*") && strstr(start, "*/") == NULL;
        if (start[0] != '\0' && !ends_data && !text_equal(start, "//"))
            return;
        deck->cards[i - 1].text = "";
    }
}

static bool split_lines(const char *text, const char *source, struct arena *arena,
                        struct deck *deck, struct error *err)
{
    struct buffer line = {0};
    size_t first = deck->count;
    bool ok = true;
    for (uint32_t number = 1; ok && *text != '\0'; number++) {
        size_t length = strcspn(text, "\n");
        if (length > LONGEST_LINE) {
            ok = fail_at(err, ((struct place){source, number, 1}), MSG_PAST_LIMIT,
                         "the line is longer than %d bytes" HINT
                         "check that this is a text file, with line ends",
                         LONGEST_LINE);
            break;
        }
        expand_tabs(text, length, &line);
        if (!deck->keeps_sequence_numbers)
            drop_sequence_number(&line);
        struct card card = {.place = {source, number, 1},
                            .had_tabs = memchr(text, '\t', length) != NULL};
        ok = add_card(deck, arena, &line, card, err);
        text += length + (text[length] == '\n');
    }
    buffer_free(&line);
    if (ok)
        blank_end_of_data(deck, first);
    return ok;
}

bool deck_parse(const struct buffer *raw, const char *source, struct arena *arena,
                struct deck *deck, struct error *err)
{
    struct buffer text = {0};
    bool ok = encoding_decode(raw, &text, &deck->encoding, err);
    if (!ok)
        error_locate(err, "%s", source);
    ok = ok && split_lines(buffer_text(&text), source, arena, deck, err);
    buffer_free(&text);
    return ok;
}

/*
 * Finds the first non-ASCII character that can affect the card's meaning: one in quotes or in an
 * operand's value, or any at all if columns matter. Returns NULL for a comment card.
 */
static const char *find_significant(const char *text, bool columns_matter)
{
    const char *start = text + strspn(text, " 0123456789");
    if (start[0] == '*' || text_starts_with(start, "//*") || text_starts_with(start, ".*"))
        return NULL;
    bool is_quoted = false;
    bool is_operand = false;
    for (const char *at = text; *at != '\0'; at++) {
        if ((uint8_t)*at >= 0x80 && (columns_matter || is_quoted || is_operand))
            return at;
        is_quoted = is_quoted != (*at == '\'');
        is_operand = *at == '=' || *at == '(' || (is_operand && *at != ' ');
    }
    return NULL;
}

void deck_note_guess(const struct sink *sink, const struct deck *deck, size_t first)
{
    for (size_t i = first; deck->encoding == ENCODING_LATIN1 && i < deck->count; i++) {
        const struct card *card = &deck->cards[i];
        const char *at = find_significant(card->text, deck->keeps_sequence_numbers);
        if (at == NULL)
            continue;
        struct error warning;
        error_set(&warning, MSG_ENCODING_ASSUMED,
                  "the file is not UTF-8 throughout, and this character was taken to be '%.*s'",
                  (int)(from_column(at, 2) - at), at);
        error_at(&warning, card_place(card, at));
        sink_alert(sink, &warning);
        return;
    }
}

bool deck_read(struct dd_table *dds, const struct sink *sink, const struct dd_value *value,
               struct arena *arena, struct deck *deck, struct error *err)
{
    struct buffer raw = {0};
    const size_t first = deck->count;
    bool ok = dd_read_whole(dds, value, LONGEST_SOURCE, &raw, err) &&
              deck_parse(&raw, value->label, arena, deck, err);
    buffer_free(&raw);
    if (ok)
        deck_note_guess(sink, deck, first);
    return ok;
}
