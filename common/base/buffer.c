#include "base/buffer.h"

#include "base/bytes.h"
#include "base/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool make_room(struct buffer *buffer, size_t extra)
{
    if (buffer->failed)
        return false;
    size_t needed = buffer->length + extra + 1;
    if (buffer->bytes != NULL && needed <= buffer->capacity)
        return true;

    size_t capacity = larger(needed, larger(2 * buffer->capacity, 128));
    char *bytes = realloc(buffer->bytes, capacity);
    if (bytes == NULL) {
        buffer->failed = true;
        return false;
    }
    buffer->bytes = bytes;
    buffer->capacity = capacity;
    return true;
}

void buffer_add(struct buffer *buffer, const void *bytes, size_t length)
{
    if (length == 0 || !make_room(buffer, length))
        return;
    memcpy(buffer->bytes + buffer->length, bytes, length);
    buffer->length += length;
    buffer->bytes[buffer->length] = '\0';
}

void buffer_add_text(struct buffer *buffer, const char *text)
{
    buffer_add(buffer, text, strlen(text));
}

void buffer_add_character(struct buffer *buffer, uint32_t code_point)
{
    char encoded[UTF8_MAX_LENGTH];
    buffer_add(buffer, encoded, utf8_encode(code_point, encoded));
}

void buffer_print_list(struct buffer *buffer, const char *format, va_list arguments)
{
    va_list measuring;
    va_copy(measuring, arguments);
    size_t length = (size_t)vsnprintf(NULL, 0, format, measuring);
    va_end(measuring);
    if (!make_room(buffer, length))
        return;
    vsnprintf(buffer->bytes + buffer->length, length + 1, format, arguments);
    buffer->length += length;
}

void buffer_print(struct buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    buffer_print_list(buffer, format, arguments);
    va_end(arguments);
}

void buffer_truncate(struct buffer *buffer, size_t length)
{
    if (length >= buffer->length)
        return;
    buffer->length = length;
    buffer->bytes[length] = '\0';
}

const char *buffer_text(const struct buffer *buffer)
{
    return buffer->bytes != NULL ? buffer->bytes : "";
}

bool buffer_check(const struct buffer *buffer, struct error *err)
{
    if (buffer->failed)
        return fail(err, MSG_NO_MEMORY, "cannot enlarge a buffer of %zu bytes", buffer->length);
    return true;
}

void buffer_free(struct buffer *buffer)
{
    free(buffer->bytes);
    *buffer = (struct buffer){0};
}
