/*
 * A growable array of bytes. A failed allocation is remembered and later additions do nothing, so a
 * caller can add many pieces and call buffer_check once at the end.
 */
#ifndef BASE_BUFFER_H
#define BASE_BUFFER_H

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

/* A zeroed buffer is empty and ready. */
struct buffer {
    char *bytes; /* terminated by a NUL that `length` does not count */
    size_t length;
    size_t capacity;
    bool failed;
};

void buffer_add(struct buffer *buffer, const void *bytes, size_t length);
void buffer_add_text(struct buffer *buffer, const char *text);
void buffer_add_character(struct buffer *buffer, uint32_t code_point); /* as UTF-8 */
void buffer_print(struct buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);
void buffer_print_list(struct buffer *buffer, const char *format, va_list arguments)
    PRINTF_LIKE(2, 0);
void buffer_truncate(struct buffer *buffer, size_t length);
/* Returns the content as a string. An empty buffer gives "", never NULL. */
const char *buffer_text(const struct buffer *buffer);
/* Fails if any addition could not get its memory. */
bool buffer_check(const struct buffer *buffer, struct error *err);
void buffer_free(struct buffer *buffer);

#endif
