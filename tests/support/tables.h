/* Small databases for imsexport and imsimport, with their segments given in hexadecimal. */
#ifndef TESTS_SUPPORT_TABLES_H
#define TESTS_SUPPORT_TABLES_H

#include "support/model.h"

/* Adds a row. Blanks between digits are passed over, and text in <> stands for its EBCDIC. */
void add_hex_row(struct model *model, int type, const char *digits);
/* BOX: a root ROW of `length` bytes and no key. `entries` are the copybook, which goes in "cpy". */
struct model *box_model(int length, const char *entries);
#define BOX_LAYOUT "--copybook ROW=cpy"
/* Writes the DBD and the unload, and exports that to "t", which must end with `code`. */
struct outcome export_model(int code, const struct model *model, const char *options);
/* Imports "t", which must give the model's rows. */
void assert_imports(const struct model *model, const char *options);
const char *read_text(const char *path);

#endif
