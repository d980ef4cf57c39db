/*
 * Orders the logical children of one parent, before they are chained (step 4 in reorg/resolver.h).
 *
 * The twins arrive in the order of their keys. Among those with equal keys, or with none, a program
 * has seen the order of the old chain, which a reorganization must keep. So the old chain is
 * followed from each twin that no other points to, each twin is ranked as it is reached, and the
 * list is sorted by key and then by rank. Twins that have no old pointers keep the order in which
 * they arrived.
 */
#ifndef REORG_TWINS_H
#define REORG_TWINS_H

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

struct twin {
    uint64_t address;
    uint64_t old_address;
    uint64_t old_next; /* its old logical twin forward pointer */
    uint32_t group;    /* stands for the key: equal for equal keys, and ascending with them */
    uint32_t rank;     /* set by twins_order */
};

/* A zeroed list is ready once `most`, the limit on its count, is set. */
struct twins {
    size_t most;
    struct twin *list;
    size_t count;
    size_t capacity;
};

/* The list must have fewer than `most`. */
bool twins_add(struct twins *twins, const struct twin *twin, struct error *err);

/* Sets `stray` to an old pointer that leads to no twin in the list, or else to 0. */
void twins_order(struct twins *twins, uint64_t *stray);

void twins_free(struct twins *twins);

#endif
