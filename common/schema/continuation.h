/* Joins the cards of one assembler statement into its label, operation and operand field. */
#ifndef SCHEMA_CONTINUATION_H
#define SCHEMA_CONTINUATION_H

#include "schema/diagnostics.h"
#include "text/operands.h"

struct joined {
    char label[64];
    char operation[64];
    struct place place; /* of the operation */
    struct field operands;
};

bool card_is_comment(const struct card *card);

/* Reads the statement that starts at card `*next`. Even a failure moves `*next` forward. */
bool continuation_join(const struct deck *deck, size_t *next, struct joined *joined,
                       struct diagnostics *diagnostics, struct error *err);

#endif
