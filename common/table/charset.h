/* A code page, as tables that convert text at speed. */
#ifndef TABLE_CHARSET_H
#define TABLE_CHARSET_H

#include "base/codepage.h"

/* What a byte's character asks of whoever writes it out. */
enum {
    CHARACTER_WIDE = 0x100,    /* it is not ASCII */
    CHARACTER_SPECIAL = 0x200, /* a control, a quote, a backslash or a delimiter */
    CHARACTER_SECOND = 0x400,  /* a lower byte has it too */
    CHARACTER_NONE = 0x800,    /* X'00', or no character at all */
};

struct charset {
    struct codepage codepage;
    uint16_t to_ascii[256];   /* with the flags */
    uint16_t from_latin[256]; /* a byte, or CHARACTER_NONE */
    uint8_t blank;
    bool is_ebcdic;
    bool is_utf8;
};

bool charset_open(struct charset *charset, const char *name, struct error *err);

/* Writes UTF-8, at most 4 bytes for each. Returns the flags of all. */
unsigned charset_decode(const struct charset *charset, const uint8_t *bytes, size_t length,
                        char *to, size_t *written);

/* Fails with MSG_VALUE_MISFIT. */
bool charset_encode(const struct charset *charset, const char *text, size_t length, uint8_t *to,
                    size_t capacity, size_t *written, struct error *err);

#endif
