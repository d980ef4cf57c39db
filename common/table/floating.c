/*
 * IBM's hexadecimal floating point has a sign bit, a 7-bit exponent of 16 with a bias of 64, and a
 * fraction of 24 or 56 bits with no hidden bit. 56 bits do not fit in a double, so values pass
 * through long double.
 */
#include "table/floating.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { EXPONENT_BIAS = 64, LARGEST_EXPONENT = 127, LONGEST_INPUT = 128 };

static unsigned fraction_bits(struct float_form form)
{
    return (unsigned)form.length * 8 - 8;
}

static long double value_of(struct float_form form, uint64_t bits)
{
    if (form.is_hexadecimal) {
        unsigned width = fraction_bits(form);
        int exponent = (int)(bits >> width & LARGEST_EXPONENT) - EXPONENT_BIAS;
        long double size =
            ldexpl((long double)(bits & ((UINT64_C(1) << width) - 1)), 4 * exponent - (int)width);
        return (bits >> (width + 7) & 1) != 0 ? -size : size;
    }
    uint32_t narrow = (uint32_t)bits;
    float single = 0;
    double wide = 0;
    memcpy(&single, &narrow, sizeof single);
    memcpy(&wide, &bits, sizeof wide);
    return form.length == 4 ? single : wide;
}

static bool to_hexadecimal(struct float_form form, long double value, uint64_t *bits)
{
    unsigned width = fraction_bits(form);
    int binary = 0;
    long double size = value < 0 ? -value : value;
    (void)frexpl(size, &binary);
    int exponent = binary > 0 ? (binary + 3) / 4 : binary / 4;
    exponent = exponent < -EXPONENT_BIAS ? -EXPONENT_BIAS : exponent;
    uint64_t fraction = (uint64_t)(ldexpl(size, (int)width - 4 * exponent) + 0.5L);
    if (fraction >> width != 0) {
        fraction >>= 4;
        exponent++;
    }
    *bits = fraction == 0
                ? 0
                : ((uint64_t)(value < 0) << 7 | (uint64_t)(exponent + EXPONENT_BIAS)) << width |
                      fraction;
    return exponent + EXPONENT_BIAS <= LARGEST_EXPONENT;
}

/* The text must be a terminated, well-formed number. Returns false if it is out of range. */
static bool convert(struct float_form form, const char *text, uint64_t *bits)
{
    if (form.is_hexadecimal) {
        long double value = strtold(text, NULL);
        return isfinite(value) && to_hexadecimal(form, value, bits);
    }
    float single = strtof(text, NULL);
    double wide = strtod(text, NULL);
    uint32_t narrow = 0;
    memcpy(&narrow, &single, sizeof narrow);
    memcpy(bits, &wide, sizeof *bits);
    *bits = form.length == 4 ? narrow : *bits;
    return form.length == 4 ? isfinite(single) : isfinite(wide);
}

size_t float_print(struct float_form form, uint64_t bits, char to[LONGEST_FLOAT_TEXT])
{
    long double value = value_of(form, bits);
    int length = 0;
    uint64_t again = ~bits;
    if (!isfinite(value))
        return 0;
    for (int digits = form.length == 4 ? 6 : 15, most = digits + 4; digits <= most && again != bits;
         digits++) {
        length = snprintf(to, LONGEST_FLOAT_TEXT, "%.*Lg", digits, value);
        (void)convert(form, to, &again);
    }
    return (size_t)length;
}

bool float_parse(struct float_form form, const char *text, size_t length, uint64_t *bits,
                 struct error *err)
{
    char copy[LONGEST_INPUT] = "";
    char *end = copy;
    memcpy(copy, text, length < sizeof copy ? length : 0);
    if (strspn(copy, "0123456789+-.eE") == length)
        (void)strtod(copy, &end);
    if (length == 0 || end != copy + length)
        return fail(err, MSG_VALUE_MISFIT, "it is not a number" HINT "write it as 12.5 or 1.25e1");
    return convert(form, copy, bits) ||
           fail(err, MSG_VALUE_MISFIT, "it is too large for a floating-point field of %zu bytes",
                form.length);
}
