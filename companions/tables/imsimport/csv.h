/* Splits CSV into fields. */
#ifndef IMSIMPORT_CSV_H
#define IMSIMPORT_CSV_H

#include "text_file.h"

struct csv_field {
    char *text;
    uint32_t length;
    bool is_quoted;
};

struct csv {
    struct text_file *file;
    char delimiter;
    bool is_padded;  /* a blank follows each delimiter, as in the header */
    bool stops[256]; /* the characters that end a field without quotes */
    struct csv_field *fields;
    size_t capacity;
    size_t count;  /* 0 at the end of the file; fields past the capacity are counted unless empty */
    uint64_t line; /* where the row starts */
};

void csv_set_delimiter(struct csv *csv, char delimiter);

/*
 * Reads a row, whose fields are valid until the next call. With `is_trial` the row is not consumed,
 * and doubled quotes within its fields are left as they are.
 */
bool csv_read(struct csv *csv, bool is_trial, struct error *err);

/* Passes over one line, whatever its quotes. */
bool csv_skip_line(struct csv *csv, struct error *err);

#endif
