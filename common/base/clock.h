/* Time, and the identities that tell one run's files from another's. */
#ifndef BASE_CLOCK_H
#define BASE_CLOCK_H

#include "base/error.h"

#include <stdint.h>

/* Microseconds since 1970, UTC. */
uint64_t clock_now(void);
/* Milliseconds on a clock that never steps back. */
uint64_t clock_elapsed(void);
void clock_sleep(uint32_t milliseconds);

struct time_text {
    char text[40];
};

struct time_text clock_format(uint64_t microseconds);

enum { IDENTITY_SIZE = 16 };

/* A random 128-bit value that is unique for practical purposes, like a UUID. */
struct identity {
    uint8_t bytes[IDENTITY_SIZE];
};

bool identity_create(struct identity *identity, struct error *err);
/* An identity of all zeros stands for "unknown". */
bool identity_is_known(const struct identity *identity);
bool identity_equal(const struct identity *a, const struct identity *b);

#endif
