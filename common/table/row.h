/* One segment as a row of cells, and back. */
#ifndef TABLE_ROW_H
#define TABLE_ROW_H

#include "schema/key_path.h"
#include "table/table.h"

enum cell_state {
    CELL_ABSENT, /* the row has no such field, or the table no such column */
    CELL_VALUE,
    CELL_LITERAL, /* X'..', for bytes that are no value of the field's type */
};

/* A cell's text may be read this far past its end, so that short ones are copied in one move. */
enum { CELL_SLACK = 32 };

struct cell {
    const char *text; /* UTF-8, not terminated */
    uint32_t length;
    enum cell_state state;
    bool is_special; /* as in struct decoded */
    bool is_faulty;  /* to be reported: an invalid value, or a count that its array cannot have */
};

/* Where the arrays of one row end. */
struct extent {
    size_t known; /* the arrays whose counts are valid */
    uint32_t counts[MOST_ARRAYS];
    uint32_t shortfall[MOST_ARRAYS + 1]; /* the unused bytes of all before each */
};

/* Its buffers are in an arena. */
struct row {
    const struct table *table;
    struct cell *cells;
    uint64_t occurrences[MAX_LEVELS + 1]; /* 0 where there is none */
    uint8_t *image;
    struct extent extent;
    bool is_irregular; /* some cell is a literal, or is faulty */

    /* For the conversions alone. */
    uint8_t *base;
    uint8_t *field;
    uint8_t *marks; /* a byte for each of the image's */
    char *text;
    struct span *odd;
    const struct column *culprit; /* of a failure; NULL if no one column is */
};

bool row_open(struct row *row, const struct table *table, struct arena *arena, struct error *err);

/*
 * Fills the cells, which last until the next call. `keys` are the ancestors', and the caller has
 * set the occurrences. With `keeps_invalid`, _BYTES also has what the literals have.
 */
void row_decode(struct row *row, const struct segment *segment, const uint8_t *keys,
                bool keeps_invalid);

/*
 * The reverse: from the cells to the occurrences, the keys at the image's start, and a segment
 * whose data is at `data`. Fails with MSG_VALUE_MISFIT.
 */
bool row_encode(struct row *row, struct segment *segment, uint8_t *data, struct error *err);

/* The rest is private to table/. */

/* Reads the count of the next array from the image. False if there is none, or it is not valid. */
bool row_count_array(struct row *row);
void row_begin_extent(struct row *row);

/* Where a byte of the image is in the segment, for a column that the row has. */
static inline uint32_t row_position(const struct row *row, const struct column *column)
{
    return column->offset - row->table->start - row->extent.shortfall[column->arrays_before];
}

/* By its arrays and its cases, whatever the segment's length. */
static inline bool row_has_column(const struct row *row, const struct column *column)
{
    const struct extent *extent = &row->extent;
    const struct choice *choice = column->choice;
    return column->arrays_before <= extent->known &&
           (column->element == 0 || (column->arrays_before < extent->known &&
                                     column->element <= extent->counts[column->arrays_before])) &&
           (choice == NULL ||
            memcmp(row->image + choice->offset, choice->bytes, choice->length) == 0);
}

/* The stretches of the image that make the segment, in order; the last is what follows the layout.
 */
struct span row_stretch(const struct row *row, size_t index);

#endif
