/*
 * load.sql, a script that creates the tables and loads them. A key column's type depends on the
 * values in it, so each table's rows wait in a scratch file, and the script is put together at the
 * end.
 */
#ifndef IMSEXPORT_SQL_H
#define IMSEXPORT_SQL_H

#include "sheet.h"

/* Refuses a table that the dialect cannot have. */
bool sql_check_table(const struct table *table, enum dialect dialect, struct error *err);

void sql_add_row(struct buffer *line, const struct row *row, enum dialect dialect);

/* Writes the whole script. The caller has flushed the sheets' outputs. */
bool sql_write_script(struct export *export, const struct file *file, struct error *err);

#endif
