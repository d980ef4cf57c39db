/* Runs a command again and again, with a fault at each of its file calls in turn. */
#ifndef TESTS_SUPPORT_SWEEP_H
#define TESTS_SUPPORT_SWEEP_H

#include "support/sandbox.h"

/* Verifies the files after one faulty run. */
typedef void sweep_check(struct outcome outcome, void *context);

/*
 * `fault` is a name from tests/modules/faults.c. The sandbox is put back as it was before each run.
 * Returns the number of calls gone through, of which one in test_stride() gets a fault.
 */
int sweep_faults(const char *fault, const char *command, sweep_check *check, void *context);
/* The same for a command of many calls, of which `make test` takes one in each `stride` at most. */
int sweep_sample(const char *fault, int stride, const char *command, sweep_check *check,
                 void *context);
/* Runs a command to its end, and gives the number of calls at which that fault could come. */
int count_calls(const char *fault, const char *command);
/* Runs a command with one fault. */
struct outcome run_with_fault(const char *fault, int call, const char *command);

#endif
