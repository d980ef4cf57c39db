/*
 * Orderly ending on SIGINT, SIGTERM and SIGHUP. The handler only records the signal. The next read
 * or write then fails in interrupt_check, and the step cleans up as after any other error.
 */
#ifndef BASE_INTERRUPT_H
#define BASE_INTERRUPT_H

#include "base/error.h"

/* Installs the handler. SIGPIPE and SIGXFSZ are ignored, so that they become failed writes. */
void interrupt_catch_signals(void);
/* Restores the signals' default action, before running code that never calls interrupt_check. */
void interrupt_release_signals(void);
/* Fails once one of the signals has arrived. */
bool interrupt_check(struct error *err);
/*
 * While `holds` is set, interrupt_check succeeds even if a signal has arrived; the signal takes
 * effect once the hold ends. This protects work that must run to its end, such as a backout.
 * Returns the previous setting, for the caller to restore.
 */
bool interrupt_hold(bool holds);

/* Forgets the signal, so that the step can still write its report. */
void interrupt_clear(void);

#endif
