/* PROCOPT=L: the database is built afresh, and replaces the old one at a normal end. */
#ifndef DLI_LOAD_H
#define DLI_LOAD_H

#include "dli/ssa.h"

bool load_open(struct pcb *pcb, struct error *err);
bool load_insert(struct pcb *pcb, const struct ssa *ssa, const struct call *call,
                 struct error *err);

/* Completes the run's loads and their DFSURWF1. Sets `record`, whose context is the run, if RECON
 * is to hear of them. */
bool loads_finish(struct dli *dli, recon_change **record, struct error *err);
void loads_close(struct dli *dli);

#endif
