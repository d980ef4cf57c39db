#include "table/numeral.h"

#include "base/bytes.h"
#include "base/text.h"

#include <string.h>

size_t numeral_print(const struct numeral *number, int32_t scale, char *to)
{
    const char *digit = number->digits;
    const char *end = digit + number->count;
    char *at = to;
    while (digit < end && *digit == '0')
        digit++;
    bool is_zero = digit == end;
    if (number->is_negative && !is_zero)
        *at++ = '-';
    if (end - digit <= scale || is_zero)
        *at++ = '0';
    while (digit < end && end - digit > scale)
        *at++ = *digit++;
    for (int32_t zeros = scale; zeros < 0 && !is_zero; zeros++)
        *at++ = '0';
    if (scale > 0)
        *at++ = '.';
    for (ptrdiff_t zeros = scale - (end - digit); zeros > 0; zeros--)
        *at++ = '0';
    while (digit < end)
        *at++ = *digit++;
    return (size_t)(at - to);
}

/* A number's text, without the whole part's leading zeros and the fraction's trailing zeros. */
struct parts {
    bool is_negative;
    const char *whole;
    size_t whole_length;
    const char *fraction;
    size_t fraction_length;
};

static inline const char *pass_digits(const char *at, const char *end)
{
    while (at < end && (unsigned)(*at - '0') <= 9)
        at++;
    return at;
}

static inline bool split(const char *at, const char *end, struct parts *parts)
{
    parts->is_negative = at < end && *at == '-';
    at += at < end && (*at == '-' || *at == '+');
    const char *start = at;
    while (at < end && *at == '0')
        at++;
    parts->whole = at;
    at = pass_digits(at, end);
    parts->whole_length = (size_t)(at - parts->whole);
    bool has_point = at < end && *at == '.';
    parts->fraction = at + has_point;
    at = pass_digits(parts->fraction, end);
    parts->fraction_length = (size_t)(at - parts->fraction);
    while (parts->fraction_length > 0 && parts->fraction[parts->fraction_length - 1] == '0')
        parts->fraction_length--;
    return at == end && end - start > has_point;
}

static bool refuse(const char *text, size_t length, struct error *err)
{
    bool has_exponent = memchr(text, 'E', length) != NULL && memchr(text, '+', length) != NULL;
    return fail(
        err, MSG_VALUE_MISFIT, "it is not a decimal number" HINT "%s",
        has_exponent
            ? "a spreadsheet has rounded it: export again, and open the column as text"
            : "write digits, with a sign and a point if need be, and no separators of thousands");
}

bool numeral_parse(const char *text, size_t length, int32_t scale, struct numeral *number,
                   struct error *err)
{
    struct parts parts;
    if (!split(text, text + length, &parts))
        return refuse(text, length, err);
    size_t decimals = scale > 0 ? (size_t)scale : 0;
    if (parts.fraction_length > decimals)
        return fail(err, MSG_VALUE_MISFIT,
                    "it has %zu decimal%s, but the field has %zu" HINT "round it",
                    parts.fraction_length, plural(parts.fraction_length), decimals);
    for (int32_t zeros = scale; zeros < 0 && parts.whole_length > 0; zeros++)
        if (parts.whole[--parts.whole_length] != '0')
            return fail(err, MSG_VALUE_MISFIT,
                        "the field does not store its last %d digits, so they must be zeros",
                        (int)-scale);
    size_t first = 0;
    while (parts.whole_length == 0 && first < parts.fraction_length && parts.fraction[first] == '0')
        first++;
    bool is_zero = parts.whole_length + parts.fraction_length == 0;
    number->count = is_zero ? 0 : parts.whole_length + decimals - first;
    number->is_negative = parts.is_negative && !is_zero;
    if (number->count > MOST_DIGITS)
        return fail(err, MSG_VALUE_MISFIT, "it has more digits than any field");
    char *to = number->digits;
    for (size_t i = 0; i < parts.whole_length; i++)
        *to++ = parts.whole[i];
    for (size_t i = first; i < decimals && !is_zero; i++)
        *to++ = (char)(i < parts.fraction_length ? parts.fraction[i] : '0');
    return true;
}

int numeral_compare_texts(const char *one, size_t one_length, const char *other,
                          size_t other_length)
{
    struct parts a;
    struct parts b;
    (void)split(one, one + one_length, &a);
    (void)split(other, other + other_length, &b);
    int a_sign = a.whole_length + a.fraction_length == 0 ? 0 : a.is_negative ? -1 : 1;
    int b_sign = b.whole_length + b.fraction_length == 0 ? 0 : b.is_negative ? -1 : 1;
    if (a_sign != b_sign)
        return a_sign - b_sign;
    int order = (a.whole_length > b.whole_length) - (a.whole_length < b.whole_length);
    order = order != 0 ? order : memcmp(a.whole, b.whole, a.whole_length);
    order = order != 0
                ? order
                : memcmp(a.fraction, b.fraction, smaller(a.fraction_length, b.fraction_length));
    order = order != 0
                ? order
                : (a.fraction_length > b.fraction_length) - (a.fraction_length < b.fraction_length);
    return a_sign * ((order > 0) - (order < 0));
}
