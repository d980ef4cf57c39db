/* Allocation that reports its failure, and arenas for things that die together. */
#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include "base/error.h"

#include <stddef.h>

/* Zeroed memory, to be released with free. */
void *allocate(size_t size, struct error *err);
/* The same, of undefined content. */
void *allocate_raw(size_t size, struct error *err);

/* Keeps freed memory for reuse: a transaction frees all its blocks at once, and takes as many
 * again. */
void memory_keep_freed(void);

/* Page-aligned memory of undefined content, for I/O and sort buffers; released with free. */
void *allocate_buffer(size_t size, struct error *err);

/* A zeroed arena is empty and ready. */
struct arena {
    struct arena_chunk *chunks;
};

/* Zeroed memory, aligned for any type. */
void *arena_allocate(struct arena *arena, size_t size, struct error *err);
/* A terminated copy of `length` bytes. */
char *arena_copy(struct arena *arena, const char *text, size_t length, struct error *err);
char *arena_print(struct arena *arena, struct error *err, const char *format, ...)
    PRINTF_LIKE(3, 4);
/* Returns `array`, or a larger copy, with room for a zeroed element after its `count` elements. */
void *arena_extend(struct arena *arena, void *array, size_t count, size_t element_size,
                   struct error *err);
void arena_free(struct arena *arena);

#endif
