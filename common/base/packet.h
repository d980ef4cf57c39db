/* Builds and takes apart a sequence of big-endian fields, for headers and other small records. */
#ifndef BASE_PACKET_H
#define BASE_PACKET_H

#include "base/buffer.h"
#include "base/format.h"

/* `size` is 1 to 8 bytes. */
void pack_number(struct buffer *packet, size_t size, uint64_t number);
/* Padded with zeros to `size`, or cut. */
void pack_name(struct buffer *packet, size_t size, const char *name);

/* Reading past the end gives zeros and sets `overran`, so a reader checks once. */
struct unpacker {
    const uint8_t *next;
    size_t left;
    bool overran;
};

uint64_t unpack_number(struct unpacker *from, size_t size);
void unpack_bytes(struct unpacker *from, void *to, size_t size);
/* `name` has room for `size` characters and a terminator. */
void unpack_name(struct unpacker *from, size_t size, char *name);

/* Returns a NUL-terminated string that points into the packet, or "" after an overrun. */
const char *unpack_text(struct unpacker *from);

/* A sealed packet is a whole file: a format's stamp, the fields, and a CRC-32C of both. */
void packet_begin(struct buffer *packet, const struct format *format);
/* Like packet_begin, but sets the given feature flags in the stamp. */
void packet_begin_with(struct buffer *packet, const struct format *format, uint32_t features);
void packet_seal(struct buffer *packet);
/* Whether the packet ends with the CRC of all that comes before. */
bool packet_is_whole(const struct buffer *packet);
/* Checks the stamp and the CRC, and sets `fields` to what lies between. */
bool packet_open(const struct buffer *packet, const struct format *format, const char *label,
                 struct unpacker *fields, struct error *err);

#endif
