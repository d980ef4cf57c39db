/* Text for the scripts that programs write. */
#ifndef BASE_SHELL_H
#define BASE_SHELL_H

#include "base/buffer.h"

/* Appends one word that a POSIX shell takes as `text`, byte for byte. */
void shell_quote(struct buffer *script, const char *text);

#endif
