/* Writes the commands of one step: allocation, the program, and the dispositions. */
#ifndef JCL2SH_COMMAND_H
#define JCL2SH_COMMAND_H

#include "emitter.h"

void command_write(struct emitter *out, const struct job *job, const struct job_item *item);

#endif
