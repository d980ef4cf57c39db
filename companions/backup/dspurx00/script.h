/*
 * The shell script in JCLOUT. Every path goes through script_quote, so none can become a command.
 */
#ifndef DSPURX00_SCRIPT_H
#define DSPURX00_SCRIPT_H

#include "session.h"
#include "step/program.h"

/* Appends a blank and one word, which the shell takes as `prefix` and `text`, byte for byte. */
void script_quote(struct buffer *script, const char *prefix, const char *text);

/* Opens JCLOUT, and writes the script's start unless it is there. */
bool script_begin(struct session *session, struct error *err);

/* Writes a command that creates the directory of a file. */
void script_make_directory(struct buffer *script, const char *path);

/*
 * A DD value that ends in a parenthesis is taken as lib(MEMBER) or a generation, unless a file of
 * exactly that name exists. For such a path, this writes a command that creates an output, or that
 * stops the script if an input is missing. It must come before the step.
 */
void script_protect_path(struct buffer *script, const char *path, enum dd_use use);

/* A step is its program, the words that script_quote adds, and its control statements. */
void script_begin_step(struct buffer *script, const char *program);
void script_end_step(struct buffer *script, const char *format, ...) PRINTF_LIKE(2, 3);

/* Ends the script and makes it executable. Does nothing if no command has begun one. */
void script_finish(struct session *session);

#endif
