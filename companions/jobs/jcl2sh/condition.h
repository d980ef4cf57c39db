/* COND, and the expression of an IF. */
#ifndef JCL2SH_CONDITION_H
#define JCL2SH_CONDITION_H

#include "job.h"

/* `item` is NULL for the JOB statement. */
bool condition_read_cond(struct parser *parser, const struct item *item, const char *value,
                         struct condition *condition);
bool condition_read_if(struct parser *parser, struct item *item);

/* Reads GT, >, and their like. Returns the length, or 0. */
size_t relation_read(const char *text, enum relation *relation);

#endif
