/* The shell functions that give a script JCL's rules. */
#ifndef JCL2SH_RUNTIME_H
#define JCL2SH_RUNTIME_H

#include "base/buffer.h"

/* Appends the script's preparations, and those functions that `steps` calls. */
void runtime_write(struct buffer *script, const char *steps);

#endif
