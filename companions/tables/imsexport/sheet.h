/* One segment type in an export: its row, its conditions, its file and its counts. */
#ifndef IMSEXPORT_SHEET_H
#define IMSEXPORT_SHEET_H

#include "io/output.h"
#include "request.h"
#include "table/row.h"

struct column_counts {
    uint64_t faults;
    const char *first_fault; /* the bytes and the row of the first faulty value */
    bool has_literal;        /* some cell is a CELL_LITERAL */
};

struct sheet {
    struct row row;
    bool is_selected;
    struct criterion *conditions;
    struct file scratch; /* for SQL, whose tables go into one file at the end */
    const struct file *file;
    struct output output;
    char *line; /* room for the longest line of CSV */
    uint64_t rows;
    struct column_counts *columns;
};

struct export
{
    struct step *step;
    struct request request;
    struct tables tables;
    struct sheet *sheets; /* by code */
    struct publication publication;
    struct buffer text;
};

static inline const struct table *sheet_table(const struct sheet *sheet)
{
    return sheet->row.table;
}

#endif
