/* The shell script in JCLOUT. All that comes from RECON or a command goes through script_quote. */
#ifndef DSPURX00_SCRIPT_H
#define DSPURX00_SCRIPT_H

#include "session.h"
#include "step/program.h"

/* Appends a blank and one word, which the shell takes as `prefix` and `text`, byte for byte. */
void script_quote(struct buffer *script, const char *prefix, const char *text);

/* Opens JCLOUT, and writes the script's start unless it is there. */
bool script_begin(struct session *session, struct error *err);

/* Has the directory of a file made. */
void script_make_directory(struct buffer *script, const char *path);

/* Comes before a step that has this path in a DD, so that it is not taken as lib(MEMBER). */
void script_pin(struct buffer *script, const char *path, enum dd_use use);

/* A step is its program, the words that script_quote adds, and one statement. */
void script_begin_step(struct buffer *script, const char *program);
void script_end_step(struct buffer *script, const char *format, ...) PRINTF_LIKE(2, 3);

/* Does nothing if there is no script. */
void script_finish(struct session *session);

#endif
