/* The IMS DD: directories of source, compiled on use. */
#ifndef SCHEMA_LIBRARY_H
#define SCHEMA_LIBRARY_H

#include "base/sink.h"
#include "dd/value.h"
#include "schema/dbd.h"
#include "schema/psb.h"

struct library;

/* It lives as long as the step. Without an IMS DD it is empty until something is required of it. */
struct library *library_open(struct dd_table *dds, const struct sink *sink, struct error *err);
/* Makes a DBD that was compiled elsewhere the one of its name. */
bool library_add(struct library *library, const struct dbd *dbd, struct error *err);

/* Sets `dbd` to NULL if no source defines the name. A source with errors fails. */
bool library_find_dbd(struct library *library, const char *name, const struct dbd **dbd,
                      struct error *err);
const struct dbd *library_require_dbd(struct library *library, const char *name, struct error *err);

/* The path of the source of a DBD that the library has compiled. */
const char *library_source_of(const struct library *library, const struct dbd *dbd);

/* Found as a DBD is, by its PSBNAME=. Each call compiles it anew. */
const struct psb *library_require_psb(struct library *library, const char *name, struct error *err);

#endif
