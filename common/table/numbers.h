/* Packed, zoned and binary fields, to and from a string of digits. Private to table/. */
#ifndef TABLE_NUMBERS_H
#define TABLE_NUMBERS_H

#include "table/codec_types.h"
#include "table/numeral.h"

enum fit number_decode(const struct codec *codec, const uint8_t *bytes, struct numeral *number);

/* The number must have no leading zeros. Fails with MSG_VALUE_MISFIT if it does not fit. */
bool number_encode(const struct codec *codec, const struct numeral *number, uint8_t *to,
                   struct error *err);

/* These read and write a field of up to eight bytes as an integer, in the field's byte order. */
uint64_t number_get_bits(const struct codec *codec, const uint8_t *bytes);
void number_put_bits(const struct codec *codec, uint64_t bits, uint8_t *to);

#endif
