/* Builds JSON text. `key` is NULL for an element of an array, and for the outermost value. */
#ifndef STEP_OUTPUT_JSON_H
#define STEP_OUTPUT_JSON_H

#include "base/buffer.h"

/*
 * A zeroed builder is ready. It may hold several members or elements with nothing around them, for
 * json_splice. If memory runs out, the buffer's `failed` says so.
 */
struct json {
    struct buffer text;
    char closers[16]; /* the closing bracket of each open object or array */
    size_t depth;
    bool needs_comma;
};

void json_begin_object(struct json *json, const char *key);
void json_begin_array(struct json *json, const char *key);
void json_end(struct json *json);
/* Ends every object and array that is open. */
void json_end_all(struct json *json);
void json_text(struct json *json, const char *key, const char *text);
void json_number(struct json *json, const char *key, uint64_t number);
void json_hundredths(struct json *json, const char *key, uint64_t hundredths);
void json_boolean(struct json *json, const char *key, bool value);
/* A quoted string, for a caller that builds its own text. */
void json_quote(struct buffer *buffer, const char *text, size_t size);

/* Fills the object or array just begun with all that `part` holds, closing what it left open. */
void json_splice(struct json *json, struct json *part);

#endif
