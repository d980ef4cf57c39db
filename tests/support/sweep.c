#include "support/sweep.h"

#include <stdlib.h>
#include <string.h>

#include "support/disk.h"

struct outcome run_with_fault(const char *fault, int call, const char *command)
{
    return run("FAULT=%s FAULT_AT=%d LD_PRELOAD=$MODULES/faults.so %s", fault, call, command);
}

int count_calls(const char *fault, const char *command)
{
    const char *count = strstr(run_with_fault(fault, 0, command).err, "FAULT CALLS ");
    cr_assert_not_null(count);
    return (int)strtol(count + strlen("FAULT CALLS "), NULL, 10);
}

/* The first call and the last are in every sample, so that both outcomes are. */
int sweep_sample(const char *fault, int stride, const char *command, sweep_check *check,
                 void *context)
{
    struct disk *before = disk_read();
    expect(0, "rm -rf ../before && cp -a . ../before");
    const int calls = count_calls(fault, command);
    disk_write(before);
    stride = stride > test_stride() && test_stride() > 1 ? stride : test_stride();
    for (int call = 1; call <= calls; call++) {
        if (call % stride != sample_offset(stride) && call > 1 && call < calls)
            continue;
        struct outcome outcome = run_with_fault(fault, call, command);
        bool was_reached = strstr(outcome.err, "FAULT REACHED") != NULL;
        if (was_reached && outcome.code > 0 && strcmp(fault, "kill") != 0)
            assert_contains(outcome.err, "hint:");
        if (was_reached)
            check(outcome, context);
        disk_write(before);
    }
    return calls;
}

int sweep_faults(const char *fault, const char *command, sweep_check *check, void *context)
{
    return sweep_sample(fault, 1, command, check, context);
}
