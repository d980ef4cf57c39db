#include "base/memory.h"

#include "base/bytes.h"

#include <malloc.h>
#include <stdalign.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

struct arena_chunk {
    struct arena_chunk *next;
    size_t used;
    size_t size;
    alignas(max_align_t) uint8_t bytes[];
};

static void *checked(void *memory, size_t size, struct error *err)
{
    if (memory == NULL)
        error_set(err, MSG_NO_MEMORY, "cannot allocate %zu bytes", size);
    return memory;
}

void *allocate(size_t size, struct error *err)
{
    return checked(calloc(1, larger(size, 1)), size, err);
}

void *allocate_raw(size_t size, struct error *err)
{
    return checked(malloc(larger(size, 1)), size, err);
}

void memory_keep_freed(void)
{
#ifdef M_TRIM_THRESHOLD
    (void)mallopt(M_TRIM_THRESHOLD, 48 * (int)MIB);
#endif
}

void *allocate_buffer(size_t size, struct error *err)
{
    const size_t huge_page = 2 * MIB;
    size_t alignment = size >= 16 * MIB ? huge_page : 4 * KIB;
    size = round_up(larger(size, 1), alignment);
    void *memory = checked(aligned_alloc(alignment, size), size, err);
    /*
     * Huge pages spare a sort most of its TLB misses. The first and last 2 MiB keep small pages, so
     * that a job that touches little of the buffer uses little memory.
     */
    if (memory != NULL && alignment == huge_page)
        (void)madvise((uint8_t *)memory + huge_page, size - 2 * huge_page, MADV_HUGEPAGE);
    return memory;
}

void *arena_allocate(struct arena *arena, size_t size, struct error *err)
{
    size = round_up(size, alignof(max_align_t));
    struct arena_chunk *chunk = arena->chunks;
    if (chunk == NULL || chunk->size - chunk->used < size) {
        size_t capacity = larger(size, 32 * KIB);
        chunk = allocate(sizeof *chunk + capacity, err);
        if (chunk == NULL)
            return NULL;
        chunk->size = capacity;
        chunk->next = arena->chunks;
        arena->chunks = chunk;
    }
    void *memory = chunk->bytes + chunk->used;
    chunk->used += size;
    return memory;
}

char *arena_copy(struct arena *arena, const char *text, size_t length, struct error *err)
{
    char *copy = arena_allocate(arena, length + 1, err);
    if (copy != NULL && length > 0)
        memcpy(copy, text, length);
    return copy;
}

char *arena_print(struct arena *arena, struct error *err, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);

    char *text = arena_allocate(arena, size, err);
    if (text != NULL) {
        va_start(arguments, format);
        vsnprintf(text, size, format, arguments);
        va_end(arguments);
    }
    return text;
}

void *arena_extend(struct arena *arena, void *array, size_t count, size_t element_size,
                   struct error *err)
{
    /* Capacities are powers of two, so the count alone tells when one is used up. */
    if ((count & (count - 1)) != 0)
        return array;
    void *grown = arena_allocate(arena, larger(2 * count, 1) * element_size, err);
    if (grown != NULL && count > 0)
        memcpy(grown, array, count * element_size);
    return grown;
}

void arena_free(struct arena *arena)
{
    while (arena->chunks != NULL) {
        struct arena_chunk *chunk = arena->chunks;
        arena->chunks = chunk->next;
        free(chunk);
    }
}
