/* Runs a command again and again, with a fault at each of its file calls in turn. */
#ifndef TESTS_SUPPORT_SWEEP_H
#define TESTS_SUPPORT_SWEEP_H

#include "support/sandbox.h"

/* A sanitized program is slow to start, and the plain build has tried every call. */
#ifdef __SANITIZE_ADDRESS__
enum { SWEEP_STRIDE = 7 };
#else
enum { SWEEP_STRIDE = 1 };
#endif

/* Verifies the files after one faulty run. */
typedef void sweep_check(struct outcome outcome, void *context);

/*
 * `fault` is kill, error or full. The sandbox is put back as it was before each run.
 * Returns the number of calls gone through; under ASan, every seventh gets a fault.
 */
int sweep_faults(const char *fault, const char *command, sweep_check *check, void *context);
/* The same for a command of many calls, with a fault at one in each `stride`. */
int sweep_sample(const char *fault, int stride, const char *command, sweep_check *check,
                 void *context);
/* Runs a command with one fault. */
struct outcome run_with_fault(const char *fault, int call, const char *command);

#endif
