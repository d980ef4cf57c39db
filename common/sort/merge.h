/* Merges sorted runs. Private to the sort. */
#ifndef SORT_MERGE_H
#define SORT_MERGE_H

#include "io/file.h"
#include "sort/batch.h"

/* Sorted records in a spill file. */
struct run {
    const struct file *file;
    uint64_t offset;
    uint64_t length;
};

struct merge;

/*
 * Merges the runs and then `last`, a sorted batch or NULL; among equal keys the earlier source
 * wins. `space` is divided among the runs as their buffers.
 */
struct merge *merge_open(const struct run *runs, size_t count, const struct batch *last,
                         uint8_t *space, size_t space_size, struct error *err);
/* Gives the next stored record, or NULL. It stays valid until the next call. */
bool merge_next(struct merge *merge, const uint8_t **stored, struct error *err);
void merge_close(struct merge *merge);

#endif
