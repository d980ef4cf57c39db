/* load.sql. Rows are kept until the end, since a column's type can depend on what is in it. */
#ifndef IMSEXPORT_SQL_H
#define IMSEXPORT_SQL_H

#include "sheet.h"

/* Refuses a table that the dialect cannot have. */
bool sql_check_table(const struct table *table, enum dialect dialect, struct error *err);

void sql_add_row(struct buffer *line, const struct row *row, enum dialect dialect);

/* The sheets' outputs have been flushed. */
bool sql_write_script(struct export *export, const struct file *file, struct error *err);

#endif
