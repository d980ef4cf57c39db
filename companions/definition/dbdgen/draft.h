/* A macro statement that is being edited, and the cards that it makes. */
#ifndef DBDGEN_DRAFT_H
#define DBDGEN_DRAFT_H

#include "schema/macro.h"

/*
 * A failed allocation marks `source` as failed, so the caller needs only one buffer_check at the
 * end.
 */
struct draft {
    struct arena *arena;
    struct buffer *source;
    const char *label;
    const char *operation;
    struct draft_operand {
        const char *keyword;
        const char *text; /* NULL once it is removed */
    } * operands;
    size_t count;
    bool is_changed;
};

/* Takes over the statement's label, operation and operands. */
void draft_read(struct draft *draft, const struct statement *statement);
/* Replaces an operand's value, or adds the operand. */
void draft_set(struct draft *draft, const char *keyword, const char *format, ...) PRINTF_LIKE(3, 4);
void draft_remove(struct draft *draft, const char *keyword);
/* Appends the statement to the source, continued in column 72 as the assembler wants. */
void draft_write(const struct draft *draft);

#endif
