/*
 * Opens a PCB: its view of the hierarchy, and the databases that the view needs.
 *
 * Private to dli/.
 */
#ifndef DLI_PCB_H
#define DLI_PCB_H
#include "dli/state.h"

/* Gives a PCB its view, and opens nothing. */
bool pcb_describe(struct pcb *pcb, struct error *err);

/*
 * Opens the PCB's databases, unless that has been tried. If a DBD or a data set is missing, or a
 * database has not been loaded, it warns and returns true, and the PCB's state is PCB_UNAVAILABLE.
 */
bool pcb_open(struct pcb *pcb, struct error *err);

#endif
