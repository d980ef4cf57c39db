/*
 * Builds the table of one segment type from its layout. flatten.c makes the columns of the layout's
 * items, and builder.c adds the other columns and maps the image. Private to table/.
 */
#ifndef TABLE_BUILDER_H
#define TABLE_BUILDER_H

#include "table/table.h"

struct table_builder {
    struct table *table;
    struct charset_cache *charsets;
    enum machine machine;
    struct arena *arena;
    size_t first_own; /* the first column that is not inherited */
    uint32_t shift;   /* added to items' offsets: 2 if the layout leaves out the LL, else 0 */
};

/* Appends an empty column. The array may move, which invalidates pointers to other columns. */
struct column *table_builder_add_column(struct table_builder *builder, struct error *err);

/* Gives the column a unique name: `name`, else qualifier_name, else that with a number. */
bool table_builder_name_column(struct table_builder *builder, struct column *column,
                               const char *qualifier, const char *name, struct error *err);

/* A field whose own encoding is no single-byte code page, such as UTF-16, is taken as bytes. */
bool table_builder_make_codec(struct table_builder *builder, struct value_type type,
                              struct codec *codec, struct error *err);

/* Adds a column for each elementary item, and for each element of an array. */
bool table_builder_flatten(struct table_builder *builder, const struct item *record,
                           struct error *err);

/* Builds the whole table. The table of the parent segment type must have been built already. */
bool table_builder_run(struct table_builder *builder, const struct item *record, struct error *err);

#endif
