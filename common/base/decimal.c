#include "base/decimal.h"

#include <string.h>

#define LOW_LIMIT INT64_C(10000000000000000)
enum { LOW_DIGITS = 16, SIGN_PLUS = 0xC, SIGN_MINUS = 0xD, SIGN_OTHER_MINUS = 0xB };

bool decimal_from_packed(const uint8_t *bytes, size_t length, struct decimal *number)
{
    *number = (struct decimal){0};
    if (length == 0 || length > MOST_PACKED_BYTES)
        return false;
    size_t digits = 2 * length - 1;
    for (size_t i = 0; i < digits; i++) {
        int digit = i % 2 == 0 ? bytes[i / 2] >> 4 : bytes[i / 2] & 0xF;
        int64_t *part = digits - i > LOW_DIGITS ? &number->high : &number->low;
        if (digit > 9)
            return false;
        *part = *part * 10 + digit;
    }
    int sign = bytes[length - 1] & 0xF;
    if (sign == SIGN_MINUS || sign == SIGN_OTHER_MINUS)
        *number = decimal_negate(*number);
    return sign > 9;
}

bool decimal_to_packed(struct decimal number, uint8_t *bytes, size_t length)
{
    uint8_t packed[MOST_PACKED_BYTES] = {0};
    bool is_negative = number.high < 0 || number.low < 0;
    if (length == 0 || length > MOST_PACKED_BYTES)
        return false;
    number = is_negative ? decimal_negate(number) : number;
    packed[length - 1] = is_negative ? SIGN_MINUS : SIGN_PLUS;
    for (size_t place = 1; place < 2 * length; place++) {
        int64_t *part = place > LOW_DIGITS ? &number.high : &number.low;
        packed[length - 1 - place / 2] |= (uint8_t)(*part % 10 << (place % 2 == 1 ? 4 : 0));
        *part /= 10;
    }
    if (number.high != 0 || number.low != 0)
        return false;
    memcpy(bytes, packed, length);
    return true;
}

struct decimal decimal_from_binary(const uint8_t *bytes, size_t length)
{
    int64_t value = bytes[0] >= 0x80 ? -1 : 0;
    for (size_t i = 0; i < length; i++)
        value = value * 256 + bytes[i];
    return (struct decimal){0, value};
}

bool decimal_to_binary(struct decimal number, uint8_t *bytes, size_t length)
{
    int64_t limit = INT64_C(1) << (8 * length - 1);
    if (number.high != 0 || number.low < -limit || number.low >= limit)
        return false;
    for (size_t i = 0; i < length; i++)
        bytes[i] = (uint8_t)((uint64_t)number.low >> 8 * (length - 1 - i));
    return true;
}

struct decimal decimal_add(struct decimal one, struct decimal other)
{
    int64_t low = one.low + other.low;
    struct decimal sum = {one.high + other.high + low / LOW_LIMIT, low % LOW_LIMIT};
    /* If the parts now differ in sign, move one unit of `high` into `low`. */
    int64_t borrow = sum.high > 0 && sum.low < 0 ? 1 : sum.high < 0 && sum.low > 0 ? -1 : 0;
    return (struct decimal){sum.high - borrow, sum.low + borrow * LOW_LIMIT};
}

struct decimal decimal_negate(struct decimal number)
{
    return (struct decimal){-number.high, -number.low};
}

int decimal_compare(struct decimal one, struct decimal other)
{
    if (one.high != other.high)
        return one.high < other.high ? -1 : 1;
    return (one.low > other.low) - (one.low < other.low);
}
