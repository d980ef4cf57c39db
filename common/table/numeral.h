/* Exact decimal numbers, as digits, on their way between text and a field. */
#ifndef TABLE_NUMERAL_H
#define TABLE_NUMERAL_H

#include "base/error.h"
#include "schema/item.h"

/* The digits of a field as it stores them: the number times ten to its scale. */
struct numeral {
    bool is_negative;
    size_t count;
    char digits[MOST_DIGITS + 1];
};

enum { LONGEST_NUMERAL_TEXT = 2 * MOST_DIGITS + 4 };

/* Returns the length of the text, which has no leading zeros and `scale` decimals. */
size_t numeral_print(const struct numeral *number, int32_t scale, char *to);

/* The digits have no leading zeros. Nothing is rounded. Fails with MSG_VALUE_MISFIT. */
bool numeral_parse(const char *text, size_t length, int32_t scale, struct numeral *number,
                   struct error *err);

/* Compares two texts of numeral_print's form, of any scales. */
int numeral_compare_texts(const char *one, size_t one_length, const char *other,
                          size_t other_length);

#endif
