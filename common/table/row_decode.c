/*
 * From a segment to its cells. The segment is spread out into the row's image, and each column is
 * decoded from there. A field whose cell would not give its bytes back is noted for the residue.
 */
#include "base/text.h"
#include "table/residue.h"
#include "table/row.h"

#include <string.h>

struct decoding {
    struct row *row;
    uint32_t length; /* of the segment */
    bool keeps_invalid;
    char *text;
    size_t inexact_count;
};

/* Copies a section from offset `done` of the segment. Returns the offset after the copy. */
static inline uint32_t copy_section(struct row *row, size_t index, const struct segment *segment,
                                    uint32_t done)
{
    struct span section = row_section(row, index);
    uint32_t length = (uint32_t)smaller(section.length, segment->length - done);
    memcpy(row->image + section.offset, segment->data + done, length);
    return done + length;
}

/*
 * Spreads the keys and the segment over the image. A section is copied twice: first without its
 * array, which puts the array's counter in place, and then with as many elements as that says.
 */
static void expand_arrays(struct row *row, const struct segment *segment, const uint8_t *keys)
{
    const struct table *table = row->table;
    if (table->array_count > 0 || table->start + segment->length < table->image_size)
        memcpy(row->image, table->blank_image, table->image_size);
    memcpy(row->image, keys, table->start);
    row_reset_array_counts(row);
    uint32_t done = 0;
    for (size_t index = 0;; index++) {
        uint32_t placed = copy_section(row, index, segment, done);
        if (!row_count_array(row)) {
            if (table->array_count > 0)
                (void)copy_section(row, index + 1, segment, placed);
            return;
        }
        done = copy_section(row, index, segment, done);
    }
}

static inline void add_to_residue(struct decoding *decoding, const struct column *column)
{
    decoding->row->inexact[decoding->inexact_count++] =
        (struct span){column->offset, column->codec.type.length};
}

/*
 * A valid field gets its value as text. An invalid one gets a literal, except that the cell stays
 * empty for a view, or for a field that the segment's end cuts short. A key is never left empty for
 * being invalid, and a noncanonical text key gets a literal, so that keys that differ only in their
 * padding do not look alike.
 */
static inline void decode_field(struct decoding *decoding, const struct column *column,
                                struct cell *cell)
{
    const struct row *row = decoding->row;
    const struct codec *codec = &column->codec;
    const uint8_t *bytes = row->image + column->offset;
    const bool is_own = column->offset >= row->table->start;
    const uint32_t position = is_own && row_has_column(row, column) ? row_position(row, column)
                              : is_own                              ? UINT32_MAX
                                                                    : 0;
    struct decoded decoded;
    if (is_own && position >= decoding->length)
        return;
    bool is_cut = is_own && position + codec->type.length > decoding->length;
    enum fit fit = is_cut && codec->type.kind != VALUE_TEXT
                       ? FIT_INVALID
                       : codec_decode(codec, bytes, decoding->text, &decoded);
    if (fit == FIT_EXACT ||
        (fit == FIT_NONCANONICAL && !(column->is_key && codec->type.kind == VALUE_TEXT))) {
        *cell = (struct cell){decoding->text, (uint32_t)decoded.length, CELL_VALUE,
                              decoded.is_special, false};
    } else if (column->is_key || (!column->is_view && !is_cut)) {
        size_t length = codec_put_literal(bytes, codec->type.length, decoding->text);
        *cell = (struct cell){decoding->text, (uint32_t)length, CELL_LITERAL, false,
                              is_own && !column->is_view && fit == FIT_INVALID};
    } else {
        cell->is_faulty = !column->is_view;
    }
    decoding->row->is_irregular |= fit != FIT_EXACT;
    if (fit != FIT_EXACT && !(column->is_view && is_own) &&
        (cell->state != CELL_LITERAL || (decoding->keeps_invalid && !column->is_key)))
        add_to_residue(decoding, column);
    decoding->text += cell->length;
}

static inline void put_number(struct decoding *decoding, uint64_t number, struct cell *cell)
{
    *cell = (struct cell){decoding->text, (uint32_t)text_put_number(decoding->text, number),
                          CELL_VALUE, false, false};
    decoding->text += cell->length;
}

void row_decode(struct row *row, const struct segment *segment, const uint8_t *keys,
                bool keeps_invalid)
{
    const struct table *table = row->table;
    struct decoding decoding = {row, segment->length, keeps_invalid, row->text, 0};
    struct cell *cell = row->cells;
    expand_arrays(row, segment, keys);
    row->is_irregular = row->array_counts.known < table->array_count;
    for (const struct column *column = table->columns; column->role != COLUMN_BYTES;
         column++, cell++) {
        *cell = (struct cell){.text = decoding.text};
        if (column->role == COLUMN_FIELD)
            decode_field(&decoding, column, cell);
        else
            put_number(&decoding,
                       column->role == COLUMN_LENGTH ? segment->length
                                                     : row->occurrences[column->level],
                       cell);
    }
    if (row->array_counts.known < table->array_count) {
        struct cell *counter = &row->cells[table->arrays[row->array_counts.known].counter];
        counter->is_faulty = counter->is_faulty || counter->state != CELL_ABSENT;
    }
    /* A row without any text would be taken for a blank line. */
    size_t length = residue_print(table, row->image, row->inexact, decoding.inexact_count, segment,
                                  decoding.text == row->text, decoding.text);
    *cell = (struct cell){decoding.text, (uint32_t)length, length > 0 ? CELL_VALUE : CELL_ABSENT,
                          false, false};
}
