/* The command codes that change subset pointers. They act once their call has succeeded. */
#ifndef DLI_SUBSETS_H
#define DLI_SUBSETS_H

#include "dli/ssa.h"
#include "dli/state.h"

bool subsets_update(struct pcb *pcb, const struct ssa *ssa, struct error *err);

#endif
