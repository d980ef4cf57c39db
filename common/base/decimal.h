/* Signed whole numbers of up to 31 digits, as packed decimal and binary fields hold them. */
#ifndef BASE_DECIMAL_H
#define BASE_DECIMAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MOST_PACKED_BYTES = 16 };

/* The value is high * 10^16 + low. The parts never differ in sign, and |low| < 10^16. */
struct decimal {
    int64_t high;
    int64_t low;
};

/* False unless all digits and the sign are valid. */
bool decimal_from_packed(const uint8_t *bytes, size_t length, struct decimal *number);

/* Returns false and writes nothing if the number does not fit in `length` bytes. */
bool decimal_to_packed(struct decimal number, uint8_t *bytes, size_t length);

/* Two's complement, big-endian, of up to four bytes. */
struct decimal decimal_from_binary(const uint8_t *bytes, size_t length);
bool decimal_to_binary(struct decimal number, uint8_t *bytes, size_t length);

struct decimal decimal_add(struct decimal one, struct decimal other);
struct decimal decimal_negate(struct decimal number);
int decimal_compare(struct decimal one, struct decimal other);

#endif
