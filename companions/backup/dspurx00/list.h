/* The LIST commands. */
#ifndef DSPURX00_LIST_H
#define DSPURX00_LIST_H

#include "command.h"

extern const struct command_spec LIST_COMMANDS[];

#endif
