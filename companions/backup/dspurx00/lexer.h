/* From cards to commands: continuation, comments, and VERB.MODIFIER KEYWORD(value) ... */
#ifndef DSPURX00_LEXER_H
#define DSPURX00_LEXER_H

#include "text/operands.h"

/* An operand's value is a list if it has parentheses, and else empty. */
struct command {
    struct arena arena;
    const char *name; /* in upper case; empty if the cards held only comments */
    struct place place;
    struct operands operands;
    bool may_hide_tab;               /* a quoted blank may have been typed as a tab */
    const struct command_spec *spec; /* once it has been checked */
};

struct lexer {
    const struct deck *deck;
    size_t next_card;
    struct field field;
};

/*
 * Reads one command, and always moves past its cards. After a failure, the name is set if the lexer
 * got that far. The caller frees the command's arena, and after the last command the lexer's field.
 */
bool lexer_next(struct lexer *lexer, struct command *command, struct error *err);

#endif
