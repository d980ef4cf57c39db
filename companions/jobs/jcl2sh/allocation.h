/* What a DD statement means: its data set, and its disposition. */
#ifndef JCL2SH_ALLOCATION_H
#define JCL2SH_ALLOCATION_H

#include "job.h"

/* Interprets the DDs of a step. On failure `place` is that of the statement at fault. */
bool allocations_read(struct parser *parser, struct item *item, struct place *place);

/* The one door by which a name from the JCL becomes part of a path. */
bool data_name_read(struct parser *parser, const char *text, struct data_name *name);

/* IMS and STEPLIB, which name directories. */
bool allocation_is_library(const struct allocation *allocation);

#endif
