/* A PARM that names one of our own programs. */
#ifndef DFSRRC00_UTILITY_H
#define DFSRRC00_UTILITY_H

#include "step/parm.h"

bool parm_names_utility(const struct region_parm *parm);
/* Becomes the utility if the command line's PARM names one that exists; else returns. */
void utility_take_over(char **argv);
/* Sets the error for a utility that did not take over, and returns false. */
bool utility_refuse(const struct region_parm *parm, struct error *err);

#endif
