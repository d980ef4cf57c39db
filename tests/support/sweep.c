#include "support/sweep.h"

#include <string.h>

#include "support/disk.h"

struct outcome run_with_fault(const char *fault, int call, const char *command)
{
    return run("FAULT=%s FAULT_AT=%d LD_PRELOAD=$MODULES/faults.so %s", fault, call, command);
}

int sweep_sample(const char *fault, int stride, const char *command, sweep_check *check,
                 void *context)
{
    struct disk *before = disk_read();
    expect(0, "rm -rf ../before && cp -a . ../before");
    stride = stride > test_stride() && test_stride() > 1 ? stride : test_stride();
    for (int call = 1 + sample_offset(stride);; call += stride) {
        struct outcome outcome = run_with_fault(fault, call, command);
        bool was_reached = strstr(outcome.err, "FAULT REACHED") != NULL;
        if (was_reached && outcome.code > 0 && strcmp(fault, "kill") != 0)
            assert_contains(outcome.err, "hint:");
        if (was_reached)
            check(outcome, context);
        disk_write(before);
        if (!was_reached)
            return call - 1;
    }
}

int sweep_faults(const char *fault, const char *command, sweep_check *check, void *context)
{
    return sweep_sample(fault, 1, command, check, context);
}
