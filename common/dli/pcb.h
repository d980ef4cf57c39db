/* Opening a PCB: its view of the hierarchy, and the databases under that. */
#ifndef DLI_PCB_H
#define DLI_PCB_H
#include "dli/state.h"

/* Gives a PCB its view, and opens nothing. */
bool pcb_describe(struct pcb *pcb, struct error *err);

/* Opens the PCB's databases if need be. One that cannot be found leaves it unavailable. */
bool pcb_open(struct pcb *pcb, struct error *err);

#endif
