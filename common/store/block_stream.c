#include "store/block_stream.h"

#include "base/memory.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static void seal_blocks(const void *context, uint64_t offset, uint8_t *bytes, size_t length)
{
    const struct block_format *format = context;
    for (size_t at = 0; at < length; at += format->size)
        block_seal(format, (offset + at) / format->size, bytes + at);
}

bool block_stream_open(struct block_stream *stream, const struct file *file,
                       struct block_format format, uint64_t first_block, size_t chunk_size,
                       struct error *err)
{
    *stream = (struct block_stream){
        .file = file, .format = format, .current.offset = first_block * format.size};
    stream->chunk_size = larger(chunk_size / format.size, BLOCK_STREAM_REACH) * format.size;
    const struct writer_plan plan = {.file = file,
                                     .offset = stream->current.offset,
                                     .chunk_size = stream->chunk_size,
                                     .seal = seal_blocks,
                                     .seal_context = &stream->format};
    stream->writer = writer_open(&plan, err);
    return stream->writer != NULL;
}

static void submit(struct block_stream *stream, struct window *window)
{
    if (window->bytes != NULL)
        writer_submit(stream->writer, window->length);
    window->bytes = NULL;
}

uint8_t *block_stream_append(struct block_stream *stream, struct error *err)
{
    struct window *current = &stream->current;
    if (current->bytes == NULL || current->length == stream->chunk_size) {
        submit(stream, &stream->previous);
        stream->previous = *current;
        *current = (struct window){writer_acquire(stream->writer, err),
                                   current->offset + current->length, 0};
        if (current->bytes == NULL)
            return NULL;
    }
    uint8_t *block = current->bytes + current->length;
    current->length += stream->format.size;
    return memset(block, 0, stream->format.size);
}

static bool patch_written(struct block_stream *stream, uint64_t offset, const uint8_t *bytes,
                          size_t length, struct error *err)
{
    size_t size = stream->format.size;
    uint64_t number = offset / size;
    size_t found = 0;
    uint8_t *block = allocate(size, err);
    bool ok = block != NULL && writer_wait(stream->writer, (number + 1) * size, err) &&
              file_read_at(stream->file, number * size, block, size, &found, err);
    if (ok && (found != size || !block_is_intact(&stream->format, number, block)))
        ok = fail(err, MSG_IO, "%s did not give back block %" PRIu64 " as it was written",
                  stream->file->label, number);
    if (ok) {
        memcpy(block + offset % size, bytes, length);
        block_seal(&stream->format, number, block);
        ok = file_write_at(stream->file, number * size, block, size, err);
    }
    free(block);
    return ok;
}

bool block_stream_patch(struct block_stream *stream, uint64_t offset, const uint8_t *bytes,
                        size_t length, struct error *err)
{
    uint8_t *in_memory = block_stream_find(stream, offset);
    if (in_memory == NULL)
        return stream->file == NULL || patch_written(stream, offset, bytes, length, err);
    memcpy(in_memory, bytes, length);
    return true;
}

bool block_stream_finish(struct block_stream *stream, struct error *err)
{
    submit(stream, &stream->previous);
    submit(stream, &stream->current);
    return writer_wait(stream->writer, UINT64_MAX, err);
}

void block_stream_close(struct block_stream *stream)
{
    writer_close(stream->writer);
    stream->writer = NULL;
}
