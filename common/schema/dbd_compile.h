/* The DBD compiler. */
#ifndef SCHEMA_DBD_COMPILE_H
#define SCHEMA_DBD_COMPILE_H

#include "base/sink.h"
#include "dd/value.h"
#include "schema/dbd.h"
#include "schema/diagnostics.h"

/* Returns NULL if the source has errors. The DBD lives as long as the step. */
const struct dbd *dbd_compile(struct dd_table *dds, const struct sink *sink,
                              const struct dd_value *source, struct diagnostics *diagnostics);

#endif
