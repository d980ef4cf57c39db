/* Functions of the library that the fuzzer overrides: fuzz.mk makes the real ones weak. */
#include <signal.h>
#include <stdalign.h>
#include <stdlib.h>

#include "base/crc32c.h"
#include "base/interrupt.h"
#include "base/memory.h"

/*
 * The seeds are written with this checksum too, so it stays right under any change to the bytes
 * that it covers, in every format, and the reader's other checks are what is tried.
 */
uint32_t crc32c(uint32_t crc, const void *bytes, size_t length)
{
    (void)crc;
    (void)bytes;
    (void)length;
    return 0x43524321;
}

struct arena_chunk {
    struct arena_chunk *next;
    alignas(max_align_t) uint8_t bytes[];
};

/* A chunk for each object, so that ASan sees where it ends. */
void *arena_allocate(struct arena *arena, size_t size, struct error *err)
{
    struct arena_chunk *chunk = allocate(sizeof *chunk + size, err);
    if (chunk == NULL)
        return NULL;
    chunk->next = arena->chunks;
    arena->chunks = chunk;
    return chunk->bytes;
}

void arena_free(struct arena *arena)
{
    while (arena->chunks != NULL) {
        struct arena_chunk *chunk = arena->chunks;
        arena->chunks = chunk->next;
        free(chunk);
    }
}

/* SIGINT and SIGTERM stay libFuzzer's. */
void interrupt_catch_signals(void)
{
    signal(SIGXFSZ, SIG_IGN);
}
