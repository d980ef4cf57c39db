#include "sort/merge.h"

#include "base/memory.h"

#include <stdlib.h>

/* More would only push the records out of the processor's cache before they are used. */
#define LARGEST_BUFFER (256 * KIB)

struct source {
    uint64_t prefixes[2];   /* of the current record's key */
    const uint8_t *current; /* NULL at the end */
    const struct batch *batch;
    size_t position; /* the next entry of the batch, or the next byte of the buffer */
    struct run unread;
    uint8_t *buffer;
    size_t filled;
};

/* A tournament: each inner node keeps the loser of its match, and node 0 the winner of all. */
struct merge {
    size_t count;
    size_t buffer_size;
    bool started;
    uint32_t *nodes;
    struct source sources[];
};

static bool holds_record(const struct source *source)
{
    size_t left = source->filled - source->position;
    return left >= STORED_HEADER && left >= stored_size(source->buffer + source->position);
}

static bool refill(struct source *source, size_t buffer_size, struct error *err)
{
    size_t kept = source->filled - source->position;
    memmove(source->buffer, source->buffer + source->position, kept);
    size_t wanted = smaller(buffer_size - PREFIX_SIZE - kept, source->unread.length);
    size_t length = 0;
    if (!file_read_at(source->unread.file, source->unread.offset, source->buffer + kept, wanted,
                      &length, err))
        return false;
    source->unread.offset += length;
    source->unread.length -= length;
    source->position = 0;
    source->filled = kept + length;
    if (length < wanted || (source->filled > 0 && !holds_record(source)))
        return fail(err, MSG_IO, "%s did not give back what was written to it",
                    source->unread.file->label);
    return true;
}

static inline bool advance(struct source *source, size_t buffer_size, struct error *err)
{
    if (source->batch != NULL) {
        source->current = source->position < source->batch->count
                              ? batch_record(source->batch, source->position++)
                              : NULL;
    } else {
        if (!holds_record(source) && !refill(source, buffer_size, err))
            return false;
        source->current = source->filled > 0 ? source->buffer + source->position : NULL;
        source->position += source->current != NULL ? stored_size(source->current) : 0;
    }
    const uint8_t *stored = source->current;
    for (size_t i = 0; i < 2; i++)
        source->prefixes[i] =
            stored != NULL
                ? key_prefix(stored + STORED_HEADER, stored_key_length(stored), i * PREFIX_SIZE)
                : UINT64_MAX;
    return true;
}

static bool wins_tie(const struct merge *merge, uint32_t a, uint32_t b)
{
    const uint8_t *first = merge->sources[a].current;
    const uint8_t *second = merge->sources[b].current;
    if (first == NULL || second == NULL)
        return first != NULL;
    int order = compare_stored(first, second);
    return order != 0 ? order < 0 : a < b;
}

static inline bool wins(const struct merge *merge, uint32_t a, uint32_t b)
{
    const uint64_t *first = merge->sources[a].prefixes;
    const uint64_t *second = merge->sources[b].prefixes;
    if (((first[0] ^ second[0]) | (first[1] ^ second[1])) == 0)
        return wins_tie(merge, a, b);
    size_t deciding = first[0] == second[0];
    return first[deciding] < second[deciding];
}

/* Plays all matches below a node, and returns their winner. */
static uint32_t play(struct merge *merge, size_t node)
{
    if (node >= merge->count)
        return (uint32_t)(node - merge->count);
    uint32_t left = play(merge, 2 * node);
    uint32_t right = play(merge, 2 * node + 1);
    bool left_wins = wins(merge, left, right);
    merge->nodes[node] = left_wins ? right : left;
    return left_wins ? left : right;
}

struct merge *merge_open(const struct run *runs, size_t count, const struct batch *last,
                         uint8_t *space, size_t space_size, struct error *err)
{
    size_t total = count + (last != NULL);
    struct merge *merge =
        allocate(sizeof *merge + total * (sizeof(struct source) + sizeof(uint32_t)), err);
    if (merge == NULL)
        return NULL;
    merge->count = total;
    merge->nodes = (uint32_t *)(merge->sources + total);
    merge->buffer_size = smaller(space_size / larger(count, 1), LARGEST_BUFFER);
    for (size_t i = 0; i < total; i++) {
        if (i < count) {
            merge->sources[i].unread = runs[i];
            merge->sources[i].buffer = space + i * merge->buffer_size;
        } else {
            merge->sources[i].batch = last;
        }
        if (!advance(&merge->sources[i], merge->buffer_size, err)) {
            free(merge);
            return NULL;
        }
    }
    merge->nodes[0] = play(merge, 1);
    return merge;
}

bool merge_next(struct merge *merge, const uint8_t **stored, struct error *err)
{
    uint32_t winner = merge->nodes[0];
    if (merge->started) {
        if (!advance(&merge->sources[winner], merge->buffer_size, err))
            return false;
        for (size_t node = (winner + merge->count) / 2; node > 0; node /= 2) {
            uint32_t rival = merge->nodes[node];
            /* A swap by mask, because no branch predictor can guess these matches. */
            uint32_t swap = (rival ^ winner) & -(uint32_t)wins(merge, rival, winner);
            merge->nodes[node] = rival ^ swap;
            winner ^= swap;
        }
        merge->nodes[0] = winner;
    }
    merge->started = true;
    *stored = merge->sources[winner].current;
    return true;
}

void merge_close(struct merge *merge)
{
    free(merge);
}
