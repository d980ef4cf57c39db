/* The changed blocks of one data set, in a hash table by their numbers. */
#ifndef STORE_CHANGES_H
#define STORE_CHANGES_H

#include "base/bytes.h"
#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

struct block_change {
    uint64_t block;
    uint8_t *after;
    uint8_t *before; /* NULL for a new block */
};

/* A zeroed table is empty. It is hashed until it is sorted, and is then only cleared. */
struct changes {
    struct block_change *slots; /* one without `after` is free */
    size_t capacity;            /* a power of two */
    size_t count;
};

static inline struct block_change *changes_slot(const struct changes *changes, uint64_t block)
{
    size_t mask = changes->capacity - 1;
    size_t index = (size_t)(block * UINT64_C(0x9E3779B97F4A7C15) >> 32) & mask;
    while (changes->slots[index].after != NULL && changes->slots[index].block != block)
        index = (index + 1) & mask;
    return &changes->slots[index];
}

/* NULL if the block is unchanged. */
static inline uint8_t *changes_find(const struct changes *changes, uint64_t block)
{
    return changes->count > 0 ? changes_slot(changes, block)->after : NULL;
}

/* Returns a copy of `before` to be changed, or zeros if that is NULL. */
uint8_t *changes_add(struct changes *changes, uint64_t block, const uint8_t *before, size_t size,
                     struct error *err);

/* Moves them to the first slots, in order. */
void changes_sort(struct changes *changes);
void changes_clear(struct changes *changes);

#endif
