/*
 * The command codes M, S, W and Z, which change a DEDB's subset pointers. They act after their call
 * has succeeded, on the level positions that it has left.
 *
 * Private to dli/.
 */
#ifndef DLI_SUBSETS_H
#define DLI_SUBSETS_H

#include "dli/ssa.h"

bool subsets_update(struct pcb *pcb, const struct ssa *ssa, struct error *err);

#endif
