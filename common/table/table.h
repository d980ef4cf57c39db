/*
 * A segment type as a table. Columns lie over a row's image: its ancestors' keys, then the segment
 * with each array at its longest, then whatever followed the last item in the segment itself.
 */
#ifndef TABLE_TABLE_H
#define TABLE_TABLE_H

#include "table/codec.h"

enum column_role {
    COLUMN_FIELD,
    COLUMN_OCCURRENCE, /* among the twins that have one key */
    COLUMN_LENGTH,     /* of a variable segment */
    COLUMN_BYTES,      /* all that the other columns leave unsaid: see table/residue.h */
};

/* A DFSCASE: its columns are there while the control field has these bytes. */
struct choice {
    uint32_t offset;
    uint32_t length;
    const uint8_t *bytes;
};

struct column {
    const char *name;
    uint32_t name_hash;
    enum column_role role;
    struct codec codec;
    uint32_t offset;
    uint8_t level;  /* of the segment that it comes from */
    bool is_key;    /* a part of what tells its row from all others */
    bool is_view;   /* it redefines another, so that bytes which are not of its type are no fault */
    bool is_shared; /* another column lies over some of its bytes */
    uint16_t arrays_before; /* of those whose size varies */
    uint16_t element;       /* from 1 in the next of them; else 0 */
    const struct choice *choice;
    const struct item *item; /* NULL for one that is made up */
};

/* One whose size varies. */
struct array {
    uint32_t offset;
    uint32_t element_size;
    uint32_t most;
    size_t counter; /* a column */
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
    const uint8_t *blank_image;
    struct array arrays[MOST_ARRAYS];
    size_t array_count;
    struct span *loose; /* the bytes that have no column, or more than one */
    size_t loose_count;
    bool has_cases;
    bool has_shared_bytes;
    uint32_t undescribed; /* how many have none */
};

/* In any case, and with hyphens or blanks for underscores. NULL if there is none. */
const struct column *table_find_column(const struct table *table, const char *name, size_t length);

/* For table_find_column. */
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
