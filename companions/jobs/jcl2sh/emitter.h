/*
 * Builds shell text. emit_line and emit_text add their arguments as they are, so they must never be
 * given text from the JCL. The other functions quote or escape such text, so that the shell cannot
 * take it for a command.
 */
#ifndef JCL2SH_EMITTER_H
#define JCL2SH_EMITTER_H

#include "job.h"

struct emitter {
    struct buffer text;
    int depth;
    bool is_clause_empty; /* the shell needs a command after then and else */
};

/* Starts an indented line of commands. The caller adds the newline. */
void emit_line(struct emitter *out, const char *format, ...) PRINTF_LIKE(2, 3);
void emit_text(struct emitter *out, const char *format, ...) PRINTF_LIKE(2, 3);
/* Ends an if's condition, and indents. */
void emit_then(struct emitter *out);
void emit_else(struct emitter *out);
void emit_end_if(struct emitter *out);

/* Writes a comment line. `lead` precedes the text, so that it cannot be a shellcheck directive. */
void emit_comment(struct emitter *out, const char *lead, const char *text);
/* One word, quoted if it needs that. */
void emit_word(struct emitter *out, const char *text);
/* These write a data set as a DD value for our programs, and as a path for the shell. */
void emit_dd_value(struct emitter *out, const struct data_name *name);
void emit_path(struct emitter *out, const struct data_name *name);
/* The variable that holds a generation's path. */
void emit_generation_variable(struct emitter *out, const struct data_name *name);
/* Ends the line with a here-document, or else with a word for each card. */
void emit_in_stream_data(struct emitter *out, const struct card *cards, size_t count);
/* As in " -gt 4". */
void emit_comparison(struct emitter *out, enum relation relation, uint32_t number);

#endif
