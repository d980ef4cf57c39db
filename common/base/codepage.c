#include "base/codepage.h"

#include "base/bytes.h"
#include "base/ebcdic.h"
#include "base/text.h"

#include <iconv.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static bool fill_from_iconv(struct codepage *codepage)
{
    /* UCS-4 is built into libc, where UTF-32 needs a module that a small system may lack. */
    iconv_t converter = iconv_open("UCS-4BE", codepage->name);
    if ((intptr_t)converter == -1)
        return false;
    for (size_t byte = 0; byte < 256; byte++) {
        char from = (char)byte;
        uint8_t to[8];
        char *input = &from;
        char *output = (char *)to;
        size_t input_left = 1;
        size_t output_left = sizeof to;
        iconv(converter, NULL, NULL, NULL, NULL);
        bool converted = iconv(converter, &input, &input_left, &output, &output_left) != (size_t)-1;
        codepage->characters[byte] = converted && output_left == sizeof to - 4 ? get32(to) : 0;
    }
    iconv_close(converter);
    /* Refuse an encoding such as UTF-16, in which not even the blank is a single byte. */
    return codepage->characters[' '] == ' ' || codepage->characters[EBCDIC_BLANK] == ' ';
}

static bool fill(struct codepage *codepage)
{
    if (!text_equal(codepage->name, DEFAULT_CODEPAGE))
        return fill_from_iconv(codepage);
    for (size_t byte = 0; byte < 256; byte++)
        codepage->characters[byte] = ebcdic_to_latin1((uint8_t)byte);
    return true;
}

/* iconv calls some numbered code pages IBMnnn and others CPnnn, so both names are tried. */
static bool fill_by_number(struct codepage *codepage, uint64_t number)
{
    static const char *const families[] = {"IBM", "CP"};
    for (size_t i = 0; i < COUNT_OF(families); i++) {
        snprintf(codepage->name, sizeof codepage->name, "%s%03" PRIu64, families[i], number);
        if (fill(codepage))
            return true;
    }
    return false;
}

bool codepage_open(struct codepage *codepage, const char *name, struct error *err)
{
    bool found = false;
    if (name[0] != '\0' && text_copy(codepage->name, sizeof codepage->name, name)) {
        text_to_upper(codepage->name);
        const char *digits = codepage->name;
        digits += text_starts_with(digits, "IBM") ? 3 : text_starts_with(digits, "CP") ? 2 : 0;
        digits += *digits == '-';
        uint64_t number = 0;
        found = text_to_number(digits, &number) ? fill_by_number(codepage, number) : fill(codepage);
    }
    if (!found)
        return fail(err, MSG_CODEPAGE, "this system knows no single-byte code page '%s'", name);
    return true;
}

void codepage_open_for_keys(struct codepage *codepage, const char *name)
{
    struct error unused;
    if (codepage_open(codepage, name, &unused))
        return;
    *codepage = (struct codepage){0};
    text_copy(codepage->name, sizeof codepage->name, name);
}

bool codepage_encode(const struct codepage *codepage, const char *text, uint8_t *to,
                     size_t capacity, size_t *length, struct error *err)
{
    const char *end = text + strlen(text);
    *length = 0;
    for (const char *at = text; at < end;) {
        uint32_t character = 0;
        size_t used = utf8_decode(at, (size_t)(end - at), &character);
        size_t byte = 0;
        while (byte < 256 && codepage->characters[byte] != character)
            byte++;
        if (used == 0 || byte == 256)
            return fail(err, MSG_CODEPAGE,
                        "'%s' has a character that is not in code page %s" HINT
                        "give the value in hexadecimal, as X'..'",
                        text, codepage->name);
        if (*length == capacity)
            return fail(err, MSG_SYNTAX, "'%s' is longer than %zu character%s", text, capacity,
                        plural(capacity));
        to[(*length)++] = (uint8_t)byte;
        at += used;
    }
    return true;
}

/*
 * Whether a character may appear in C'..'. Accented letters may not, because a key byte that maps
 * to one is far more often part of a packed or binary number.
 */
static bool is_plain(uint32_t character)
{
    return character >= ' ' && character < 0x7F && character != '\'';
}

struct key_text codepage_format_key(const struct codepage *codepage, const uint8_t *key,
                                    size_t length)
{
    size_t shown = smaller(length, MAX_KEY_LENGTH);
    bool plain = true;
    for (size_t i = 0; i < shown; i++)
        plain = plain && is_plain(codepage->characters[key[i]]);

    struct key_text result;
    char *at = stpcpy(result.text, plain ? "C'" : "X'");
    for (size_t i = 0; plain && i < shown; i++)
        *at++ = (char)codepage->characters[key[i]];
    if (!plain) {
        text_put_hexadecimal(at, key, shown);
        at += 2 * shown;
    }
    stpcpy(at, shown < length ? "'..." : "'");
    return result;
}

bool codepage_choose(const struct codepage_options *options, const char *present,
                     const char *encoding, struct codepage *codepage, struct error *err)
{
    const struct {
        const char *origin;
        const char *name;
    } choices[] = {
        {"--codepage", options->forced},
        {"the database's code page", present != NULL && present[0] != '\0' ? present : NULL},
        {"IMS_CODEPAGE", options->usual},
        {"the DBD's ENCODING", encoding},
        {"the default", DEFAULT_CODEPAGE}};
    size_t chosen = 0;
    while (choices[chosen].name == NULL)
        chosen++;
    if (codepage_open(codepage, choices[chosen].name, err))
        return true;
    error_locate(err, "%s", choices[chosen].origin);
    return false;
}
