/*
 * A k-way merge with a tree of losers (Knuth, volume 3, section 5.4.1).
 *
 * The inputs are the leaves of a binary tree that is laid out like a heap: node n has the children
 * 2n and 2n + 1, and input i is node count + i. Each inner node holds the input that lost the
 * comparison there, and node 0 holds the overall winner, which has the least key. After the winner
 * moves to its next record, only the comparisons on the path from its leaf to the root are
 * repeated.
 */
#include "sort/merge.h"

#include "base/memory.h"

#include <assert.h>
#include <stdlib.h>

/* A larger read buffer would push records out of the processor's cache before they are used. */
#define LARGEST_BUFFER (256 * KIB)

/* A sorted batch in memory if `batch` is set, and otherwise a run that is read through `buffer`. */
struct merge_input {
    uint64_t prefixes[2];   /* the first 16 bytes of the current key; all ones at the end */
    const uint8_t *current; /* NULL at the end */
    const struct batch *batch;
    size_t position; /* the next entry of the batch, or the next byte of the buffer */
    struct run unread;
    uint8_t *buffer;
    size_t filled;
};

struct merge {
    size_t count;
    size_t buffer_size;
    bool started;
    uint32_t *nodes; /* the tree, as indexes of inputs */
    struct merge_input inputs[];
};

static bool holds_record(const struct merge_input *input)
{
    size_t left = input->filled - input->position;
    return left >= STORED_HEADER && left >= stored_size(input->buffer + input->position);
}

static bool refill(struct merge_input *input, size_t buffer_size, struct error *err)
{
    size_t kept = input->filled - input->position;
    memmove(input->buffer, input->buffer + input->position, kept);
    size_t wanted = smaller(buffer_size - PREFIX_SIZE - kept, input->unread.length);
    size_t length = 0;
    if (!file_read_at(input->unread.file, input->unread.offset, input->buffer + kept, wanted,
                      &length, err))
        return false;
    input->unread.offset += length;
    input->unread.length -= length;
    input->position = 0;
    input->filled = kept + length;
    if (length < wanted || (input->filled > 0 && !holds_record(input)))
        return fail(err, MSG_IO, "%s did not give back what was written to it",
                    input->unread.file->label);
    return true;
}

static inline bool advance(struct merge_input *input, size_t buffer_size, struct error *err)
{
    if (input->batch != NULL) {
        input->current = input->position < input->batch->count
                             ? batch_record(input->batch, input->position++)
                             : NULL;
    } else {
        if (!holds_record(input) && !refill(input, buffer_size, err))
            return false;
        input->current = input->filled > 0 ? input->buffer + input->position : NULL;
        input->position += input->current != NULL ? stored_size(input->current) : 0;
    }
    const uint8_t *stored = input->current;
    for (size_t i = 0; i < 2; i++)
        input->prefixes[i] = stored != NULL ? key_prefix(stored + STORED_HEADER,
                                                         stored_key_length(stored), i * PREFIX_SIZE)
                                            : UINT64_MAX;
    return true;
}

/* Decides between inputs whose prefixes are equal. An exhausted input always loses. */
static bool wins_tie(const struct merge *merge, uint32_t a, uint32_t b)
{
    const uint8_t *first = merge->inputs[a].current;
    const uint8_t *second = merge->inputs[b].current;
    if (first == NULL || second == NULL)
        return first != NULL;
    int order = compare_stored(first, second);
    return order != 0 ? order < 0 : a < b;
}

static inline bool wins(const struct merge *merge, uint32_t a, uint32_t b)
{
    const uint64_t *first = merge->inputs[a].prefixes;
    const uint64_t *second = merge->inputs[b].prefixes;
    if (((first[0] ^ second[0]) | (first[1] ^ second[1])) == 0)
        return wins_tie(merge, a, b);
    size_t deciding = first[0] == second[0];
    return first[deciding] < second[deciding];
}

/* Fills in the losers at and below a node, and returns the winner of that subtree. */
static uint32_t build_tree(struct merge *merge, size_t node)
{
    if (node >= merge->count)
        return (uint32_t)(node - merge->count);
    uint32_t left = build_tree(merge, 2 * node);
    uint32_t right = build_tree(merge, 2 * node + 1);
    bool left_wins = wins(merge, left, right);
    merge->nodes[node] = left_wins ? right : left;
    return left_wins ? left : right;
}

struct merge *merge_open(const struct run *runs, size_t count, const struct batch *last,
                         uint8_t *space, size_t space_size, struct error *err)
{
    size_t total = count + (last != NULL);
    assert(total > 0);
    struct merge *merge =
        allocate(sizeof *merge + total * (sizeof(struct merge_input) + sizeof(uint32_t)), err);
    if (merge == NULL)
        return NULL;
    merge->count = total;
    merge->nodes = (uint32_t *)(merge->inputs + total);
    merge->buffer_size = smaller(space_size / larger(count, 1), LARGEST_BUFFER);
    for (size_t i = 0; i < total; i++) {
        if (i < count) {
            merge->inputs[i].unread = runs[i];
            merge->inputs[i].buffer = space + i * merge->buffer_size;
        } else {
            merge->inputs[i].batch = last;
        }
        if (!advance(&merge->inputs[i], merge->buffer_size, err)) {
            free(merge);
            return NULL;
        }
    }
    merge->nodes[0] = build_tree(merge, 1);
    return merge;
}

bool merge_next(struct merge *merge, const uint8_t **stored, struct error *err)
{
    uint32_t winner = merge->nodes[0];
    if (merge->started) {
        if (!advance(&merge->inputs[winner], merge->buffer_size, err))
            return false;
        for (size_t node = (winner + merge->count) / 2; node > 0; node /= 2) {
            uint32_t rival = merge->nodes[node];
            /* Swap the two if the rival wins. A mask avoids a branch that cannot be predicted. */
            uint32_t swap = (rival ^ winner) & -(uint32_t)wins(merge, rival, winner);
            merge->nodes[node] = rival ^ swap;
            winner ^= swap;
        }
        merge->nodes[0] = winner;
    }
    merge->started = true;
    *stored = merge->inputs[winner].current;
    return true;
}

void merge_close(struct merge *merge)
{
    free(merge);
}
