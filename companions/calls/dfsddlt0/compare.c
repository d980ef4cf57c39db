#include "compare.h"

#include "base/text.h"

#include <string.h>

enum { KEY_COLUMN = 24, LONGEST_COMPARE = 3840 };

static bool read_key(struct compare *compare, struct card_reader *reader, struct columns *columns,
                     const struct alphabet *alphabet, struct error *err)
{
    struct buffer *key = &compare->data.bytes;
    bool ok = alphabet_encode(alphabet, columns, KEY_COLUMN, CONTINUATION_COLUMN - 1, key, err);
    while (ok && is_continued(columns))
        ok = reader_continue(reader, columns, err) &&
             alphabet_encode(alphabet, columns, TEXT_COLUMN, CONTINUATION_COLUMN - 1, key, err);
    if (!ok)
        return false;
    size_t length = key->length;
    while (length > 0 && (uint8_t)key->bytes[length - 1] == alphabet->blank)
        length--;
    compare->typed_key_length = length;
    if (length > MAX_CONCATENATED_KEY_LENGTH)
        return faulty(err, columns, TEXT_COLUMN, "no key is longer than %d bytes",
                      MAX_CONCATENATED_KEY_LENGTH);
    alphabet_fit(alphabet, key, length > 0 ? MAX_CONCATENATED_KEY_LENGTH : 0);
    return buffer_check(key, err);
}

bool compare_read(struct compare *compare, struct card_reader *reader,
                  const struct alphabet *alphabet, struct error *err)
{
    struct columns columns;
    if (!reader_take(reader, &columns, err))
        return false;
    compare->is_of_data = has_function(&columns, "DATA");
    if (compare->is_of_data)
        return data_read(&compare->data, reader, &columns, alphabet, err) &&
               (compare->data.bytes.length <= LONGEST_COMPARE ||
                faulty(err, &columns, 5, "at most %d bytes can be compared", LONGEST_COMPARE));

    compare->level = compare->key_length = ANY_NUMBER;
    if (!columns_check_choice(&columns, 2, "H", err) ||
        !columns_check_choice(&columns, 3, "0123456789ABCDEF", err) ||
        !columns_number(&columns, 5, 6, &compare->level, err) ||
        !columns_number(&columns, 20, 23, &compare->key_length, err))
        return false;
    if (columns.at[7] != ' ' || columns.at[10] != ' ' || columns.at[19] != ' ')
        return faulty(err, &columns, 7,
                      "columns 7, 10 and 19 must be blank" HINT
                      "the level is in 5-6, the status in 8-9, the segment in 11-18, the key's "
                      "length in 20-23");
    compare->is_held = columns.at[2] == 'H';
    compare->ends_run = columns.at[3] >= '8';
    for (uint32_t i = 0; i < 2; i++)
        compare->status[i] =
            (char)(columns.at[8 + i] >= ' ' && columns.at[8 + i] <= '~' ? columns.at[8 + i] : '?');
    if (!text_copy(compare->segment, sizeof compare->segment, columns_text(&columns, 11, 18).text))
        return faulty(err, &columns, 11, "columns 11-18 take the name of a segment");
    return read_key(compare, reader, &columns, alphabet, err);
}

void compare_free(struct compare *compare)
{
    buffer_free(&compare->data.bytes);
}

size_t compare_key_length(const struct compare *compare, const struct feedback *feedback)
{
    return smaller(compare->data.bytes.length,
                   compare->key_length != ANY_NUMBER
                       ? compare->key_length
                       : larger(compare->typed_key_length, feedback->key_length));
}

static bool data_is_met(const struct data *data, const struct area *area)
{
    for (const struct piece *piece = data->pieces; piece < data->pieces + data->count; piece++) {
        size_t start =
            piece->has_length_field && !piece->checks_length_field ? LENGTH_FIELD_SIZE : 0;
        if (piece->length > start &&
            memcmp(area->bytes + piece->offset + start, data->bytes.bytes + piece->offset + start,
                   piece->length - start) != 0)
            return false;
    }
    return true;
}

static bool status_is_met(const char *expected, const char *status)
{
    if (text_equal(expected, "OK"))
        return text_equal(status, "  ") || text_find_word("GA GC GK", status) >= 0;
    return text_equal(expected, "XX") || text_equal(expected, status);
}

bool compare_is_met(const struct compare *compare, const struct feedback *feedback,
                    const struct area *area)
{
    if (compare->is_of_data)
        return data_is_met(&compare->data, area);
    size_t length = compare_key_length(compare, feedback);
    return status_is_met(compare->status, feedback->status) &&
           (compare->level == ANY_NUMBER || compare->level == feedback->level) &&
           (compare->segment[0] == '\0' || text_equal(compare->segment, feedback->segment)) &&
           (compare->key_length == ANY_NUMBER || compare->key_length == feedback->key_length) &&
           length <= feedback->key_length &&
           memcmp(buffer_text(&compare->data.bytes), feedback->key, length) == 0;
}
