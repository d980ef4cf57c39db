/*
 * Most text is ASCII, so each conversion first makes one pass through a table without any branches,
 * and ORs together what it meets. Only if that shows a character outside ASCII, or a fault, is the
 * text converted again character by character.
 */
#include "table/charset.h"

#include "base/bytes.h"
#include "base/ebcdic.h"
#include "base/text.h"
#include "table/accents.h"

#include <inttypes.h>
#include <string.h>

static unsigned classify(uint32_t character)
{
    if (character == 0)
        return CHARACTER_NONE;
    if (character >= 0x80)
        return CHARACTER_WIDE |
               (character <= 0x9F || character == 0x2028 || character == 0x2029 ? CHARACTER_SPECIAL
                                                                                : 0);
    return character |
           (character < ' ' || character == 0x7F || strchr("\"'\\,;|", (int)character) != NULL
                ? CHARACTER_SPECIAL
                : 0);
}

bool charset_open(struct charset *charset, const char *name, struct error *err)
{
    const uint32_t *characters = charset->codepage.characters;
    if (!codepage_open(&charset->codepage, name, err))
        return false;
    charset->is_ebcdic = characters[EBCDIC_BLANK] == ' ';
    charset->blank = charset->is_ebcdic ? EBCDIC_BLANK : ' ';
    charset->is_utf8 = text_find_word("UTF-8 UTF8", name) >= 0;
    for (size_t i = 0; i < 256; i++)
        charset->from_latin[i] = CHARACTER_NONE;
    for (size_t byte = 256; byte-- > 0;) {
        unsigned flags = charset->is_utf8 && byte >= 0x80 ? CHARACTER_WIDE | CHARACTER_SPECIAL
                                                          : classify(characters[byte]);
        for (size_t lower = 0; lower < byte && characters[byte] != 0; lower++)
            flags |= characters[lower] == characters[byte] ? CHARACTER_DUPLICATE : 0;
        charset->to_ascii[byte] = (uint16_t)flags;
        if (characters[byte] != 0 && characters[byte] < 256)
            charset->from_latin[characters[byte]] = (uint16_t)byte;
    }
    return true;
}

struct cached_charset {
    struct cached_charset *next;
    const char *name;
    struct charset charset;
};

const struct charset *charset_cache_get(struct charset_cache *cache, const char *name,
                                        struct error *err)
{
    struct cached_charset *cached = cache->first;
    while (cached != NULL && !text_equal(cached->name, name))
        cached = cached->next;
    if (cached != NULL)
        return &cached->charset;
    cached = arena_allocate(cache->arena, sizeof *cached, err);
    if (cached == NULL || !charset_open(&cached->charset, name, err))
        return NULL;
    cached->next = cache->first;
    cached->name = name;
    cache->first = cached;
    return &cached->charset;
}

static unsigned copy_utf8(const uint8_t *bytes, size_t length, char *to)
{
    uint32_t character = 0;
    memcpy(to, bytes, length);
    for (size_t at = 0, size = 0; at < length; at += size) {
        size = utf8_decode(to + at, length - at, &character);
        if (size == 0)
            return CHARACTER_NONE;
    }
    return 0;
}

unsigned charset_decode(const struct charset *charset, const uint8_t *bytes, size_t length,
                        char *to, size_t *written)
{
    const uint16_t *table = charset->to_ascii;
    unsigned flags = 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < length; i++) {
        unsigned entry = table[bytes[i]];
        flags |= entry;
        to[i] = (char)entry;
    }
    *written = length;
    if ((flags & (CHARACTER_WIDE | CHARACTER_NONE)) != CHARACTER_WIDE)
        return flags;
    if (charset->is_utf8)
        return flags | copy_utf8(bytes, length, to);
    *written = 0;
    for (size_t i = 0; i < length; i++)
        *written += utf8_encode(charset->codepage.characters[bytes[i]], to + *written);
    return flags;
}

static unsigned find_byte(const struct charset *charset, uint32_t character)
{
    if (character < 256)
        return charset->from_latin[character];
    for (unsigned byte = 0; byte < 256; byte++)
        if (charset->codepage.characters[byte] == character)
            return byte;
    return CHARACTER_NONE;
}

/*
 * Composes `letter` with the combining accents at the start of `text`, unless the code page has the
 * accent as a character of its own. Returns the number of bytes consumed.
 */
static size_t take_accents(const struct charset *charset, const char *text, size_t length,
                           uint32_t *letter)
{
    size_t at = 0;
    while (at < length && (uint8_t)text[at] == ACCENT_FIRST_BYTE && !charset->is_utf8) {
        uint32_t accent = 0;
        size_t size = utf8_decode(text + at, length - at, &accent);
        uint32_t composed = size > 0 ? accent_compose(*letter, accent) : 0;
        if (composed == 0 || find_byte(charset, accent) != CHARACTER_NONE)
            break;
        *letter = composed;
        at += size;
    }
    return at;
}

static bool encode_slowly(const struct charset *charset, const char *text, size_t length,
                          uint8_t *to, size_t capacity, size_t *written, struct error *err)
{
    *written = 0;
    for (size_t at = 0, size = 0; at < length; at += size) {
        uint32_t character = 0;
        size = utf8_decode(text + at, length - at, &character);
        if (size == 0)
            return fail(err, MSG_VALUE_MISFIT,
                        "the text is not UTF-8, as the file has been so far" HINT
                        "save the whole file as UTF-8");
        size += take_accents(charset, text + at + size, length - at - size, &character);
        unsigned byte = find_byte(charset, character);
        bool is_copied = charset->is_utf8 && character != 0;
        char shown[UTF8_MAX_LENGTH];
        if (byte == CHARACTER_NONE && !is_copied)
            return fail(err, MSG_VALUE_MISFIT,
                        "the character '%.*s' (U+%04" PRIX32 ") is not in code page %s" HINT
                        "replace it, or give the --codepage that has it",
                        character >= 0xA0 ? (int)utf8_encode(character, shown) : 0, shown,
                        character, charset->codepage.name);
        size_t needed = is_copied ? size : 1;
        for (size_t i = 0; i < needed && *written + i < capacity; i++)
            to[*written + i] = is_copied ? (uint8_t)text[at + i] : (uint8_t)byte;
        *written += needed;
    }
    return *written <= capacity ||
           fail(err, MSG_VALUE_MISFIT,
                "the text takes %zu bytes, but the field has %zu" HINT "shorten it", *written,
                capacity);
}

bool charset_encode(const struct charset *charset, const char *text, size_t length, uint8_t *to,
                    size_t capacity, size_t *written, struct error *err)
{
    const uint16_t *table = charset->from_latin;
    /* A text that may be too long is sent to the slow path as if it were not ASCII. */
    unsigned characters = length <= capacity ? 0 : 0x80;
    unsigned bytes = 0;
    size_t count = smaller(length, capacity);
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        unsigned character = (uint8_t)text[i];
        unsigned byte = table[character];
        characters |= character;
        bytes |= byte;
        to[i] = (uint8_t)byte;
    }
    *written = length;
    return (characters < 0x80 && bytes < 256) ||
           encode_slowly(charset, text, length, to, capacity, written, err);
}
