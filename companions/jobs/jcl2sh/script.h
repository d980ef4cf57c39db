/* Writes a job as a POSIX shell script. */
#ifndef JCL2SH_SCRIPT_H
#define JCL2SH_SCRIPT_H

#include "job.h"

bool script_write(const struct job *job, struct buffer *script, struct error *err);

#endif
