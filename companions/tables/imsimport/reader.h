/* The rows of one table's file, as cells. */
#ifndef IMSIMPORT_READER_H
#define IMSIMPORT_READER_H

#include "csv.h"
#include "table/row.h"

struct table_reader {
    struct text_file file;
    struct row row;
    uint64_t line;      /* of the row; 0 at the end of the file */
    uint32_t *places;   /* by column: where it is in the row, from 1; 0 if it is not there */
    bool undoes_guards; /* drops the apostrophe that imsexport puts before a would-be formula */

    /* Of CSV alone. */
    struct csv csv;
    const struct column **columns; /* by field; NULL under an empty heading */
    size_t heading_count;
    size_t least_count; /* the fields that a row must have: through the last column but _BYTES */
};

/* Finds the header, and with it the delimiter. */
bool csv_table_open(struct table_reader *reader, struct arena *arena, struct error *err);

/*
 * Each of these reads the next row into the cells. After MSG_VALUE_MISFIT reading can go on, and
 * the caller adds the file and the line to the message.
 */
bool csv_table_next(struct table_reader *reader, struct error *err);
bool jsonl_table_next(struct table_reader *reader, struct error *err);

/* Whether the row has neither this column nor any other that overlaps its bytes. */
bool reader_lacks(const struct table_reader *reader, const struct column *column);

/* Sets the error for a name that is no column's, and returns false. */
bool reader_refuse_name(const struct table *table, const char *name, size_t length,
                        enum message_id id, struct error *err);

#endif
