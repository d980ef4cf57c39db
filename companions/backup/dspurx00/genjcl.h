/* GENJCL.IC, GENJCL.RECOV and GENJCL.CA: from RECON to the steps of a script. */
#ifndef DSPURX00_GENJCL_H
#define DSPURX00_GENJCL_H

#include "command.h"

extern const struct command_spec GENJCL_COMMANDS[];

#endif
