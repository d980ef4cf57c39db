/* Floating-point fields of 4 or 8 bytes, in IBM's hexadecimal form or in IEEE's. */
#ifndef TABLE_FLOATING_H
#define TABLE_FLOATING_H

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

struct float_form {
    size_t length;
    bool is_hexadecimal;
};

enum { LONGEST_FLOAT_TEXT = 48 };

/*
 * Prints the value with 6 digits for a 4-byte field or 15 for an 8-byte one, and with up to four
 * more if they are needed to read the same bits back. Returns the length, which is 0 for an
 * infinity or a NaN.
 */
size_t float_print(struct float_form form, uint64_t bits, char to[LONGEST_FLOAT_TEXT]);

/* Gives the nearest value. Fails with MSG_VALUE_MISFIT. */
bool float_parse(struct float_form form, const char *text, size_t length, uint64_t *bits,
                 struct error *err);

#endif
