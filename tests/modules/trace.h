/* What tests/modules/faults.c records of a run, for the model in tests/support/disk.h. */
#ifndef TESTS_MODULES_TRACE_H
#define TESTS_MODULES_TRACE_H

#include <stdint.h>

enum event_kind {
    EVENT_CREATE, /* the bytes are a path */
    EVENT_MAKE_DIRECTORY,
    EVENT_RENAME, /* two paths, each terminated */
    EVENT_UNLINK,
    EVENT_SYNC_DIRECTORY,
    EVENT_WRITE,
    EVENT_TRUNCATE,
    EVENT_SYNC,
};

/* Its bytes follow it. */
struct event {
    uint64_t kind;
    uint64_t inode;
    uint64_t offset;
    uint64_t length;
};

#endif
