/* What a DD statement means: its data set, and its disposition. */
#ifndef JCL2SH_ALLOCATION_H
#define JCL2SH_ALLOCATION_H

#include "parser.h"

/* Interprets the DDs of a step. On failure `place` is that of the statement at fault. */
bool allocations_read(struct parser *parser, struct job_item *item, struct place *place);

/* Parses and checks a DSN. Every DSN must pass through here before it becomes part of a path. */
bool data_name_read(struct parser *parser, const char *text, struct data_name *name);

/* Whether the DD is IMS or STEPLIB, which name directories. */
bool allocation_is_library(const struct allocation *allocation);

#endif
