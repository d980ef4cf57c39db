/* Allocation that reports its failure, and arenas, whose allocations are all freed at once. */
#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include "base/error.h"

#include <stddef.h>

/* Zeroed memory, to be released with free. */
void *allocate(size_t size, struct error *err);
/* Uninitialized memory, to be released with free. */
void *allocate_raw(size_t size, struct error *err);

/*
 * Tells malloc to keep freed memory rather than return it to the kernel. A transaction frees all
 * its blocks at once and the next one allocates as many again, which would fault every page in
 * anew.
 */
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
/*
 * Makes room for one more element in an array that has `count` elements, and returns the array,
 * which may have moved. The array must have been built by this function, starting from a count of
 * 0. An element that has not been used before is zeroed.
 */
void *arena_extend(struct arena *arena, void *array, size_t count, size_t element_size,
                   struct error *err);
void arena_free(struct arena *arena);

#endif
