/*
 * The logical children of one parent, gathered to be chained. Twins with equal keys, or with none,
 * keep the order that their old pointers gave them.
 */
#ifndef REORG_TWINS_H
#define REORG_TWINS_H

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

struct twin {
    uint64_t address;
    uint64_t old_address;
    uint64_t old_next;
    uint32_t group; /* twins with equal keys have the same; it ascends with the keys */
    uint32_t rank;
};

/* A zeroed list, given its `most`, is ready. */
struct twins {
    size_t most;
    struct twin *list;
    size_t count;
    size_t capacity;
};

/* The caller empties a list that has `most`. */
bool twins_add(struct twins *twins, const struct twin *twin, struct error *err);

/* Puts the list in order. `stray` is an old pointer that leads to none of them, or 0. */
void twins_order(struct twins *twins, uint64_t *stray);

void twins_free(struct twins *twins);

#endif
