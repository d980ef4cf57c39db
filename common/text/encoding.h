/* Recognizes how a text file was saved, and turns it into UTF-8 with \n line ends. */
#ifndef TEXT_ENCODING_H
#define TEXT_ENCODING_H

#include "base/buffer.h"

enum text_encoding {
    ENCODING_UTF8,
    ENCODING_LATIN1,
    ENCODING_UTF16_BIG,
    ENCODING_UTF16_LITTLE,
    ENCODING_EBCDIC
};

/*
 * Guesses the encoding from the first bytes of a file, which may stop in the middle of a character.
 * ENCODING_LATIN1 is decoded as Windows-1252.
 */
enum text_encoding encoding_recognize(const uint8_t *bytes, size_t length);

/* Decodes one character, and returns its length in bytes, or 0 for invalid UTF-8. */
size_t encoding_next(enum text_encoding encoding, const uint8_t *bytes, size_t available,
                     uint32_t *character);

/* Whether the bytes are valid UTF-8, allowing for a last character that is cut short. */
bool encoding_starts_utf8(const uint8_t *bytes, size_t length);

/* Converts a whole file. Fails if it has NUL characters. EBCDIC is read as IBM1047. */
bool encoding_decode(const struct buffer *raw, struct buffer *text, enum text_encoding *encoding,
                     struct error *err);

#endif
