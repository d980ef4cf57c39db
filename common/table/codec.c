#include "table/codec.h"

#include "base/bytes.h"
#include "base/text.h"
#include "table/floating.h"
#include "table/numbers.h"

#include <ctype.h>
#include <string.h>

size_t codec_text_size(const struct codec *codec)
{
    return UTF8_MAX_LENGTH * codec->type.length +
           (codec_is_number(codec) ? LONGEST_NUMERAL_TEXT : 3);
}

size_t codec_put_literal(const uint8_t *bytes, size_t length, char *to)
{
    to[0] = 'X';
    to[1] = to[2 * length + 2] = '\'';
    text_put_hexadecimal(to + 2, bytes, length);
    return 2 * length + 3;
}

/* A literal has 2n + 3 characters for a field of n bytes, so it cannot be an ordinary value. */
bool codec_is_literal(const struct codec *codec, const char *text, size_t length)
{
    if (length != 2 * codec->type.length + 3 || (text[0] != 'X' && text[0] != 'x') ||
        text[1] != '\'' || text[length - 1] != '\'')
        return false;
    for (size_t i = 2; i < length - 1; i++)
        if (!isxdigit((unsigned char)text[i]))
            return false;
    return true;
}

static struct float_form form_of(const struct codec *codec)
{
    return (struct float_form){codec->type.length, codec->machine == MACHINE_ZOS};
}

/*
 * Trailing blanks and X'00' bytes are both dropped as padding. Encoding pads with blanks, so a
 * field that was padded with X'00' is noncanonical.
 */
static inline enum fit decode_text(const struct codec *codec, const uint8_t *bytes, char *to,
                                   struct decoded *decoded)
{
    const uint8_t blank = codec->charset->blank;
    size_t length = codec->type.length;
    while (length >= 8 && get64(bytes + length - 8) == blank * UINT64_C(0x0101010101010101))
        length -= 8;
    while (length > 0 && bytes[length - 1] == blank)
        length--;
    size_t unpadded = length;
    while (length > 0 && (bytes[length - 1] == 0 || bytes[length - 1] == blank))
        length--;
    unsigned flags = charset_decode(codec->charset, bytes, length, to, &decoded->length);
    decoded->is_special = (flags & CHARACTER_SPECIAL) != 0;
    return (flags & CHARACTER_NONE) != 0                             ? FIT_INVALID
           : length < unpadded || (flags & CHARACTER_DUPLICATE) != 0 ? FIT_NONCANONICAL
                                                                     : FIT_EXACT;
}

static enum fit decode_float(const struct codec *codec, const uint8_t *bytes, char *to,
                             struct decoded *decoded)
{
    struct error unused;
    uint64_t bits = number_get_bits(codec, bytes);
    uint64_t again = 0;
    decoded->length = float_print(form_of(codec), bits, to);
    if (!float_parse(form_of(codec), to, decoded->length, &again, &unused))
        return FIT_INVALID;
    return again == bits ? FIT_EXACT : FIT_NONCANONICAL;
}

enum fit codec_decode(const struct codec *codec, const uint8_t *bytes, char *to,
                      struct decoded *decoded)
{
    struct numeral number;
    *decoded = (struct decoded){0};
    if (codec->type.kind == VALUE_TEXT)
        return decode_text(codec, bytes, to, decoded);
    if (codec->type.kind == VALUE_FLOAT)
        return decode_float(codec, bytes, to, decoded);
    if (codec->type.kind == VALUE_BYTES) {
        decoded->length = codec_put_literal(bytes, codec->type.length, to);
        return FIT_EXACT;
    }
    enum fit fit = number_decode(codec, bytes, &number);
    if (fit != FIT_INVALID)
        decoded->length = numeral_print(&number, codec->type.scale, to);
    return fit;
}

static bool encode_text(const struct codec *codec, const char *text, size_t length, uint8_t *to,
                        size_t *used, struct error *err)
{
    while (length > 0 && text[length - 1] == ' ')
        length--;
    if (!charset_encode(codec->charset, text, length, to, codec->type.length, used, err))
        return false;
    memset(to + *used, codec->charset->blank, codec->type.length - *used);
    return true;
}

static bool encode_float(const struct codec *codec, const char *text, size_t length, uint8_t *to,
                         struct error *err)
{
    uint64_t bits = 0;
    bool ok = float_parse(form_of(codec), text, length, &bits, err);
    number_put_bits(codec, bits, to);
    return ok;
}

bool codec_encode(const struct codec *codec, const char *text, size_t length, uint8_t *to,
                  size_t *used, struct error *err)
{
    const size_t size = codec->type.length;
    struct numeral number;
    *used = size;
    if (length == 2 * size + 3 && codec_is_literal(codec, text, length))
        return text_get_hexadecimal(text + 2, size, to);
    if (codec->type.kind == VALUE_TEXT)
        return encode_text(codec, text, length, to, used, err);
    if (codec->type.kind == VALUE_FLOAT)
        return encode_float(codec, text, length, to, err);
    if (codec->type.kind == VALUE_BYTES)
        return (length == 2 * size && text_get_hexadecimal(text, size, to)) ||
               fail(err, MSG_VALUE_MISFIT,
                    "it is not the %zu hexadecimal digits of the field's bytes" HINT
                    "write them all, as X'..'",
                    2 * size);
    return numeral_parse(text, length, codec->type.scale, &number, err) &&
           number_encode(codec, &number, to, err);
}

void codec_keep_sign(const struct codec *codec, const uint8_t *old, uint8_t *bytes)
{
    const struct value_type *type = &codec->type;
    struct numeral unused;
    bool is_zoned =
        type->kind == VALUE_ZONED && codec->charset->is_ebcdic && !type->sign_is_separate;
    size_t at = type->sign_leads ? 0 : type->length - 1;
    uint8_t mask = is_zoned ? 0xF0 : 0x0F;
    if ((is_zoned || type->kind == VALUE_PACKED) && (old[at] & mask) == mask &&
        (bytes[at] & mask) == (0xCC & mask) && number_decode(codec, old, &unused) != FIT_INVALID)
        bytes[at] |= mask;
}

bool codec_read_count(const struct codec *codec, const uint8_t *bytes, uint32_t most,
                      uint32_t *count)
{
    struct numeral number;
    *count = 0;
    if (number_decode(codec, bytes, &number) == FIT_INVALID)
        return false;
    for (size_t i = 0; i < number.count && *count <= most; i++)
        *count = 10 * *count + (uint32_t)(number.digits[i] - '0');
    return *count <= most && (*count == 0 || !number.is_negative);
}
