#include "script.h"

#include "base/bytes.h"
#include "base/ebcdic.h"
#include "base/text.h"
#include "dd/claim.h"

#include <inttypes.h>
#include <string.h>

enum { SEQUENCE_COLUMN = 73, SEQUENCE_WIDTH = 8 };

struct columns script_columns(const struct script_card *card)
{
    struct columns columns = {.card = card};
    const char *at = card->text;
    for (size_t column = 1; column <= CARD_COLUMNS; column++) {
        columns.at[column] = ' ';
        if (card->is_record)
            columns.at[column] = ebcdic_to_latin1((uint8_t)*at++);
        else if (*at != '\0')
            at += larger(1, utf8_decode(at, strnlen(at, UTF8_MAX_LENGTH), &columns.at[column]));
    }
    columns.is_too_long = !card->is_record && *at != '\0';
    return columns;
}

struct column_text columns_text(const struct columns *columns, uint32_t first, uint32_t last)
{
    struct column_text result;
    char *at = result.text;
    while (last >= first && columns->at[last] == ' ')
        last--;
    for (uint32_t column = first; column <= last; column++) {
        uint32_t character = columns->at[column];
        bool is_control = character < ' ' || (character >= 0x7F && character < 0xA0);
        at += utf8_encode(is_control ? '.' : character, at);
    }
    *at = '\0';
    return result;
}

bool columns_are_blank(const struct columns *columns, uint32_t first, uint32_t last)
{
    while (first <= last && columns->at[first] == ' ')
        first++;
    return first > last;
}

struct place columns_place(const struct columns *columns, uint32_t column)
{
    return (struct place){columns->card->place.source, columns->card->place.line, column};
}

bool columns_number(const struct columns *columns, uint32_t first, uint32_t last, uint32_t *number,
                    struct error *err)
{
    struct column_text coded = columns_text(columns, first, last);
    uint64_t value = *number;
    if (coded.text[0] != '\0' && !text_to_number(coded.text + strspn(coded.text, " "), &value))
        return faulty(err, columns, first,
                      "columns %" PRIu32 "-%" PRIu32 " take a number, not '%s'", first, last,
                      coded.text);
    *number = (uint32_t)value;
    return true;
}

bool columns_check_choice(const struct columns *columns, uint32_t column, const char *choices,
                          struct error *err)
{
    struct column_text coded = columns_text(columns, column, column);
    return strstr(choices, coded.text) != NULL ||
           faulty(err, columns, column, "this column takes a blank or one of %s, not '%s'", choices,
                  coded.text);
}

/*
 * Whether the deck is 80-byte EBCDIC records without line ends. Such records may hold packed and
 * binary values, so they must not be decoded as text.
 */
static bool holds_ebcdic_records(const struct buffer *raw)
{
    size_t blanks = 0;
    if (raw->length % CARD_COLUMNS != 0)
        return false;
    for (size_t at = 0; at < raw->length; at++) {
        uint8_t character = ebcdic_to_latin1((uint8_t)raw->bytes[at]);
        if (at % CARD_COLUMNS < 2 && (character < ' ' || character > '~'))
            return false;
        blanks += character == ' ';
    }
    return blanks > raw->length / 16 &&
           memchr(raw->bytes, EBCDIC_NEW_LINE, smaller(raw->length, TEXT_COLUMN)) == NULL &&
           (raw->bytes[raw->length - 1] != EBCDIC_NEW_LINE &&
            raw->bytes[raw->length - 1] != EBCDIC_LINE_FEED);
}

static bool add_card(struct script *script, struct script_card card, struct arena *arena,
                     struct error *err)
{
    script->cards = arena_extend(arena, script->cards, script->count, sizeof card, err);
    if (script->cards == NULL)
        return false;
    script->cards[script->count++] = card;
    return true;
}

static bool add_cards(struct script *script, const struct buffer *raw, const char *source,
                      struct step *step, struct error *err)
{
    struct arena *arena = &step->arena;
    bool ok = true;
    if (holds_ebcdic_records(raw)) {
        const char *records = arena_copy(arena, raw->bytes, raw->length, err);
        ok = records != NULL;
        for (uint32_t i = 0; ok && i < raw->length / CARD_COLUMNS; i++)
            ok = add_card(script,
                          (struct script_card){.text = records + (size_t)i * CARD_COLUMNS,
                                               .place = {source, i + 1, 1},
                                               .is_record = true},
                          arena, err);
        return ok;
    }
    struct deck deck = {.keeps_sequence_numbers = true};
    ok = deck_parse(raw, source, arena, &deck, err);
    if (ok)
        deck_note_guess(&step->sink, &deck, 0);
    for (size_t i = 0; ok && i < deck.count; i++)
        ok = add_card(
            script, (struct script_card){.text = deck.cards[i].text, .place = deck.cards[i].place},
            arena, err);
    return ok;
}

static bool read_values(struct step *step, const struct dd_value *values, size_t count,
                        struct script *script, struct error *err)
{
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        struct buffer raw = {0};
        ok = dd_read_whole(&step->dds, &values[i], LONGEST_SOURCE, &raw, err) &&
             add_cards(script, &raw, values[i].label, step, err);
        buffer_free(&raw);
    }
    return ok;
}

