/* Merges sorted runs. Private to sort/. */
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
 * Opens a merge of the runs and `last`, which is a sorted batch or NULL. Among equal keys the
 * earlier run wins, and `last` counts as the latest. `space` is divided evenly among the runs as
 * read buffers; each share must hold the longest stored record and PREFIX_SIZE bytes more.
 */
struct merge *merge_open(const struct run *runs, size_t count, const struct batch *last,
                         uint8_t *space, size_t space_size, struct error *err);
/* Sets `stored` to the next record, which is valid until the next call, or to NULL at the end. */
bool merge_next(struct merge *merge, const uint8_t **stored, struct error *err);
void merge_close(struct merge *merge);

#endif
