/* Compiles a COBOL copybook. */
#ifndef SCHEMA_COPYBOOK_H
#define SCHEMA_COPYBOOK_H

#include "schema/item.h"

/*
 * Returns a root item with the copybook's entries under it. Records at level 01 redefine each
 * other. The deck must have been read with keeps_sequence_numbers.
 */
struct item *copybook_compile(const struct deck *deck, const char *source, struct arena *arena,
                              struct error *err);

#endif
