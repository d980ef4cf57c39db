/* The commands of one step: allocation, the program, and the dispositions. */
#ifndef JCL2SH_COMMAND_H
#define JCL2SH_COMMAND_H

#include "page.h"

void command_write(struct page *page, const struct job *job, const struct item *item);

#endif
