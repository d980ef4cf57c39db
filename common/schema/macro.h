/* Reads assembler source as macro statements, having dealt with COPY, SETC and listing control. */
#ifndef SCHEMA_MACRO_H
#define SCHEMA_MACRO_H

#include "base/sink.h"
#include "dd/value.h"
#include "schema/diagnostics.h"
#include "text/operands.h"

struct statement {
    char label[64];
    char operation[64]; /* set even if the operands are faulty */
    struct place place;
    struct operands operands;
};

enum { DEEPEST_COPY = 8 };

struct macro_reader {
    struct dd_table *dds;
    const struct sink *sink;
    struct arena *arena;
    struct diagnostics *diagnostics;
    const char *path; /* COPY looks beside it, then in the IMS DD; NULL for standard input */
    struct {
        struct deck deck;
        size_t next;
    } sources[DEEPEST_COPY];
    size_t depth;
    size_t copies;
    size_t copied_bytes;
    size_t copied_lines;
    size_t operand_bytes; /* of all statements, with symbols replaced */
    struct symbol *symbols;
    size_t symbol_count;
};

enum macro_outcome { MACRO_STATEMENT, MACRO_END, MACRO_FAULTY };

/*
 * Reads the next statement. Before the first call, the caller reads the source into
 * sources[0].deck. After MACRO_FAULTY, which sets `err`, reading may go on with the next statement.
 */
enum macro_outcome macro_next(struct macro_reader *reader, struct statement *statement,
                              struct error *err);

/* To be called after END. Warns of the first later card that looks like part of a definition. */
void macro_check_rest(const struct macro_reader *reader);

/* Fails with message `id` unless each of the blank-separated keywords has a value. */
bool macro_require(const struct statement *statement, const char *keywords, enum message_id id,
                   struct error *err);

#endif
