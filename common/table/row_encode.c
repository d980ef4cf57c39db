/*
 * From cells to a segment.
 *
 * The image starts as blanks overlaid with the residue; that is the "original". Each cell is then
 * encoded. Where the original already holds the cell's value, perhaps in a noncanonical form, the
 * original bytes stay. So an unedited row gives back its segment exactly, and an edit changes only
 * its own field. Finally the unused elements of varying arrays are squeezed out.
 */
#include "base/bytes.h"
#include "base/text.h"
#include "table/residue.h"
#include "table/row.h"

#include <inttypes.h>
#include <string.h>

#define MOST_OCCURRENCES (UINT64_C(1) << 46)

struct encoding {
    struct row *row;
    bool has_residue;
    uint32_t needed;    /* the least segment length that holds all the cells' values */
    uint64_t length;    /* as its cell gives it, or 0 */
    size_t empty_count; /* of the row's empty_columns */
};

static bool read_count(const struct cell *cell, uint64_t most, uint64_t *number, struct error *err)
{
    char text[24] = "";
    memcpy(text, cell->text, cell->length < sizeof text ? cell->length : 0);
    *number = 0;
    return cell->length == 0 || (text_to_number(text, number) && *number >= 1 && *number <= most) ||
           fail(err, MSG_VALUE_MISFIT, "it is not a whole number from 1 to %" PRIu64, most);
}

/* Whether the cell that was encoded into row->scratch has the value of the original bytes. */
static bool is_unchanged(const struct row *row, const struct column *column)
{
    const struct codec *codec = &column->codec;
    const uint8_t *old = row->original + column->offset;
    struct decoded decoded;
    struct error unused;
    uint8_t canonical[MAX_SEGMENT_LENGTH];
    size_t used = 0;
    if (memcmp(row->scratch, old, codec->type.length) == 0)
        return true;
    return codec_decode(codec, old, row->text, &decoded) == FIT_NONCANONICAL &&
           codec_encode(codec, row->text, decoded.length, canonical, &used, &unused) &&
           memcmp(row->scratch, canonical, codec->type.length) == 0;
}

/* Marks a shared column's bytes as edited. Fails if another column has edited them differently. */
static bool store_shared(struct row *row, const struct column *column, struct error *err)
{
    uint8_t *bytes = row->image + column->offset;
    uint8_t *edited = row->edited + column->offset;
    for (size_t i = 0; i < column->codec.type.length; i++)
        if (edited[i] != 0 && bytes[i] != row->scratch[i])
            return fail(err, MSG_VALUE_MISFIT,
                        "another column lies over the same bytes, and gives them another value" HINT
                        "change one of the two, or leave the other empty");
    memset(edited, 1, column->codec.type.length);
    return true;
}

/*
 * Encodes a field that the residue has bytes for, or that shares bytes with another column. The
 * image is changed only if the cell's value differs from the original's.
 */
static bool encode_over_original(struct row *row, const struct column *column,
                                 const struct cell *cell, size_t *used, struct error *err)
{
    const struct codec *codec = &column->codec;
    const uint8_t *old = row->original + column->offset;
    struct decoded decoded;
    if (cell->length == 0 &&
        (column->is_view || codec_decode(codec, old, row->text, &decoded) == FIT_INVALID))
        return true;
    if (!codec_encode(codec, cell->text, cell->length, row->scratch, used, err))
        return false;
    bool is_literal = codec_is_literal(codec, cell->text, cell->length);
    if (is_literal ? memcmp(row->scratch, old, codec->type.length) == 0 : is_unchanged(row, column))
        return true;
    if (!is_literal)
        codec_keep_sign(codec, old, row->scratch);
    if (column->is_shared && !store_shared(row, column, err))
        return false;
    memcpy(row->image + column->offset, row->scratch, codec->type.length);
    return true;
}

static inline bool encode_field(struct encoding *encoding, const struct column *column,
                                const struct cell *cell, struct error *err)
{
    struct row *row = encoding->row;
    const struct codec *codec = &column->codec;
    size_t used = 0;
    if (!row_has_column(row, column))
        return cell->length == 0 ||
               fail(err, MSG_VALUE_MISFIT,
                    "this row has no such field" HINT "empty the cell, or correct %s",
                    column->choice != NULL ? "the map's control field" : "the array's count");
    if (cell->length == 0 && (codec->type.kind != VALUE_TEXT || cell->state == CELL_ABSENT)) {
        if (column->is_shared ? !column->is_view && codec_is_number(codec)
                              : codec->type.kind != VALUE_TEXT)
            row->empty_columns[encoding->empty_count++] = (uint32_t)(column - row->table->columns);
        return true;
    }
    bool must_compare = column->is_shared ||
                        (encoding->has_residue &&
                         memcmp(row->original + column->offset,
                                row->table->blank_image + column->offset, codec->type.length) != 0);
    if (!(must_compare ? encode_over_original(row, column, cell, &used, err)
                       : codec_encode(codec, cell->text, cell->length, row->image + column->offset,
                                      &used, err)))
        return false;
    if (used > 0 && column->offset >= row->table->start)
        encoding->needed = (uint32_t)larger(encoding->needed, row_position(row, column) + used);
    return true;
}

