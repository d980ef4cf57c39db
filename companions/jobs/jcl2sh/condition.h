/* COND, and the expression of an IF. */
#ifndef JCL2SH_CONDITION_H
#define JCL2SH_CONDITION_H

#include "parser.h"

/* Parses the value of COND. `item` is the step, or NULL for the JOB statement. */
bool condition_read_cond(struct parser *parser, const struct job_item *item, const char *value,
                         struct condition *condition);
bool condition_read_if(struct parser *parser, struct job_item *item);

/* Reads a comparison operator such as GT or >. Returns its length, or 0 if there is none. */
size_t relation_read(const char *text, enum relation *relation);

#endif
