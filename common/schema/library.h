/* The IMS DD: directories of source, compiled on use. */
#ifndef SCHEMA_LIBRARY_H
#define SCHEMA_LIBRARY_H

#include "base/sink.h"
#include "dd/value.h"
#include "schema/dbd.h"
#include "schema/psb.h"

struct library;

/*
 * The library lives as long as the step. A missing IMS DD is no error until a definition is
 * required that was not added with library_add.
 */
struct library *library_open(struct dd_table *dds, const struct sink *sink, struct error *err);
/* Adds a DBD that was compiled elsewhere. It hides any source or earlier DBD of its name. */
bool library_add(struct library *library, const struct dbd *dbd, struct error *err);

/* Sets `dbd` to NULL if no source defines the name. A source with errors fails. */
bool library_find_dbd(struct library *library, const char *name, const struct dbd **dbd,
                      struct error *err);
/* Like library_find_dbd, but fails if there is no such DBD. Each DBD is compiled only once. */
const struct dbd *library_require_dbd(struct library *library, const char *name, struct error *err);

/* The path of a DBD's source; NULL if it came from library_add. The library must hold the DBD. */
const char *library_source_of(const struct library *library, const struct dbd *dbd);

/* Finds a PSB by file name or by its PSBNAME=. Each call compiles it anew. */
const struct psb *library_require_psb(struct library *library, const char *name, struct error *err);

#endif
