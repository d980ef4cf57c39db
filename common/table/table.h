/*
 * A segment type as a relational table, and the main header of table/.
 *
 * table/ converts segments to rows of text cells and back, for imsexport and imsimport. Its central
 * promise is that an exported row imports as exactly the bytes that it came from, and that editing
 * a cell changes that field alone.
 *
 * - codec.h converts one field, with the help of charset.h, numbers.h, numeral.h and floating.h.
 * - builder.h derives a table's columns from a copybook or from the DBD's fields.
 * - row.h converts a whole segment. residue.h is the last column, _BYTES, which holds the bytes
 *   that the other cells do not determine.
 * - tables.h is the entry point: it builds the tables of a database from the user's options.
 *
 * An array with OCCURS DEPENDING ON, called a varying array here, moves the fields behind it. To
 * give every column a fixed offset, columns refer not to the segment but to the row's image:
 *
 *     0                 start                                   end       image_size
 *     | ancestors' keys | segment, each array at its longest    | tail    |
 *
 * The tail exists only in a table with varying arrays. It takes the bytes of a segment that follow
 * the last item, or that cannot be placed because an array's count is invalid.
 *
 * The columns come in this order: the key columns inherited from the parent's table, an occurrence
 * number unless the key is unique, the layout's fields, the length and the key if no field gives
 * them, and always _BYTES last.
 */
#ifndef TABLE_TABLE_H
#define TABLE_TABLE_H

#include "table/codec.h"

enum column_role {
    COLUMN_FIELD,
    COLUMN_OCCURRENCE, /* numbers the twins that have equal keys, or no key */
    COLUMN_LENGTH,     /* of a variable segment */
    COLUMN_BYTES,      /* the residue: see table/residue.h */
};

/* The condition of a DFSCASE: its columns apply to a row whose control field has these bytes. */
struct case_condition {
    uint32_t offset;
    uint32_t length;
    const uint8_t *bytes;
};

struct column {
    const char *name;
    uint32_t name_hash;
    enum column_role role;
    struct codec codec;
    uint32_t offset; /* in the image */
    uint8_t level;   /* of the segment that it comes from */
    bool is_key;     /* part of the table's primary key */
    /*
     * A view redefines or overlaps an earlier column. Bytes that are invalid for a view's type are
     * not a fault, since the other description may be the one that applies.
     */
    bool is_view;
    bool is_shared;                      /* it is, or overlaps, a view or a column of a case */
    uint16_t arrays_before;              /* how many varying arrays end before the column */
    uint16_t element;                    /* its subscript in the next varying array; 0 if outside */
    const struct case_condition *choice; /* NULL unless the column is in a DFSCASE */
    const struct item *item;             /* NULL if the column is not from the layout */
};

/* An array with OCCURS DEPENDING ON. `offset` is in the image. */
struct varying_array {
    uint32_t offset;
    uint32_t element_size;
    uint32_t most;
    size_t counter; /* the index of the column that holds the number of elements */
};

struct span {
    uint32_t offset;
    uint32_t length;
};

enum { MOST_COLUMNS = 32768, MOST_ARRAYS = 64 };

struct table {
    const struct dbd_segment *type;
    const struct table *parent;
    const struct charset *charset;
    struct column *columns;
    size_t column_count;
    uint32_t start; /* of the segment in the image: the length of its ancestors' keys */
    uint32_t end;   /* of the longest layout */
    uint32_t image_size;
    const uint8_t *blank_image; /* an image of blanks, each in its column's code page */
    struct varying_array arrays[MOST_ARRAYS];
    size_t array_count;
    /*
     * The parts of the image that always go to _BYTES, unless they are blank: those that have no
     * column, and those of views and cases.
     */
    struct span *residue_spans;
    size_t residue_span_count;
    bool has_cases;
    bool has_shared_bytes;
    uint32_t undescribed; /* the number of the segment's bytes that have no column */
};

/* Ignores case, and takes hyphens and blanks for underscores. NULL if there is no such column. */
const struct column *table_find_column(const struct table *table, const char *name, size_t length);

/* The value of a column's name_hash. Names that table_find_column takes as equal hash alike. */
uint32_t column_name_hash(const char *name, size_t length);

static inline bool has_occurrence_numbers(const struct dbd_segment *type)
{
    return type->key == NULL || type->key->sequence != SEQUENCE_UNIQUE;
}

static inline bool column_is_inherited(const struct table *table, const struct column *column)
{
    return column->level < table->type->level;
}

/* Where a level's key is in the image of a row of that level or below. */
uint32_t table_key_offset(const struct table *table, size_t level);

#endif
