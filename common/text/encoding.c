#include "text/encoding.h"

#include "base/bytes.h"
#include "base/ebcdic.h"
#include "base/text.h"
#include "text/card_records.h"

#include <ctype.h>
#include <string.h>

enum {
    RDW_SIZE = 4,
    BYTE_ORDER_MARK = 0xFEFF,
    NEXT_LINE = 0x85, /* what iconv makes of EBCDIC's X'15' */
    NO_BREAK_SPACE = 0xA0,
    END_OF_FILE_MARK = 0x1A,
    LINE_SEPARATOR = 0x2028,
    PARAGRAPH_SEPARATOR = 0x2029,
};

/* What Windows-1252 has in place of the controls of ISO 8859-1. */
static const uint16_t WINDOWS_CHARACTERS[32] = {
    0x20AC, 0x81,   0x201A, 0x192,  0x201E, 0x2026, 0x2020, 0x2021, 0x2C6,  0x2030, 0x160,
    0x2039, 0x152,  0x8D,   0x17D,  0x8F,   0x90,   0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x2DC,  0x2122, 0x161,  0x203A, 0x153,  0x9D,   0x17E,  0x178};

static bool is_common_in_source(uint8_t character)
{
    return character < 0x80 && character != '\0' &&
           (isalnum(character) || strchr(" *=,()\n", character) != NULL);
}

/*
 * Counts the bytes that are common in source text when read as ASCII, and when read as EBCDIC.
 * Letters, digits, blanks and asterisks all count, since a source may consist mostly of any of
 * them.
 */
static bool looks_like_ebcdic(const uint8_t *bytes, size_t length)
{
    size_t counts[256] = {0};
    for (size_t i = 0; i < length; i++)
        counts[bytes[i]]++;
    /* ASCII's blank and equals sign are controls in EBCDIC, so many of them rule EBCDIC out. */
    if (counts[' '] > counts[EBCDIC_BLANK] ||
        counts['='] > length / 64 + counts[ebcdic_from_latin1('=')])
        return false;
    size_t as_ascii = 0;
    size_t as_ebcdic = 0;
    for (size_t byte = 0; byte < 256; byte++) {
        as_ascii += is_common_in_source((uint8_t)byte) ? counts[byte] : 0;
        as_ebcdic += is_common_in_source(ebcdic_to_latin1((uint8_t)byte)) ? counts[byte] : 0;
    }
    return as_ebcdic > as_ascii;
}

/* The length of the longest prefix that is valid UTF-8. */
static size_t utf8_extent(const uint8_t *bytes, size_t length)
{
    uint32_t character = 0;
    size_t at = 0;
    for (size_t used = 1; at < length && used > 0; at += used)
        used = utf8_decode((const char *)bytes + at, length - at, &character);
    return at;
}

bool encoding_starts_utf8(const uint8_t *bytes, size_t length)
{
    size_t extent = utf8_extent(bytes, length);
    bool is_cut = length - extent < UTF8_MAX_LENGTH && extent < length && bytes[extent] >= 0xC2;
    for (size_t at = extent + 1; is_cut && at < length; at++)
        is_cut = (bytes[at] & 0xC0) == 0x80;
    return extent == length || is_cut;
}

/*
 * Whether the file is a chain of record descriptor words and records that ends exactly at the
 * file's end, as after an FTP transfer with `site rdw`.
 */
static bool has_rdws(const uint8_t *bytes, size_t length)
{
    size_t at = 0;
    while (length - at >= RDW_SIZE && get16(bytes + at + 2) == 0 && get16(bytes + at) >= RDW_SIZE &&
           get16(bytes + at) <= length - at)
        at += get16(bytes + at);
    return at == length && length > 0;
}

enum text_encoding encoding_recognize(const uint8_t *bytes, size_t length)
{
    if (length >= 2 && (get16(bytes) == 0xFEFF || (bytes[0] == 0 && bytes[1] != 0)))
        return ENCODING_UTF16_BIG;
    if (length >= 2 && (get16(bytes) == 0xFFFE || (bytes[0] != 0 && bytes[1] == 0)))
        return ENCODING_UTF16_LITTLE;
    if (encoding_starts_utf8(bytes, length))
        return ENCODING_UTF8;
    return looks_like_ebcdic(bytes, length) ? ENCODING_EBCDIC : ENCODING_LATIN1;
}

static size_t decode_utf16(const uint8_t *bytes, size_t available, bool big_endian,
                           uint32_t *character)
{
    uint32_t units[2] = {0, 0};
    for (size_t i = 0; i < 2 && 2 * i + 1 < available; i++)
        units[i] =
            big_endian ? get16(bytes + 2 * i) : (uint32_t)(bytes[2 * i + 1] << 8 | bytes[2 * i]);
    if ((units[0] & 0xFC00) == 0xD800 && (units[1] & 0xFC00) == 0xDC00) {
        *character = 0x10000 + ((units[0] & 0x3FF) << 10 | (units[1] & 0x3FF));
        return 4;
    }
    *character = (units[0] & 0xF800) == 0xD800 ? '?' : units[0];
    return 2;
}

