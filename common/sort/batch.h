/* A batch: as many records as fit in one buffer, and their sorting in memory. Private to sort/. */
#ifndef SORT_BATCH_H
#define SORT_BATCH_H

#include "base/bytes.h"

#include <stdbool.h>
#include <string.h>

/*
 * A stored record has one form in memory and in spill files: a 2-byte key length, a 2-byte data
 * length, the key and the data.
 */
enum { STORED_HEADER = 4, PREFIX_SIZE = 8 };

static inline size_t stored_key_length(const uint8_t *stored)
{
    return get16(stored);
}

static inline size_t stored_size(const uint8_t *stored)
{
    return STORED_HEADER + (size_t)get16(stored) + get16(stored + 2);
}

/*
 * The prefix of a key at `depth`: the eight bytes from that offset as a big-endian number, with
 * zeros for bytes past the key's end. It may read up to 7 bytes past the key, so every buffer of
 * records has PREFIX_SIZE spare bytes at its end.
 */
static inline uint64_t key_prefix(const uint8_t *key, size_t length, size_t depth)
{
    if (depth >= length)
        return 0;
    uint64_t prefix = get64(key + depth);
    size_t left = length - depth;
    return left >= PREFIX_SIZE ? prefix : prefix & ~(UINT64_MAX >> 8 * left);
}

static inline int compare_stored(const uint8_t *a, const uint8_t *b)
{
    size_t a_length = stored_key_length(a);
    size_t b_length = stored_key_length(b);
    int order = memcmp(a + STORED_HEADER, b + STORED_HEADER, smaller(a_length, b_length));
    return order != 0 ? order : (a_length > b_length) - (a_length < b_length);
}

/*
 * Sorting moves entries rather than records. An entry caches a prefix of its key, so that most
 * steps need not touch the record.
 */
struct sort_entry {
    uint64_t prefix;
    uint32_t offset; /* of the stored record in the batch */
    uint32_t key_length;
};

/* Records fill the buffer from its start; sorting puts two arrays of entries after them. */
struct batch {
    uint8_t *bytes;
    size_t capacity;
    size_t used;
    size_t count;
    struct sort_entry *entries; /* in order, after batch_sort */
};

/* Reserves two entries for each record, and two more for the spare bytes and the alignment. */
static inline bool batch_has_room(const struct batch *batch, size_t size)
{
    return batch->used + size + (batch->count + 2) * 2 * sizeof(struct sort_entry) <=
           batch->capacity;
}

/*
 * Returns the record at a position in sorted order. Sorted order jumps about in the buffer, so a
 * record that will be wanted soon is prefetched.
 */
static inline const uint8_t *batch_record(const struct batch *batch, size_t position)
{
    enum { LOOK_AHEAD = 12 };
    if (position + LOOK_AHEAD < batch->count) {
        const uint8_t *soon = batch->bytes + batch->entries[position + LOOK_AHEAD].offset;
        __builtin_prefetch(soon);
        __builtin_prefetch(soon + 48);
    }
    return batch->bytes + batch->entries[position].offset;
}

void batch_sort(struct batch *batch);

#endif
