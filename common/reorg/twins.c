#include "reorg/twins.h"

#include "base/bytes.h"
#include "base/memory.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

bool twins_add(struct twins *twins, const struct twin *twin, struct error *err)
{
    assert(twins->count < twins->most);
    if (twins->count == twins->capacity) {
        size_t capacity = smaller(larger(4 * twins->capacity, 256), twins->most);
        struct twin *list = allocate(capacity * sizeof *list, err);
        if (list == NULL)
            return false;
        if (twins->count > 0)
            memcpy(list, twins->list, twins->count * sizeof *list);
        free(twins->list);
        twins->list = list;
        twins->capacity = capacity;
    }
    twins->list[twins->count++] = *twin;
    return true;
}

/*
 * Whether the list is in the order of the old chain already, or has no old chain, as in a first
 * load.
 */
static bool needs_no_ranking(const struct twins *twins)
{
    bool is_chained = twins->list[twins->count - 1].old_next == 0;
    bool has_no_pointers = is_chained;
    for (size_t i = 0; i + 1 < twins->count; i++) {
        is_chained = is_chained && twins->list[i].old_next == twins->list[i + 1].old_address;
        has_no_pointers = has_no_pointers && twins->list[i].old_next == 0;
    }
    return is_chained || has_no_pointers;
}

static int compare_numbers(uint64_t a, uint64_t b)
{
    return (a > b) - (a < b);
}

static int compare_old_addresses(const void *a, const void *b)
{
    return compare_numbers(((const struct twin *)a)->old_address,
                           ((const struct twin *)b)->old_address);
}

static int compare_places(const void *a, const void *b)
{
    const struct twin *first = a;
    const struct twin *second = b;
    return first->group != second->group ? compare_numbers(first->group, second->group)
                                         : compare_numbers(first->rank, second->rank);
}

static struct twin *find_next(const struct twins *twins, const struct twin *twin)
{
    const struct twin wanted = {.old_address = twin->old_next};
    return twin->old_next != 0
               ? bsearch(&wanted, twins->list, twins->count, sizeof wanted, compare_old_addresses)
               : NULL;
}

void twins_order(struct twins *twins, uint64_t *stray)
{
    /* Two marks for twins without a rank yet, by whether another twin points to them. */
    const uint32_t starts_chain = UINT32_MAX;
    const uint32_t follows = UINT32_MAX - 1;
    *stray = 0;
    if (twins->count == 0 || needs_no_ranking(twins))
        return;

    struct twin *end = twins->list + twins->count;
    qsort(twins->list, twins->count, sizeof *twins->list, compare_old_addresses);
    for (struct twin *twin = twins->list; twin < end; twin++)
        twin->rank = starts_chain;
    for (const struct twin *twin = twins->list; twin < end; twin++) {
        struct twin *next = find_next(twins, twin);
        if (next != NULL)
            next->rank = follows;
        else if (twin->old_next != 0)
            *stray = twin->old_next;
    }

    /* A chain starts at each twin that none points to. */
    uint32_t rank = 0;
    for (struct twin *first = twins->list; first < end; first++)
        for (struct twin *twin = first->rank == starts_chain ? first : NULL;
             twin != NULL && twin->rank >= follows; twin = find_next(twins, twin))
            twin->rank = rank++;
    qsort(twins->list, twins->count, sizeof *twins->list, compare_places);
}

void twins_free(struct twins *twins)
{
    free(twins->list);
    *twins = (struct twins){0};
}
