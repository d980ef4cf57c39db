/* The rules of hierarchic order, for segments that are being loaded. */
#ifndef DATABASE_LOAD_SEQUENCE_H
#define DATABASE_LOAD_SEQUENCE_H

#include "base/codepage.h"
#include "schema/trail.h"

/* Checks a dependent against the trail of the segments before it, and enters any segment. */
bool sequence_check_hierarchy(struct trail *trail, const struct segment *segment,
                              const struct codepage *codepage, struct error *err);
/* Checks a root against the one before it in its chain, if the trail has one, and enters it. */
bool sequence_check_root(struct trail *trail, const struct segment *root,
                         const struct codepage *codepage, struct error *err);

#endif