/* Right-justified with zeros, so that numbers compare as text. Empty if the card has none. */
static struct column_text sequence_number(const struct script_card *card)
{
    struct columns columns = script_columns(card);
    struct column_text coded = columns_text(&columns, SEQUENCE_COLUMN, CARD_COLUMNS);
    const char *digits = coded.text + strspn(coded.text, " ");
    struct column_text number = {""};
    if (digits[0] != '\0')
        text_append(number.text, sizeof number.text, "%s%s",
                    &"00000000"[smaller(strlen(digits), SEQUENCE_WIDTH)], digits);
    return number;
}

static bool check_sequence(const struct script *script, bool needs_numbers, struct error *err)
{
    struct column_text previous = {""};
    for (const struct script_card *card = script->cards; card < script->cards + script->count;
         card++) {
        struct column_text number = sequence_number(card);
        struct columns columns = script_columns(card);
        if (number.text[0] == '\0' &&
            (!needs_numbers || columns_are_blank(&columns, 1, CARD_COLUMNS)))
            continue;
        if (strcmp(number.text, previous.text) <= 0)
            return fail_at(err, columns_place(&columns, SEQUENCE_COLUMN), MSG_DECK_REFUSED,
                           "the sequence number is %s, so SYSIN2 cannot be merged" HINT
                           "number the cards of both decks upwards, in columns 73-80",
                           number.text[0] == '\0' ? "missing" : "out of order");
        previous = number;
    }
    return true;
}

/*
 * A card of SYSIN2 replaces the SYSIN card with its sequence number, or else is inserted in order.
 */
static bool merge(struct script *script, const struct script *overrides, struct arena *arena,
                  struct error *err)
{
    struct script merged = {0};
    bool ok = check_sequence(script, false, err) && check_sequence(overrides, true, err);
    for (size_t ours = 0, theirs = 0; ok && (ours < script->count || theirs < overrides->count);) {
        int order = theirs == overrides->count ? -1 : 1;
        if (ours < script->count && theirs < overrides->count) {
            struct column_text number = sequence_number(&overrides->cards[theirs]);
            order = number.text[0] == '\0'
                        ? 1
                        : strcmp(sequence_number(&script->cards[ours]).text, number.text);
        }
        const struct script_card *card =
            order < 0 ? &script->cards[ours] : &overrides->cards[theirs++];
        ours += order <= 0;
        if (order < 0 || sequence_number(card).text[0] != '\0')
            ok = add_card(&merged, *card, arena, err);
    }
    *script = merged;
    return ok;
}

/* A card with a blank in column 1 has the type of the card before it. */
static enum card_type type_of(const struct columns *columns, enum card_type previous)
{
    struct column_text start = columns_text(columns, 1, 5);
    if (columns_are_blank(columns, 1, CONTINUATION_COLUMN))
        return CARD_BLANK;
    if (text_starts_with(start.text, "WTO"))
        return CARD_CONSOLE;
    if (text_starts_with(start.text, "CTL"))
        return CARD_PUNCH;
    if (text_equal(start.text, "ABEND"))
        return CARD_ABEND;
    if (text_equal(start.text, "/*"))
        return CARD_IGNORED;
    switch (columns->at[1]) {
    case ' ':
        return previous;
    case 'S':
        return CARD_STATUS;
    case 'L':
        return CARD_CALL;
    case 'E':
        return CARD_COMPARE;
    case 'U':
        return CARD_COMMENT;
    case 'T':
        return CARD_CALL_COMMENT;
    case 'O':
        return CARD_OPTIONS;
    case 'N':
    case '.':
        return CARD_IGNORED;
    default:
        return CARD_UNKNOWN;
    }
}

static bool assign_types(struct script *script, struct error *err)
{
    enum card_type previous = CARD_UNKNOWN;
    for (struct script_card *card = script->cards; card < script->cards + script->count; card++) {
        struct columns columns = script_columns(card);
        card->type = type_of(&columns, previous);
        if (card->type != CARD_IGNORED && card->type != CARD_BLANK)
            previous = card->type;
        if (card->type == CARD_PUNCH &&
            !text_equal(columns_text(&columns, FUNCTION_COLUMN, TEXT_COLUMN).text, "NOPUNCH"))
            return fail_at(err, card->place, MSG_DECK_REFUSED,
                           "CTL is not supported: no deck is punched to PUNCHDD" HINT
                           "remove the card, or put N in its column 1");
    }
    return true;
}

bool script_read(struct step *step, struct script *script, struct error *err)
{
    const struct dd *deck = NULL;
    const struct dd *second = NULL;
    struct dd_value standard_input;
    struct script overrides = {0};
    *script = (struct script){0};
    if (!dd_find(&step->dds, "SYSIN", &deck, err) || !dd_find(&step->dds, "SYSIN2", &second, err))
        return false;
    bool ok = deck != NULL ? read_values(step, deck->values, deck->count, script, err)
                           : dd_resolve_value(&step->dds, "SYSIN", "-", &standard_input, err) &&
                                 read_values(step, &standard_input, 1, script, err);
    return ok &&
           (second == NULL || read_values(step, second->values, second->count, &overrides, err)) &&
           (overrides.count == 0 || merge(script, &overrides, &step->arena, err)) &&
           assign_types(script, err);
}
