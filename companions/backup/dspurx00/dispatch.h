/* Finds a command by its name, among those that the other modules define. */
#ifndef DSPURX00_DISPATCH_H
#define DSPURX00_DISPATCH_H

#include "command.h"

/* Sets the command's spec, or NULL if the name is unknown or refused, and checks its operands. */
bool command_check(struct command *command, struct error *err);

#endif
