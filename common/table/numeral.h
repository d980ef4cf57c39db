/* Exact decimal numbers, as digits, on their way between text and a field. */
#ifndef TABLE_NUMERAL_H
#define TABLE_NUMERAL_H

#include "base/error.h"
#include "schema/item.h"

/* The digits as a field stores them, without a point: 12.5 with a scale of 2 is "1250". */
struct numeral {
    bool is_negative;
    size_t count;
    char digits[MOST_DIGITS + 1];
};

enum { LONGEST_NUMERAL_TEXT = 2 * MOST_DIGITS + 4 };

/* Returns the length of the text, which has no leading zeros and `scale` decimals. */
size_t numeral_print(const struct numeral *number, int32_t scale, char *to);

/*
 * Parses a decimal number into digits without leading zeros. A number that would have to be rounded
 * to fit the scale is refused. Fails with MSG_VALUE_MISFIT.
 */
bool numeral_parse(const char *text, size_t length, int32_t scale, struct numeral *number,
                   struct error *err);

/* Compares two texts of numeral_print's form, of any scales. */
int numeral_compare_texts(const char *one, size_t one_length, const char *other,
                          size_t other_length);

#endif
