#include "statement.h"

#include "base/bytes.h"
#include "base/text.h"

#include <string.h>

enum { LENGTH_SUPPLEMENT = 2500 };

const struct script_card *reader_peek(struct card_reader *reader)
{
    for (; reader->next < reader->script->count; reader->next++) {
        const struct script_card *card = &reader->script->cards[reader->next];
        if (card->type != CARD_IGNORED && card->type != CARD_BLANK)
            return card;
    }
    return NULL;
}

bool reader_take(struct card_reader *reader, struct columns *columns, struct error *err)
{
    *columns = script_columns(&reader->script->cards[reader->next++]);
    return !columns->is_too_long ||
           faulty(
               err, columns, CARD_COLUMNS + 1,
               "the card is longer than %d columns" HINT
               "end the text in column 71, mark column 72, and go on in column 16 of a CONT card",
               CARD_COLUMNS);
}

/* A blank card may continue any statement, with blanks. */
static bool find_continuation(struct card_reader *reader, enum card_type type)
{
    const struct script *script = reader->script;
    while (reader->next < script->count && script->cards[reader->next].type == CARD_IGNORED)
        reader->next++;
    return reader->next < script->count && (script->cards[reader->next].type == type ||
                                            script->cards[reader->next].type == CARD_BLANK);
}

bool reader_continue(struct card_reader *reader, struct columns *columns, struct error *err)
{
    if (!find_continuation(reader, columns->card->type))
        return faulty(err, columns, CONTINUATION_COLUMN,
                      "the card is marked as continued, but no continuation follows");
    return reader_take(reader, columns, err);
}

void reader_abandon(struct card_reader *reader)
{
    const struct script_card *cards = reader->script->cards;
    struct columns columns = script_columns(&cards[reader->next - 1]);
    while (is_continued(&columns) && find_continuation(reader, columns.card->type))
        columns = script_columns(&cards[reader->next++]);
}

bool is_continued(const struct columns *columns)
{
    return columns->at[CONTINUATION_COLUMN] != ' ';
}

bool has_function(const struct columns *columns, const char *words)
{
    struct column_text function = columns_text(columns, FUNCTION_COLUMN, FUNCTION_COLUMN + 3);
    return function.text[0] != '\0' && text_find_word(words, function.text) >= 0;
}

static bool starts_piece(const struct columns *columns)
{
    return !columns_are_blank(columns, 4, 8);
}

static bool read_text(struct data *data, const struct columns *columns,
                      const struct alphabet *alphabet, struct error *err)
{
    size_t offset = data->bytes.length;
    if (!has_function(columns, "DATA CONT") &&
        !columns_are_blank(columns, FUNCTION_COLUMN, FUNCTION_COLUMN + 3))
        return faulty(err, columns, FUNCTION_COLUMN,
                      "the data goes on in this card, so columns 10-13 must be blank or CONT" HINT
                      "does the card before it run into column 72?");
    if (!columns_check_choice(columns, 3, columns->card->type == CARD_COMPARE ? "L" : "P", err) ||
        !alphabet_encode(alphabet, columns, TEXT_COLUMN, CONTINUATION_COLUMN - 1, &data->bytes,
                         err))
        return false;
    if (columns->at[3] != 'P')
        return true;
    data->repeats = true;
    data->pattern_offset = offset;
    memcpy(data->pattern, data->bytes.bytes + offset, PATTERN_WIDTH);
    return !is_continued(columns) ||
           faulty(err, columns, 3, "only the last card of the data can have P here");
}

/* Sets `has_more` if `columns` is left holding the first card of another piece. */
static bool read_piece(struct data *data, struct card_reader *reader, struct columns *columns,
                       const struct alphabet *alphabet, bool *has_more, struct error *err)
{
    const struct columns first = *columns;
    uint32_t length = UINT32_MAX;
    if (!columns_check_choice(&first, 2, "K", err) ||
        !columns_check_choice(&first, 4, "VMPZU", err) ||
        !columns_number(&first, 5, 8, &length, err))
        return false;
    size_t prefix = first.at[4] == 'Z' ? 2 * LENGTH_FIELD_SIZE
                    : first.at[4] == 'V' || first.at[4] == 'M' || first.at[3] == 'L'
                        ? LENGTH_FIELD_SIZE
                        : 0;
    struct piece *piece = &data->pieces[data->count++];
    *piece = (struct piece){.offset = data->bytes.length,
                            .has_length_field = prefix > 0,
                            .checks_length_field = first.at[3] == 'L'};
    buffer_add(&data->bytes, "\0\0\0", prefix);
    do {
        *has_more = is_continued(columns);
        if (!read_text(data, columns, alphabet, err) ||
            (*has_more && !reader_continue(reader, columns, err)))
            return false;
        piece->length += TEXT_WIDTH;
    } while (*has_more && !starts_piece(columns));

    piece->length = (length != UINT32_MAX ? length : piece->length) +
                    (first.at[2] == 'K' ? LENGTH_SUPPLEMENT : 0);
    if (piece->length > UINT16_MAX)
        return faulty(err, &first, 5, "the data is longer than %d bytes", UINT16_MAX);
    if (prefix > 0)
        put16((uint8_t *)data->bytes.bytes + piece->offset, (uint16_t)piece->length);
    /* An LL that is too small to count itself is for DL/I to reject. */
    alphabet_fit(alphabet, &data->bytes, piece->offset + larger(piece->length, prefix));
    data->is_undefined_record = first.at[4] == 'U';
    return buffer_check(&data->bytes, err);
}

bool data_read(struct data *data, struct card_reader *reader, struct columns *columns,
               const struct alphabet *alphabet, struct error *err)
{
    for (bool has_more = true; has_more;) {
        if (data->count == MOST_PIECES)
            return faulty(err, columns, 5, "the data has more than %d parts", MOST_PIECES);
        if (!read_piece(data, reader, columns, alphabet, &has_more, err))
            return false;
    }
    return true;
}
