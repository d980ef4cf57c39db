#include "step/output/json.h"

#include "base/text.h"

#include <assert.h>
#include <inttypes.h>
#include <string.h>

void json_quote(struct buffer *buffer, const char *text, size_t size)
{
    buffer_add_text(buffer, "\"");
    for (const char *end = text + size; text < end;) {
        uint32_t character = 0;
        size_t length = utf8_decode(text, (size_t)(end - text), &character);
        if (character == '"' || character == '\\')
            buffer_print(buffer, "\\%c", (int)character);
        else if (character < ' ' || (character >= 0x7F && character <= 0x9F) ||
                 character == 0x2028 || character == 0x2029 ||
                 length == 0) /* a path need not be UTF-8, but JSON must */
            buffer_print(buffer, "\\u%04" PRIX32, character);
        else
            buffer_add(buffer, text, length);
        text += length > 0 ? length : 1;
    }
    buffer_add_text(buffer, "\"");
}

static void begin_value(struct json *json, const char *key)
{
    if (json->needs_comma)
        buffer_add_text(&json->text, ", ");
    json->needs_comma = true;
    if (key != NULL) {
        json_quote(&json->text, key, strlen(key));
        buffer_add_text(&json->text, ": ");
    }
}

static void begin_container(struct json *json, const char *key, const char *brackets)
{
    begin_value(json, key);
    buffer_add(&json->text, brackets, 1);
    json->closers[json->depth++] = brackets[1];
    json->needs_comma = false;
}

void json_begin_object(struct json *json, const char *key)
{
    begin_container(json, key, "{}");
}

void json_begin_array(struct json *json, const char *key)
{
    begin_container(json, key, "[]");
}

void json_end(struct json *json)
{
    assert(json->depth > 0);
    buffer_add(&json->text, &json->closers[--json->depth], 1);
    json->needs_comma = true;
}

void json_text(struct json *json, const char *key, const char *text)
{
    begin_value(json, key);
    json_quote(&json->text, text, strlen(text));
}

void json_number(struct json *json, const char *key, uint64_t number)
{
    begin_value(json, key);
    buffer_print(&json->text, "%" PRIu64, number);
}

void json_hundredths(struct json *json, const char *key, uint64_t hundredths)
{
    begin_value(json, key);
    buffer_print(&json->text, "%" PRIu64 ".%02" PRIu64, hundredths / 100, hundredths % 100);
}

void json_boolean(struct json *json, const char *key, bool value)
{
    begin_value(json, key);
    buffer_add_text(&json->text, value ? "true" : "false");
}

void json_splice(struct json *json, struct json *part)
{
    json_end_all(part);
    buffer_add(&json->text, part->text.bytes, part->text.length);
    json->text.failed = json->text.failed || part->text.failed;
}

void json_end_all(struct json *json)
{
    while (json->depth > 0)
        json_end(json);
}
