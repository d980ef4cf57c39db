/* Where procedures and INCLUDE groups come from: the job, the site's library, or this program. */
#ifndef JCL2SH_PROCEDURES_H
#define JCL2SH_PROCEDURES_H

#include "parser.h"

struct procedure {
    struct procedure *next;
    const char *name;
    struct jcl_statements body; /* with its PROC statement, if it has one */
    bool is_built_in;
};

/* Records the in-stream procedure that starts at index `*at`, and moves `*at` to its PEND. */
bool procedure_define(struct parser *parser, struct procedure **known,
                      const struct jcl_statements *statements, size_t *at);

/* Sets `found` to NULL if there is none. */
bool procedure_find(struct parser *parser, struct procedure **known, const char *name,
                    const struct procedure **found);

#endif
