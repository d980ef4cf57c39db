/* SIGINT, SIGTERM and SIGHUP become an error at the next read or write, so a step can tidy up. */
#ifndef BASE_INTERRUPT_H
#define BASE_INTERRUPT_H

#include "base/error.h"

/* Also turns a closed pipe and the file size limit into failed writes. */
void interrupt_catch_signals(void);
/* Lets the signals end the process again, for code that would never ask about them. */
void interrupt_release_signals(void);
/* Fails once one of the signals has arrived. */
bool interrupt_check(struct error *err);
/* While they are held, signals wait: for work that is better finished than left. Returns the former
 * state. */
bool interrupt_hold(bool holds);

/* Forgets the signal, so that the step can still write its report. */
void interrupt_clear(void);

#endif
