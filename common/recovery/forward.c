#include "recovery/forward.h"

#include <inttypes.h>

struct roll_forward {
    const struct recovery_base *base;
    struct block_format format;
    struct accumulator *accumulator;
    const struct net_change *change;
    struct output output;
    struct header *result;
    uint64_t next; /* the block to be written */
};

static bool is_change_before(const struct roll_forward *roll, uint64_t end)
{
    return roll->change->stream != NULL && roll->change->block < end;
}

/*
 * Writes the next block with its change applied. `old` is NULL for a block past the end of the
 * base. The checksum is among the logged bytes, so a change that is laid over the wrong block
 * cannot pass.
 */
static bool write_changed(struct roll_forward *roll, const uint8_t *old, struct error *err)
{
    const struct net_change *change = roll->change;
    uint8_t *block = output_reserve(&roll->output, err);
    if (block == NULL)
        return false;
    bool fits = change->block == roll->next && change->stream->block_size == roll->format.size;
    for (size_t i = 0; fits && i < roll->format.size; i++)
        block[i] = change->is_changed[i] ? change->bytes[i] : old != NULL ? old[i] : 0;
    if (!fits || !block_is_intact(&roll->format, roll->next, block))
        return fail(err, MSG_LOG_SEQUENCE,
                    "the logged changes do not fit block %" PRIu64
                    " of %s: the data set was reorganized between the two",
                    roll->next, roll->base->label);
    if (roll->next++ == 0 &&
        !header_decode(block, roll->format.size, roll->base->label, roll->result, err))
        return false;
    output_advance(&roll->output, roll->format.size);
    roll->change = accumulator_next(roll->accumulator, err);
    return roll->change != NULL;
}

/*
 * Writes a run of the base's blocks. A backout may have left the data set shorter than the base, so
 * this stops at the block count of the result, which is final once block 0 has been written.
 */
static bool write_run(struct roll_forward *roll, const uint8_t *blocks, uint64_t first,
                      size_t count, struct error *err)
{
    size_t size = roll->format.size;
    for (uint64_t end = 0;
         end = smaller(first + count, roll->result->block_count), roll->next < end;) {
        const uint8_t *old = blocks + (roll->next - first) * size;
        uint64_t unchanged = (is_change_before(roll, end) ? roll->change->block : end) - roll->next;
        if (!(unchanged > 0 ? output_write(&roll->output, old, unchanged * size, err)
                            : write_changed(roll, old, err)))
            return false;
        roll->next += unchanged;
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
    struct roll_forward roll = {.base = base,
                                .format = header_block_format(base->header),
                                .accumulator = accumulator,
                                .change = accumulator_next(accumulator, err),
                                .result = result};
    *result = *base->header;
    bool ok = roll.change != NULL && output_open(&roll.output, &plan, err);
    size_t count = 1;
    for (uint64_t first = 0; ok && count > 0; first += count) {
        const uint8_t *blocks = NULL;
        ok = read_run(base, first, &blocks, &count, err) &&
             write_run(&roll, blocks, first, count, err);
        sink_progress(env->sink, "recovering", first, result->block_count);
    }
    while (ok && is_change_before(&roll, result->block_count))
        ok = write_changed(&roll, NULL, err);
    ok = ok && output_flush(&roll.output, err);
    output_close(&roll.output);
    return ok;
}
