/* From cards to JCL statements: fields, continuation and in-stream data. */
#ifndef JCL2SH_STATEMENTS_H
#define JCL2SH_STATEMENTS_H

#include "text/cards.h"

#define COMMENT_OPERATION "*"
#define NULL_OPERATION ""

struct jcl_statement {
    struct place place;
    const char *name;
    const char *operation;
    const char *operands; /* joined, and in upper case outside quotes; or a comment's text */
    const struct card *data;
    size_t data_count;
};

struct jcl_statements {
    struct jcl_statement *list;
    size_t count;
};

/* The deck should keep its sequence numbers, which in-stream data may need. */
bool jcl_read_statements(const struct deck *deck, struct arena *arena,
                         struct jcl_statements *statements, struct error *err);

bool jcl_is(const struct jcl_statement *statement, const char *operation);

#endif
