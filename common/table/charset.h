/* A code page, as tables that convert text at speed. */
#ifndef TABLE_CHARSET_H
#define TABLE_CHARSET_H

#include "base/codepage.h"
#include "base/memory.h"

/* Flags that describe a byte's character. They lie above the low byte of a table entry. */
enum {
    CHARACTER_WIDE = 0x100,      /* it is not ASCII */
    CHARACTER_SPECIAL = 0x200,   /* a control, a quote, a backslash or a delimiter */
    CHARACTER_DUPLICATE = 0x400, /* a lower byte has the same character */
    CHARACTER_NONE = 0x800,      /* X'00', or no character at all */
};

struct charset {
    struct codepage codepage;
    uint16_t to_ascii[256];   /* for each byte, its flags, and its character if that is ASCII */
    uint16_t from_latin[256]; /* for each Latin-1 character, its byte or CHARACTER_NONE */
    uint8_t blank;
    bool is_ebcdic;
    bool is_utf8;
};

bool charset_open(struct charset *charset, const char *name, struct error *err);

/* The code pages that have been opened, so that all fields in one code page share its tables. */
struct charset_cache {
    struct arena *arena;
    struct cached_charset *first;
};

/* Opens the code page unless the cache has it. `name` must live as long as the cache. */
const struct charset *charset_cache_get(struct charset_cache *cache, const char *name,
                                        struct error *err);

/*
 * Converts bytes to UTF-8, for which `to` needs 4 bytes for each. The result has the CHARACTER_
 * flags of all the bytes ORed together; its low byte means nothing.
 */
unsigned charset_decode(const struct charset *charset, const uint8_t *bytes, size_t length,
                        char *to, size_t *written);

/* Converts UTF-8 to at most `capacity` bytes of the code page. Fails with MSG_VALUE_MISFIT. */
bool charset_encode(const struct charset *charset, const char *text, size_t length, uint8_t *to,
                    size_t capacity, size_t *written, struct error *err);

#endif