size_t encoding_next(enum text_encoding encoding, const uint8_t *bytes, size_t available,
                     uint32_t *character)
{
    switch (encoding) {
    case ENCODING_UTF8:
        return utf8_decode((const char *)bytes, available, character);
    case ENCODING_UTF16_BIG:
    case ENCODING_UTF16_LITTLE:
        return decode_utf16(bytes, available, encoding == ENCODING_UTF16_BIG, character);
    case ENCODING_EBCDIC:
        *character = ebcdic_to_latin1(bytes[0]);
        return 1;
    case ENCODING_LATIN1:
    default:
        *character = (bytes[0] & 0xE0) == 0x80 ? WINDOWS_CHARACTERS[bytes[0] - 0x80] : bytes[0];
        return 1;
    }
}

struct decoder {
    enum text_encoding encoding;
    bool next_line_ends_lines; /* if not, X'85' is Windows' ellipsis or a stray byte */
    size_t record_width;       /* 0 unless it is EBCDIC whose lines have no ends */
    size_t column;
    uint32_t previous;
    struct buffer *text;
};

/* Appends a character, turning each kind of line end into one \n. */
static void emit(struct decoder *decoder, uint32_t character)
{
    bool completes_crlf =
        (character == '\n' || character == NEXT_LINE) && decoder->previous == '\r';
    bool repeats_return = character == '\r' && decoder->previous == '\r';
    decoder->previous = character;
    if (completes_crlf || repeats_return || character == BYTE_ORDER_MARK ||
        character == END_OF_FILE_MARK)
        return;
    if (character == '\r' || character == '\v' || character == LINE_SEPARATOR ||
        character == PARAGRAPH_SEPARATOR ||
        (character == NEXT_LINE && decoder->next_line_ends_lines))
        character = '\n';
    else if (character == NO_BREAK_SPACE || character == '\f')
        character = ' ';
    buffer_add_character(decoder->text, character);
    if (++decoder->column == decoder->record_width) {
        buffer_add_text(decoder->text, "\n");
        decoder->column = 0;
    }
}

static bool decode_as(struct decoder *decoder, enum text_encoding encoding, const uint8_t *bytes,
                      size_t length)
{
    const bool has_bare_next_lines = encoding == ENCODING_LATIN1 && decoder->next_line_ends_lines;
    for (size_t at = 0; at < length;) {
        uint32_t character = NEXT_LINE;
        at += has_bare_next_lines && bytes[at] == NEXT_LINE
                  ? 1
                  : encoding_next(encoding, bytes + at, length - at, &character);
        if (character == 0)
            return false;
        emit(decoder, character);
    }
    return true;
}

/*
 * A file that is not all UTF-8 is decoded line by line, and each line that is valid UTF-8 is read
 * as that. Otherwise one old comment in Latin-1 would garble the lines that were added in UTF-8.
 */
static bool decode_span(struct decoder *decoder, const uint8_t *bytes, size_t length)
{
    if (decoder->encoding != ENCODING_LATIN1)
        return decode_as(decoder, decoder->encoding, bytes, length);
    for (size_t start = 0, end = 0; start < length; start = end) {
        for (end = start + 1; end < length && bytes[end] != '\n' && bytes[end] != '\r';)
            end++;
        const bool is_utf8 = utf8_extent(bytes + start, end - start) == end - start;
        if (!decode_as(decoder, is_utf8 ? ENCODING_UTF8 : ENCODING_LATIN1, bytes + start,
                       end - start))
            return false;
    }
    return true;
}

static bool contains(const uint8_t *bytes, size_t length, uint8_t byte)
{
    return memchr(bytes, byte, length) != NULL;
}

static void find_line_ends(struct decoder *decoder, const uint8_t *bytes, size_t length)
{
    bool is_ebcdic = decoder->encoding == ENCODING_EBCDIC;
    /* The last byte is left out: an editor may have added a line end to 80-byte records. */
    bool has_line_feeds = contains(bytes, length - 1, is_ebcdic ? EBCDIC_LINE_FEED : '\n') ||
                          contains(bytes, length - 1, '\r');
    bool has_next_lines = contains(bytes, length - 1, is_ebcdic ? EBCDIC_NEW_LINE : NEXT_LINE);
    decoder->next_line_ends_lines = is_ebcdic || !has_line_feeds;
    if (is_ebcdic && !has_line_feeds && !has_next_lines)
        decoder->record_width = CARD_WIDTH;
}

bool encoding_decode(const struct buffer *raw, struct buffer *text, enum text_encoding *encoding,
                     struct error *err)
{
    const uint8_t *bytes = (const uint8_t *)buffer_text(raw);
    *encoding =
        has_rdws(bytes, raw->length) ? ENCODING_EBCDIC : encoding_recognize(bytes, raw->length);
    if (*encoding == ENCODING_UTF8 && utf8_extent(bytes, raw->length) < raw->length)
        *encoding = ENCODING_LATIN1;
    struct decoder decoder = {.encoding = *encoding, .text = text};
    bool is_text = true;
    if (has_rdws(bytes, raw->length)) {
        for (size_t at = 0; at < raw->length && is_text; at += get16(bytes + at)) {
            is_text =
                decode_span(&decoder, bytes + at + RDW_SIZE, get16(bytes + at) - (size_t)RDW_SIZE);
            emit(&decoder, '\n');
        }
    } else if (raw->length > 0) {
        find_line_ends(&decoder, bytes, raw->length);
        is_text = decode_span(&decoder, bytes, raw->length);
    }
    if (!is_text)
        return fail(err, MSG_TEXT_INPUT, "this is not text: it holds X'00' bytes");
    return buffer_check(text, err) && records_restore(text, err);
}
