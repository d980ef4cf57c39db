/* Compiles a COBOL copybook. */
#ifndef SCHEMA_COPYBOOK_H
#define SCHEMA_COPYBOOK_H

#include "schema/item.h"

/* One item that holds all. Records at level 01 redefine each other. The deck keeps columns 73-80.
 */
struct item *copybook_compile(const struct deck *deck, const char *source, struct arena *arena,
                              struct error *err);

#endif
