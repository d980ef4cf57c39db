/* --to-haldb: the HALDB sources for a set of related databases. */
#ifndef DBDGEN_CONVERSION_H
#define DBDGEN_CONVERSION_H

#include "schema/library.h"
#include "step/step.h"

/*
 * Writes all the new sources to the directory, or none. `files` holds the old source of each DBD.
 */
bool convert_to_haldb(struct step *step, struct library *library, const struct dbd *const *dbds,
                      const struct dd_value *files, size_t count, const char *directory,
                      struct error *err);

#endif
