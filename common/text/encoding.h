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

/* From the start of a file, which may end within a character. Latin-1 stands for Windows-1252 too.
 */
enum text_encoding encoding_recognize(const uint8_t *bytes, size_t length);

/* Returns the bytes that the character takes, or 0 for bad UTF-8. */
size_t encoding_next(enum text_encoding encoding, const uint8_t *bytes, size_t available,
                     uint32_t *character);

/* Whether the bytes are UTF-8, but for a character that they end within. */
bool encoding_starts_utf8(const uint8_t *bytes, size_t length);

/* Fails on a file that is not text. EBCDIC is read as IBM1047. */
bool encoding_decode(const struct buffer *raw, struct buffer *text, enum text_encoding *encoding,
                     struct error *err);

#endif
