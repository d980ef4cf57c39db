/*
 * From cells to a segment. The image starts as _BYTES says that it was, and takes each cell that
 * says something else, so that an edit changes its own field and no other byte.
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
    uint32_t needed; /* the least length that has all that the cells say */
    uint64_t length; /* as its cell gives it, or 0 */
    size_t
        empty_count; /* numbers that have no value, in the row's `odd` by their columns' indexes */
};

static bool read_count(const struct cell *cell, uint64_t most, uint64_t *number, struct error *err)
{
    char text[24] = "";
    memcpy(text, cell->text, cell->length < sizeof text ? cell->length : 0);
    *number = 0;
    return cell->length == 0 || (text_to_number(text, number) && *number >= 1 && *number <= most) ||
           fail(err, MSG_VALUE_MISFIT, "it is not a whole number from 1 to %" PRIu64, most);
}

/* Whether the bytes in `field`, which a cell gave, are those that the old value's own text gives.
 */
static bool is_unchanged(const struct row *row, const struct column *column)
{
    const struct codec *codec = &column->codec;
    const uint8_t *old = row->base + column->offset;
    struct decoded decoded;
    struct error unused;
    uint8_t usual[MAX_SEGMENT_LENGTH];
    size_t used = 0;
    if (memcmp(row->field, old, codec->type.length) == 0)
        return true;
    return codec_decode(codec, old, row->text, &decoded) == FIT_NONCANONICAL &&
           codec_encode(codec, row->text, decoded.length, usual, &used, &unused) &&
           memcmp(row->field, usual, codec->type.length) == 0;
}

static bool store_shared(struct row *row, const struct column *column, struct error *err)
{
    uint8_t *bytes = row->image + column->offset;
    uint8_t *marks = row->marks + column->offset;
    for (size_t i = 0; i < column->codec.type.length; i++)
        if (marks[i] != 0 && bytes[i] != row->field[i])
            return fail(err, MSG_VALUE_MISFIT,
                        "another column lies over the same bytes, and gives them another value" HINT
                        "change one of the two, or leave the other empty");
    memset(marks, 1, column->codec.type.length);
    return true;
}

/* For a field that has old bytes to keep, or that shares its bytes. */
static bool encode_with_care(struct row *row, const struct column *column, const struct cell *cell,
                             size_t *used, struct error *err)
{
    const struct codec *codec = &column->codec;
    const uint8_t *old = row->base + column->offset;
    struct decoded decoded;
    if (cell->length == 0 &&
        (column->is_view || codec_decode(codec, old, row->text, &decoded) == FIT_INVALID))
        return true;
    if (!codec_encode(codec, cell->text, cell->length, row->field, used, err))
        return false;
    bool is_literal = codec_is_literal(codec, cell->text, cell->length);
    if (is_literal ? memcmp(row->field, old, codec->type.length) == 0 : is_unchanged(row, column))
        return true;
    if (!is_literal)
        codec_keep_sign(codec, old, row->field);
    if (column->is_shared && !store_shared(row, column, err))
        return false;
    memcpy(row->image + column->offset, row->field, codec->type.length);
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
            row->odd[encoding->empty_count++].offset = (uint32_t)(column - row->table->columns);
        return true;
    }
    bool needs_care = column->is_shared ||
                      (encoding->has_residue &&
                       memcmp(row->base + column->offset, row->table->blank_image + column->offset,
                              codec->type.length) != 0);
    if (!(needs_care ? encode_with_care(row, column, cell, &used, err)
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

/* Fields come by the arrays before them, since those decide where they are. Cases come last. */
static bool encode_cells(struct encoding *encoding, struct error *err)
{
    struct row *row = encoding->row;
    const struct table *table = row->table;
    const size_t last = 2 * table->array_count + 1;
    row_begin_extent(row);
    for (size_t turn = 0; turn < last + table->has_cases; turn++) {
        if (turn % 2 == 1 && row->extent.known == turn / 2)
            (void)row_count_array(row);
        const struct cell *cell = row->cells;
        for (const struct column *column = table->columns; column->role != COLUMN_BYTES;
             column++, cell++)
            if (turn == (column->choice != NULL
                             ? last
                             : 2U * column->arrays_before + (column->element != 0)) &&
                !encode_cell(encoding, column, cell, err))
                return false;
    }
    return true;
}

/* Without its cell, a variable segment ends after its last byte that is not blank. */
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

static void compress(const struct row *row, uint8_t *data)
{
    uint32_t room = row->table->type->max_length;
    for (size_t index = 0; room > 0; index++) {
        struct span stretch = row_stretch(row, index);
        size_t length = smaller(stretch.length, room);
        data = (uint8_t *)memcpy(data, row->image + stretch.offset, length) + length;
        room -= (uint32_t)length;
    }
}

static bool check_empty_cells(const struct encoding *encoding, uint32_t length, struct error *err)
{
    struct row *row = encoding->row;
    for (size_t i = 0; i < encoding->empty_count; i++) {
        const struct column *column = row->culprit = &row->table->columns[row->odd[i].offset];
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
        memcpy(row->base, row->image, table->image_size);
        memset(row->marks, 0, table->image_size);
    }
    if (!encode_cells(&encoding, err))
        return false;
    row->culprit = NULL;
    if (encoding.needed > table->type->max_length)
        return fail(err, MSG_VALUE_MISFIT,
                    "the row takes %" PRIu32 " bytes, but %s has at most %" PRIu32 HINT
                    "give its arrays fewer elements",
                    encoding.needed, table->type->name, table->type->max_length);
    compress(row, data);
    segment->length = choose_length(&encoding, data, table->type->max_length);
    if (table->type->is_variable)
        put16(data, segment->length);
    return check_empty_cells(&encoding, segment->length, err);
}
