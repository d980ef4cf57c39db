/* The one conversion between a field's bytes and its text. */
#ifndef TABLE_CODEC_H
#define TABLE_CODEC_H

#include "table/codec_types.h"

struct decoded {
    size_t length;
    bool is_special; /* it has a character of CHARACTER_SPECIAL */
};

/* The most bytes that codec_decode or codec_put_literal writes for this field. */
size_t codec_text_size(const struct codec *codec);

enum fit codec_decode(const struct codec *codec, const uint8_t *bytes, char *to,
                      struct decoded *decoded);

/* Writes X'..', which stands for any bytes in a field of any type. Returns its length. */
size_t codec_put_literal(const uint8_t *bytes, size_t length, char *to);

/* Whether a text is the X'..' of a whole field. */
bool codec_is_literal(const struct codec *codec, const char *text, size_t length);

/*
 * Fills the whole field from a text. `used` is set to the field's length without the blanks that
 * pad a text field. Fails with MSG_VALUE_MISFIT.
 */
bool codec_encode(const struct codec *codec, const char *text, size_t length, uint8_t *to,
                  size_t *used, struct error *err);

/*
 * If the valid packed or zoned number in `old` has the sign F, and the one in `bytes` has the sign
 * C, changes that to F. An edit of a number thus keeps the form that the application wrote.
 */
void codec_keep_sign(const struct codec *codec, const uint8_t *old, uint8_t *bytes);

/* False unless the field holds a whole number from 0 to `most`. */
bool codec_read_count(const struct codec *codec, const uint8_t *bytes, uint32_t most,
                      uint32_t *count);

static inline bool codec_is_number(const struct codec *codec)
{
    return codec->type.kind != VALUE_TEXT && codec->type.kind != VALUE_BYTES;
}

#endif
