/*
 * PROCOPT=L. The database is built afresh by a loader, and replaces the old one when the run ends
 * normally. Segments must come in hierarchic order, and ISRT is the only call.
 *
 * Private to dli/.
 */
#ifndef DLI_LOAD_H
#define DLI_LOAD_H

#include "dli/ssa.h"

bool load_open(struct pcb *pcb, struct error *err);
bool load_insert(struct pcb *pcb, const struct ssa *ssa, const struct call *call,
                 struct error *err);

/*
 * Completes the run's loads and their DFSURWF1, ready for the final commit. If RECON must record
 * the loads, sets `record` to the function that does so, whose context is the struct dli.
 */
bool loads_finish(struct dli *dli, recon_change **record, struct error *err);
void loads_close(struct dli *dli);

#endif
