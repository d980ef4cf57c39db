/*
 * The one external sort.
 *
 * A record is a key followed by data. Keys compare as unsigned bytes, and a key that is a prefix of
 * another sorts first. The sort is stable: records with equal keys come out in the order in which
 * they went in. The caller adds all records with sort_add and then reads them with sort_next.
 *
 * Records collect in a batch, which is a buffer of half the allowed memory. A full batch is sorted
 * (batch.c) and written to a temporary spill file as a run, while the caller fills a second batch
 * (sort.c). At the end of the input, the runs are merged with the last batch (merge.c). An input
 * that fits in one batch never touches the disk.
 *
 * Stability rests on two rules: the sort of a batch is stable, and runs stay in the order of their
 * input, with a merge preferring the earlier run among equal keys.
 */
#ifndef SORT_SORT_H
#define SORT_SORT_H

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* SORT_MAX_RECORD is the limit on a record's key and data together. */
enum { SORT_MAX_RECORD = 65535, SORT_MAX_DIRECTORIES = 16 };

struct sort_plan {
    uint64_t memory; /* in bytes, for both batches; less than 1 MiB counts as 1 MiB */
    const char *directories[SORT_MAX_DIRECTORIES]; /* for spill files, used in turn */
    size_t directory_count;                        /* at least 1 */
};

struct sort_record {
    const uint8_t *key;  /* NULL after the last record */
    const uint8_t *data; /* follows the key directly */
    size_t key_length;
    size_t data_length;
};

struct sort;

struct sort *sort_open(const struct sort_plan *plan, struct error *err);
/* Adds a record and returns its bytes, key then data, to be filled before the next call. */
uint8_t *sort_add(struct sort *sort, size_t key_length, size_t data_length, struct error *err);
/* Adds a copy of a record that starts with its key. */
static inline bool sort_put(struct sort *sort, const uint8_t *record, size_t key_length,
                            size_t length, struct error *err)
{
    uint8_t *room = sort_add(sort, key_length, length - key_length, err);
    if (room != NULL)
        memcpy(room, record, length);
    return room != NULL;
}

/* The first call ends the input. A record stays valid until the next call. */
bool sort_next(struct sort *sort, struct sort_record *record, struct error *err);
void sort_close(struct sort *sort);

#endif
