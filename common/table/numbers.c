#include "table/numbers.h"

#include "base/text.h"

#include <assert.h>
#include <inttypes.h>
#include <string.h>

enum {
    SIGN_PLUS = 0xC,
    SIGN_MINUS = 0xD,
    SIGN_NONE = 0xF,
    ASCII_ZONE = 0x3,
    ASCII_MINUS_ZONE = 0x7
};

static inline unsigned preferred_sign(const struct value_type *type, bool is_negative)
{
    return is_negative ? SIGN_MINUS : type->is_signed ? SIGN_PLUS : SIGN_NONE;
}

/*
 * Sets the number's sign from the sign's half byte, and says whether encoding would give that half
 * byte back. A negative zero is noncanonical, because it is printed as plain zero.
 */
static inline enum fit check_sign(const struct value_type *type, unsigned sign, bool is_zero,
                                  struct numeral *number)
{
    number->is_negative = sign == SIGN_MINUS || sign == 0xB;
    if (sign < 0xA || (number->is_negative && !type->is_signed))
        return FIT_INVALID;
    return sign == preferred_sign(type, number->is_negative && !is_zero) ? FIT_EXACT
                                                                         : FIT_NONCANONICAL;
}

static inline enum fit decode_packed(const struct value_type *type, const uint8_t *bytes,
                                     struct numeral *number)
{
    size_t last = type->length - 1;
    size_t first = 0;
    unsigned excess = 0;
    char *to = number->digits;
    while (first < last && bytes[first] == 0)
        first++;
    for (size_t i = first; i <= last; i++) {
        unsigned high = bytes[i] >> 4;
        unsigned low = i < last ? bytes[i] & 0xFU : 0;
        /* Adding 6 carries a half byte past 0xF exactly if it is not a decimal digit. */
        excess |= (high + 6) | (low + 6);
        *to++ = (char)('0' + high);
        *to++ = (char)('0' + low);
    }
    number->count = 2 * (last - first) + 1;
    bool starts_with_zero = number->digits[0] == '0';
    if (excess > 0xF || number->count - starts_with_zero > type->digits)
        return FIT_INVALID;
    return check_sign(type, bytes[last] & 0xFU, number->count == 1 && starts_with_zero, number);
}

/*
 * Translates the byte that holds the sign of an ASCII zoned number into its EBCDIC form, or into 0
 * if it is invalid. GnuCOBOL marks a negative number with the zone 7. The letters that a text
 * transfer makes of EBCDIC's signed digits are accepted too, as noncanonical.
 */
static uint8_t overpunch_in_ebcdic(const struct value_type *type, uint8_t byte,
                                   bool *is_noncanonical)
{
    static const char letters[] = "{ABCDEFGHI}JKLMNOPQR";
    const char *letter = byte != 0 ? strchr(letters, byte) : NULL;
    *is_noncanonical = letter != NULL;
    if (letter != NULL)
        return (uint8_t)((letter - letters < 10 ? SIGN_PLUS : SIGN_MINUS) << 4 |
                         (letter - letters) % 10);
    if (byte >> 4 != ASCII_ZONE && byte >> 4 != ASCII_MINUS_ZONE)
        return 0;
    return (uint8_t)(preferred_sign(type, byte >> 4 == ASCII_MINUS_ZONE) << 4 | (byte & 0xFU));
}

static inline enum fit decode_zoned(const struct codec *codec, const uint8_t *bytes,
                                    struct numeral *number)
{
    const struct value_type *type = &codec->type;
    const size_t sign_at = type->sign_leads ? 0 : type->length - 1;
    const unsigned zero = codec->charset->is_ebcdic ? 0xF0 : '0';
    uint8_t sign = bytes[sign_at];
    bool is_noncanonical = false;
    bool is_valid = true;
    unsigned any = 0;
    if (type->sign_is_separate)
        sign = sign == codec->charset->from_latin['+']   ? SIGN_PLUS << 4
               : sign == codec->charset->from_latin['-'] ? SIGN_MINUS << 4
                                                         : 0;
    else if (!codec->charset->is_ebcdic)
        sign = overpunch_in_ebcdic(type, sign, &is_noncanonical);
    number->count = 0;
    for (size_t i = 0; i < type->length; i++) {
        unsigned digit = i == sign_at ? sign & 0xFU : bytes[i] - zero;
        is_valid &= digit <= 9;
        any |= digit;
        number->digits[number->count] = (char)('0' + digit);
        number->count += any != 0 && !(i == sign_at && type->sign_is_separate);
    }
    enum fit fit = is_valid && number->count <= type->digits
                       ? check_sign(type, sign >> 4, any == 0, number)
                       : FIT_INVALID;
    return fit == FIT_EXACT && is_noncanonical ? FIT_NONCANONICAL : fit;
}

static inline bool is_reversed(const struct codec *codec)
{
    return codec->type.is_native && codec->machine == MACHINE_X86;
}

