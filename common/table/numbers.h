/* Packed, zoned and binary fields. Private to the codec. */
#ifndef TABLE_NUMBERS_H
#define TABLE_NUMBERS_H

#include "table/codec_types.h"
#include "table/numeral.h"

enum fit number_decode(const struct codec *codec, const uint8_t *bytes, struct numeral *number);

/* The number has no leading zeros. */
bool number_encode(const struct codec *codec, const struct numeral *number, uint8_t *to,
                   struct error *err);

/* A field of up to eight bytes, in its own byte order. */
uint64_t number_get_bits(const struct codec *codec, const uint8_t *bytes);
void number_put_bits(const struct codec *codec, uint64_t bits, uint8_t *to);

#endif
