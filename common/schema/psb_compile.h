/* The PSB compiler. */
#ifndef SCHEMA_PSB_COMPILE_H
#define SCHEMA_PSB_COMPILE_H

#include "base/sink.h"
#include "dd/value.h"
#include "schema/diagnostics.h"
#include "schema/psb.h"

/* Returns NULL if the source has errors. The PSB lives as long as the step. */
const struct psb *psb_compile(struct dd_table *dds, const struct sink *sink,
                              const struct dd_value *source, struct diagnostics *diagnostics);

#endif