uint64_t number_get_bits(const struct codec *codec, const uint8_t *bytes)
{
    uint64_t bits = 0;
    for (size_t i = 0, length = codec->type.length; i < length; i++)
        bits = bits << 8 | bytes[is_reversed(codec) ? length - 1 - i : i];
    return bits;
}

void number_put_bits(const struct codec *codec, uint64_t bits, uint8_t *to)
{
    for (size_t i = 0, length = codec->type.length; i < length; i++, bits >>= 8)
        to[is_reversed(codec) ? i : length - 1 - i] = (uint8_t)bits;
}

static inline uint64_t all_bits(const struct value_type *type)
{
    return type->length < 8 ? (UINT64_C(1) << 8 * type->length) - 1 : UINT64_MAX;
}

static inline void decode_integer(const struct codec *codec, const uint8_t *bytes,
                                  struct numeral *number)
{
    uint64_t size = number_get_bits(codec, bytes);
    number->is_negative = codec->type.is_signed && size > all_bits(&codec->type) / 2;
    size = number->is_negative ? -size & all_bits(&codec->type) : size;
    number->count = text_put_number(number->digits, size);
}

enum fit number_decode(const struct codec *codec, const uint8_t *bytes, struct numeral *number)
{
    assert(codec->type.kind == VALUE_INTEGER || codec->type.kind == VALUE_PACKED ||
           codec->type.kind == VALUE_ZONED);
    if (codec->type.kind != VALUE_INTEGER)
        return codec->type.kind == VALUE_PACKED ? decode_packed(&codec->type, bytes, number)
                                                : decode_zoned(codec, bytes, number);
    decode_integer(codec, bytes, number);
    return FIT_EXACT;
}

static inline void encode_packed(const struct value_type *type, const struct numeral *number,
                                 uint8_t *to)
{
    size_t left = number->count;
    unsigned low = preferred_sign(type, number->is_negative);
    for (size_t i = type->length; i-- > 0;) {
        unsigned high = left > 0 ? (unsigned)number->digits[--left] & 0xFU : 0;
        to[i] = (uint8_t)(high << 4 | low);
        low = left > 0 ? (unsigned)number->digits[--left] & 0xFU : 0;
    }
}

static inline void encode_zoned(const struct codec *codec, const struct numeral *number,
                                uint8_t *to)
{
    const struct value_type *type = &codec->type;
    const bool is_ebcdic = codec->charset->is_ebcdic;
    uint8_t *sign = type->sign_leads ? to : to + type->length - 1;
    uint8_t *first = to + (type->sign_is_separate && type->sign_leads);
    size_t left = number->count;
    for (size_t i = type->length - type->sign_is_separate; i-- > 0;)
        first[i] =
            (uint8_t)((is_ebcdic ? 0xF0 : '0') | (left > 0 ? number->digits[--left] & 0xF : 0));
    unsigned zone = is_ebcdic             ? preferred_sign(type, number->is_negative)
                    : number->is_negative ? ASCII_MINUS_ZONE
                                          : ASCII_ZONE;
    *sign = (uint8_t)(type->sign_is_separate
                          ? codec->charset->from_latin[number->is_negative ? '-' : '+']
                          : zone << 4 | (*sign & 0xFU));
}

/* As under TRUNC(BIN), a binary field takes whatever its bytes can hold. */
static inline bool encode_integer(const struct codec *codec, const struct numeral *number,
                                  uint8_t *to, struct error *err)
{
    const struct value_type *type = &codec->type;
    uint64_t most = type->is_signed ? all_bits(type) / 2 + number->is_negative : all_bits(type);
    uint64_t size = 0;
    bool overflows = false;
    for (size_t i = 0; i < number->count; i++)
        overflows |= __builtin_mul_overflow(size, 10U, &size) ||
                     __builtin_add_overflow(size, (unsigned)(number->digits[i] - '0'), &size);
    number_put_bits(codec, number->is_negative ? -size : size, to);
    return (!overflows && size <= most) ||
           fail(err, MSG_VALUE_MISFIT, "it is too large for a binary field of %" PRIu32 " byte%s",
                type->length, plural(type->length));
}

bool number_encode(const struct codec *codec, const struct numeral *number, uint8_t *to,
                   struct error *err)
{
    const struct value_type *type = &codec->type;
    if (number->is_negative && !type->is_signed)
        return fail(err, MSG_VALUE_MISFIT, "it is negative, but the field has no sign");
    if (type->kind == VALUE_INTEGER)
        return encode_integer(codec, number, to, err);
    if (number->count > type->digits)
        return fail(err, MSG_VALUE_MISFIT, "it takes %zu digits, but the field has %" PRIu32 "%s",
                    number->count, type->digits, type->scale > 0 ? ", with its decimals" : "");
    if (type->kind == VALUE_PACKED)
        encode_packed(type, number, to);
    else
        encode_zoned(codec, number, to);
    return true;
}
