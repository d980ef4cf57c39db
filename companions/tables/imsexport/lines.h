/* A row as a line of CSV or of JSON, or as a part of the tree that --show prints. */
#ifndef IMSEXPORT_LINES_H
#define IMSEXPORT_LINES_H

#include "sheet.h"
#include "step/output/listing.h"

/* The room that a sheet's `line` needs. */
size_t csv_line_size(const struct table *table);

bool csv_write_header(struct sheet *sheet, struct error *err);
bool csv_write_row(struct sheet *sheet, bool guards_formulas, struct error *err);

void jsonl_add_row(struct buffer *line, const struct row *row);
void tree_print_row(struct listing *listing, struct buffer *scratch, const struct row *row);

#endif