static inline bool encode_cell(struct encoding *encoding, const struct column *column,
                               const struct cell *cell, struct error *err)
{
    struct row *row = encoding->row;
    row->culprit = column;
    if (column->role == COLUMN_FIELD)
        return encode_field(encoding, column, cell, err);
    if (column->role == COLUMN_LENGTH)
        return read_count(cell, row->table->type->max_length, &encoding->length, err);
    return read_count(cell, MOST_OCCURRENCES, &row->occurrences[column->level], err) &&
           (cell->length > 0 || !column_is_inherited(row->table, column) ||
            fail(err, MSG_VALUE_MISFIT,
                 "it is empty" HINT "give the number that the parent's row has"));
}

/*
 * Encodes the cells in passes, because whether a row has a column can depend on other cells. Pass
 * 2i takes the columns between varying arrays i - 1 and i, after which the counter of array i is in
 * the image. Pass 2i + 1 takes that array's elements. The columns of cases come last, after their
 * control fields.
 */
static bool encode_cells(struct encoding *encoding, struct error *err)
{
    struct row *row = encoding->row;
    const struct table *table = row->table;
    const size_t last = 2 * table->array_count + 1;
    row_reset_array_counts(row);
    for (size_t pass = 0; pass < last + table->has_cases; pass++) {
        if (pass % 2 == 1 && row->array_counts.known == pass / 2)
            (void)row_count_array(row);
        const struct cell *cell = row->cells;
        for (const struct column *column = table->columns; column->role != COLUMN_BYTES;
             column++, cell++)
            if (pass == (column->choice != NULL
                             ? last
                             : 2U * column->arrays_before + (column->element != 0)) &&
                !encode_cell(encoding, column, cell, err))
                return false;
    }
    return true;
}

/* If no cell gives the length, a variable segment ends after its last byte that is not blank. */
static uint32_t choose_length(const struct encoding *encoding, const uint8_t *data,
                              uint32_t available)
{
    const struct table *table = encoding->row->table;
    const struct dbd_segment *type = table->type;
    uint32_t length = (uint32_t)encoding->length;
    if (!type->is_variable)
        return type->max_length;
    if (length == 0) {
        for (length = available;
             length > type->min_length && data[length - 1] == table->charset->blank;)
            length--;
    }
    return (uint32_t)larger(larger(length, encoding->needed), segment_least_length(type));
}

static void collapse_arrays(const struct row *row, uint8_t *data)
{
    uint32_t room = row->table->type->max_length;
    for (size_t index = 0; room > 0; index++) {
        struct span section = row_section(row, index);
        size_t length = smaller(section.length, room);
        data = (uint8_t *)memcpy(data, row->image + section.offset, length) + length;
        room -= (uint32_t)length;
    }
}

/* An empty cell of a field that is not text is an error if the whole field is in the segment. */
static bool check_empty_cells(const struct encoding *encoding, uint32_t length, struct error *err)
{
    struct row *row = encoding->row;
    for (size_t i = 0; i < encoding->empty_count; i++) {
        const struct column *column = row->culprit = &row->table->columns[row->empty_columns[i]];
        if (column->is_shared &&
            memcmp(row->image + column->offset, row->table->blank_image + column->offset,
                   column->codec.type.length) != 0)
            continue; /* another view of it, or _BYTES, has given its bytes */
        if (column_is_inherited(row->table, column) ||
            row_position(row, column) + column->codec.type.length <= length)
            return fail(err, MSG_VALUE_MISFIT,
                        "it is empty, but the field must have a value" HINT
                        "write 0 if that is meant, or the field's bytes as X'..'");
    }
    return true;
}

bool row_encode(struct row *row, struct segment *segment, uint8_t *data, struct error *err)
{
    const struct table *table = row->table;
    const struct cell *residue = &row->cells[table->column_count - 1];
    struct encoding encoding = {.row = row, .has_residue = residue->length > 0};
    *segment = (struct segment){.type = table->type, .data = data};
    memcpy(row->image, table->blank_image, table->image_size);
    row->culprit = &table->columns[table->column_count - 1];
    if (encoding.has_residue &&
        !residue_parse(table, residue->text, residue->length, row->image, segment, err))
        return false;
    if (encoding.has_residue || table->has_shared_bytes) {
        memcpy(row->original, row->image, table->image_size);
        memset(row->edited, 0, table->image_size);
    }
    if (!encode_cells(&encoding, err))
        return false;
    row->culprit = NULL;
    if (encoding.needed > table->type->max_length)
        return fail(err, MSG_VALUE_MISFIT,
                    "the row takes %" PRIu32 " bytes, but %s has at most %" PRIu32 HINT
                    "give its arrays fewer elements",
                    encoding.needed, table->type->name, table->type->max_length);
    collapse_arrays(row, data);
    segment->length = choose_length(&encoding, data, table->type->max_length);
    if (table->type->is_variable)
        put16(data, segment->length);
    return check_empty_cells(&encoding, segment->length, err);
}
