#include "store/changes.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

static bool grow(struct changes *changes, struct error *err)
{
    struct changes grown = {NULL, larger(2 * changes->capacity, 64), changes->count};
    grown.slots = allocate(grown.capacity * sizeof *grown.slots, err);
    if (grown.slots == NULL)
        return false;
    for (size_t i = 0; i < changes->capacity; i++)
        if (changes->slots[i].after != NULL)
            *changes_slot(&grown, changes->slots[i].block) = changes->slots[i];
    free(changes->slots);
    *changes = grown;
    return true;
}

uint8_t *changes_add(struct changes *changes, uint64_t block, const uint8_t *before, size_t size,
                     struct error *err)
{
    if (2 * changes->count >= changes->capacity && !grow(changes, err))
        return NULL;
    struct block_change change = {
        block, before != NULL ? allocate_raw(2 * size, err) : allocate(size, err), NULL};
    if (change.after == NULL)
        return NULL;
    if (before != NULL) {
        memcpy(change.after, before, size);
        change.before = memcpy(change.after + size, before, size);
    }
    *changes_slot(changes, block) = change;
    changes->count++;
    return change.after;
}

static int compare_blocks(const void *a, const void *b)
{
    uint64_t first = ((const struct block_change *)a)->block;
    uint64_t second = ((const struct block_change *)b)->block;
    return (first > second) - (first < second);
}

void changes_sort(struct changes *changes)
{
    for (size_t i = 0, kept = 0; kept < changes->count; i++) {
        struct block_change change = changes->slots[i];
        changes->slots[i] = (struct block_change){0};
        if (change.after != NULL)
            changes->slots[kept++] = change;
    }
    if (changes->count > 1)
        qsort(changes->slots, changes->count, sizeof *changes->slots, compare_blocks);
}

void changes_clear(struct changes *changes)
{
    for (size_t i = 0; i < changes->capacity; i++)
        free(changes->slots[i].after);
    free(changes->slots);
    *changes = (struct changes){0};
}
