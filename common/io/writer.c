#include "io/writer.h"

#include "base/bytes.h"
#include "base/interrupt.h"
#include "base/memory.h"
#include "base/worker.h"

#include <stdlib.h>

enum { CHUNK_COUNT = 6 };

struct chunk {
    uint8_t *bytes;
    uint64_t offset;
    size_t length;
};

struct writer {
    struct writer_plan plan; /* its offset moves on with each chunk */
    struct worker worker;
    struct chunk chunks[CHUNK_COUNT];
    uint64_t acquired;
    uint64_t submitted;
};

static bool write_chunk(void *context, uint64_t job, struct error *err)
{
    struct writer *writer = context;
    const struct chunk *chunk = &writer->chunks[job % CHUNK_COUNT];
    if (writer->plan.file == NULL)
        return true;
    if (writer->plan.seal != NULL)
        writer->plan.seal(writer->plan.seal_context, chunk->offset, chunk->bytes, chunk->length);
    if (!file_write_at(writer->plan.file, chunk->offset, chunk->bytes, chunk->length, err))
        return false;
    if (!writer->plan.is_scratch && chunk->length > 0)
        file_start_writeback(writer->plan.file, chunk->offset, chunk->length);
    return true;
}

struct writer *writer_open(const struct writer_plan *plan, struct error *err)
{
    struct writer *writer = allocate(sizeof *writer, err);
    if (writer == NULL)
        return NULL;
    writer->plan = *plan;
    worker_init(&writer->worker, write_chunk, writer);

    return writer;
}

uint8_t *writer_acquire(struct writer *writer, struct error *err)
{
    uint64_t number = writer->acquired;
    uint64_t must_be_done = number < CHUNK_COUNT ? 0 : number - CHUNK_COUNT + 1;
    if (!interrupt_check(err) || !worker_wait(&writer->worker, must_be_done, err))
        return NULL;
    struct chunk *chunk = &writer->chunks[number % CHUNK_COUNT];
    if (chunk->bytes == NULL)
        chunk->bytes = allocate_buffer(writer->plan.chunk_size, err);
    writer->acquired += chunk->bytes != NULL;
    return chunk->bytes;
}

void writer_submit(struct writer *writer, size_t length)
{
    struct chunk *chunk = &writer->chunks[writer->submitted++ % CHUNK_COUNT];
    chunk->offset = writer->plan.offset;
    chunk->length = length;
    writer->plan.offset += length;
    worker_post(&writer->worker);
}

bool writer_wait(struct writer *writer, uint64_t offset, struct error *err)
{
    uint64_t needed = writer->submitted;
    while (needed > 0 && writer->submitted - needed < CHUNK_COUNT &&
           writer->chunks[(needed - 1) % CHUNK_COUNT].offset >= offset)
        needed--;
    return worker_wait(&writer->worker, needed, err);
}

void writer_close(struct writer *writer)
{
    if (writer == NULL)
        return;
    worker_stop(&writer->worker);

    for (size_t i = 0; i < CHUNK_COUNT; i++)
        free(writer->chunks[i].bytes);
    free(writer);
}

size_t writer_chunk_size(uint64_t memory, size_t writers)
{
    size_t size = MIB;
    while (size > 128 * KIB && size * CHUNK_COUNT * writers > memory / 4)
        size /= 2;
    return size;
}
