/*
 * Writes a run of large chunks on a second thread, and has the disk start on each at once.
 * The caller may hold two chunks at a time, and submits them in the order it got them.
 */
#ifndef IO_WRITER_H
#define IO_WRITER_H

#include "io/file.h"

struct writer;

/* Runs on the writing thread just before a chunk is written, as to checksum it. */
typedef void writer_seal_function(const void *context, uint64_t offset, uint8_t *bytes,
                                  size_t length);

struct writer_plan {
    const struct file *file; /* NULL for a rehearsal, which writes nothing */
    uint64_t offset;
    size_t chunk_size;
    bool is_scratch; /* never to be synced, so best left in the page cache */
    writer_seal_function *seal;
    const void *seal_context;
};

struct writer *writer_open(const struct writer_plan *plan, struct error *err);
/* The next chunk to fill, of undefined content. */
uint8_t *writer_acquire(struct writer *writer, struct error *err);
void writer_submit(struct writer *writer, size_t length);
/* Waits until all that was submitted below the offset is in the file; UINT64_MAX means all. */
bool writer_wait(struct writer *writer, uint64_t offset, struct error *err);
/* Drops what has not been written. */
void writer_close(struct writer *writer);

/* A chunk size that keeps `writers` of them within a fair part of `memory`. */
size_t writer_chunk_size(uint64_t memory, size_t writers);

#endif
