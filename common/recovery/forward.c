#include "recovery/forward.h"

#include <inttypes.h>

struct rolling {
    const struct recovery_base *base;
    struct block_format format;
    struct accumulator *accumulator;
    const struct net_change *change;
    struct output output;
    struct header *result;
    uint64_t next; /* the block to be written */
};

static bool is_change_before(const struct rolling *rolling, uint64_t end)
{
    return rolling->change->track != NULL && rolling->change->block < end;
}

/* The checksum is among the logged bytes, so a change laid over the wrong block cannot pass. */
static bool write_changed(struct rolling *rolling, const uint8_t *old, struct error *err)
{
    const struct net_change *change = rolling->change;
    uint8_t *block = output_reserve(&rolling->output, err);
    if (block == NULL)
        return false;
    bool fits = change->block == rolling->next && change->track->block_size == rolling->format.size;
    for (size_t i = 0; fits && i < rolling->format.size; i++)
        block[i] = change->is_changed[i] ? change->bytes[i] : old != NULL ? old[i] : 0;
    if (!fits || !block_is_intact(&rolling->format, rolling->next, block))
        return fail(err, MSG_LOG_SEQUENCE,
                    "the logged changes do not fit block %" PRIu64
                    " of %s: the data set was reorganized between the two",
                    rolling->next, rolling->base->label);
    if (rolling->next++ == 0 &&
        !header_decode(block, rolling->format.size, rolling->base->label, rolling->result, err))
        return false;
    output_advance(&rolling->output, rolling->format.size);
    rolling->change = accumulator_next(rolling->accumulator, err);
    return rolling->change != NULL;
}

/* A backout may have left the data set shorter than it was. */
static bool write_run(struct rolling *rolling, const uint8_t *blocks, uint64_t first, size_t count,
                      struct error *err)
{
    size_t size = rolling->format.size;
    for (uint64_t end = 0;
         end = smaller(first + count, rolling->result->block_count), rolling->next < end;) {
        const uint8_t *old = blocks + (rolling->next - first) * size;
        uint64_t unchanged =
            (is_change_before(rolling, end) ? rolling->change->block : end) - rolling->next;
        if (!(unchanged > 0 ? output_write(&rolling->output, old, unchanged * size, err)
                            : write_changed(rolling, old, err)))
            return false;
        rolling->next += unchanged;
    }
    return true;
}

static bool read_run(const struct recovery_base *base, uint64_t first, const uint8_t **blocks,
                     size_t *count, struct error *err)
{
    if (base->image != NULL)
        return image_read(base->image, blocks, count, err);
    *count = first < base->header->block_count;
    *blocks = *count > 0 ? pager_read(base->pager, first, err) : NULL;
    return *count == 0 || *blocks != NULL;
}

bool recover_forward(struct environment *env, const struct recovery_base *base,
                     struct accumulator *accumulator, const struct file *file,
                     struct header *result, struct error *err)
{
    const struct writer_plan plan = {.file = file, .chunk_size = writer_chunk_size(env->memory, 1)};
    struct rolling rolling = {.base = base,
                              .format = header_block_format(base->header),
                              .accumulator = accumulator,
                              .change = accumulator_next(accumulator, err),
                              .result = result};
    *result = *base->header;
    bool ok = rolling.change != NULL && output_open(&rolling.output, &plan, err);
    size_t count = 1;
    for (uint64_t first = 0; ok && count > 0; first += count) {
        const uint8_t *blocks = NULL;
        ok = read_run(base, first, &blocks, &count, err) &&
             write_run(&rolling, blocks, first, count, err);
        sink_progress(env->sink, "recovering", first, result->block_count);
    }
    while (ok && is_change_before(&rolling, result->block_count))
        ok = write_changed(&rolling, NULL, err);
    ok = ok && output_flush(&rolling.output, err);
    output_close(&rolling.output);
    return ok;
}
