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

/* The sizes of the varying arrays in one row. */
struct array_counts {
    size_t known; /* how many arrays, from the first, have a valid count */
    uint32_t counts[MOST_ARRAYS];
    /* Element i is the number of unused bytes in the arrays before array i. */
    uint32_t unused_before[MOST_ARRAYS + 1];
};

/* The work area for converting one row of a table at a time. Its buffers are in an arena. */
struct row {
    const struct table *table;
    struct cell *cells;
    uint64_t occurrences[MAX_LEVELS + 1]; /* by level; 0 where there is none */
    uint8_t *image;
    struct array_counts array_counts;
    bool is_irregular; /* if false, no cell is a literal or faulty */

    /* Scratch space of row_decode and row_encode. */
    uint8_t *original;    /* the image as the residue alone gives it */
    uint8_t *scratch;     /* one field, as its cell encodes it */
    uint8_t *edited;      /* for each byte of the image, whether a shared column has changed it */
    char *text;           /* holds the text of the decoded cells */
    struct span *inexact; /* the fields whose bytes the residue must keep */
    uint32_t *empty_columns; /* the indexes of those that need a value and have an empty cell */

    const struct column *culprit; /* the column that made row_encode fail, or NULL */
};

bool row_open(struct row *row, const struct table *table, struct arena *arena, struct error *err);

/*
 * Fills the cells, which stay valid until the next call. `keys` is the concatenated key of the
 * ancestors, and the caller has set the row's occurrences. With `keeps_invalid`, the bytes of a
 * literal cell other than a key also go to _BYTES, for an output such as SQL that shows the cell as
 * NULL.
 */
void row_decode(struct row *row, const struct segment *segment, const uint8_t *keys,
                bool keeps_invalid);

/*
 * Converts the cells to a segment, whose bytes are written to `data`. It also sets the row's
 * occurrences, and leaves the ancestors' keys at the start of the image. Fails with
 * MSG_VALUE_MISFIT.
 */
bool row_encode(struct row *row, struct segment *segment, uint8_t *data, struct error *err);

/* The rest is for row_decode.c and row_encode.c alone. */

/* Reads the next varying array's count from the image. False if none is left, or it is invalid. */
bool row_count_array(struct row *row);
void row_reset_array_counts(struct row *row);

/* The offset in the segment of one of the table's own columns, for which row_has_column holds. */
static inline uint32_t row_position(const struct row *row, const struct column *column)
{
    return column->offset - row->table->start -
           row->array_counts.unused_before[column->arrays_before];
}

/* Whether the array counts and the cases give the row this column. The length is not considered. */
static inline bool row_has_column(const struct row *row, const struct column *column)
{
    const struct array_counts *array_counts = &row->array_counts;
    const struct case_condition *choice = column->choice;
    return column->arrays_before <= array_counts->known &&
           (column->element == 0 ||
            (column->arrays_before < array_counts->known &&
             column->element <= array_counts->counts[column->arrays_before])) &&
           (choice == NULL ||
            memcmp(row->image + choice->offset, choice->bytes, choice->length) == 0);
}

/*
 * The segment is the concatenation of sections of the image. Section i starts after varying array i
 * - 1, and runs through the used elements of array i; while that array's count is unknown, the
 * section stops where the array starts. An index past the known counts gives the image's tail.
 */
struct span row_section(const struct row *row, size_t index);

#endif
