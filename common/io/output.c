#include "io/output.h"

#include "base/bytes.h"

#include <string.h>

bool output_open(struct output *output, const struct writer_plan *plan, struct error *err)
{
    struct writer_plan roomy = *plan;
    roomy.chunk_size += OUTPUT_MAX_RESERVE;
    *output = (struct output){
        .writer = writer_open(&roomy, err), .full = plan->chunk_size, .offset = plan->offset};
    if (output->writer != NULL)
        output->chunk = writer_acquire(output->writer, err);
    return output->chunk != NULL;
}

/* Submits `length` bytes and carries the rest over. */
static bool submit(struct output *output, size_t length, struct error *err)
{
    uint8_t *next = writer_acquire(output->writer, err);
    if (next == NULL)
        return false;
    output->used -= length;
    memcpy(next, output->chunk + length, output->used);
    writer_submit(output->writer, length);
    output->chunk = next;
    output->offset += length;
    return true;
}

bool output_next_chunk(struct output *output, struct error *err)
{
    return submit(output, output->full, err);
}

bool output_write(struct output *output, const void *bytes, size_t length, struct error *err)
{
    for (size_t done = 0; done < length;) {
        uint8_t *room = output_reserve(output, err);
        if (room == NULL)
            return false;
        size_t piece = smaller(length - done, smaller(OUTPUT_MAX_RESERVE, output->full));
        memcpy(room, (const uint8_t *)bytes + done, piece);
        output_advance(output, piece);
        done += piece;
    }
    return true;
}

bool output_flush(struct output *output, struct error *err)
{
    return submit(output, output->used, err) && writer_wait(output->writer, UINT64_MAX, err);
}

void output_close(struct output *output)
{
    writer_close(output->writer);
    *output = (struct output){0};
}
