/* Big-endian integers, the only kind that our files and IBM's hold, and small inline helpers. */
#ifndef BASE_BYTES_H
#define BASE_BYTES_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define KIB ((size_t)1024)
#define MIB (KIB * KIB)

static inline uint16_t get16(const uint8_t *from)
{
    return (uint16_t)(from[0] << 8 | from[1]);
}

static inline uint32_t get32(const uint8_t *from)
{
    return (uint32_t)from[0] << 24 | (uint32_t)from[1] << 16 | (uint32_t)from[2] << 8 | from[3];
}

static inline uint64_t get48(const uint8_t *from)
{
    return (uint64_t)get16(from) << 32 | get32(from + 2);
}

static inline uint64_t get64(const uint8_t *from)
{
    return (uint64_t)get32(from) << 32 | get32(from + 4);
}

/* Each put keeps the low bits of its value. */
static inline void put16(uint8_t *to, uint64_t value)
{
    to[0] = (uint8_t)(value >> 8);
    to[1] = (uint8_t)value;
}

static inline void put32(uint8_t *to, uint64_t value)
{
    put16(to, value >> 16);
    put16(to + 2, value);
}

static inline void put48(uint8_t *to, uint64_t value)
{
    put16(to, value >> 32);
    put32(to + 2, value);
}

static inline void put64(uint8_t *to, uint64_t value)
{
    put32(to, value >> 32);
    put32(to + 4, value);
}

static inline uint64_t smaller(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static inline uint64_t larger(uint64_t a, uint64_t b)
{
    return a > b ? a : b;
}

static inline uint64_t round_up(uint64_t value, uint64_t unit)
{
    return (value + unit - 1) / unit * unit;
}

/*
 * Inline memcmp and memcpy for keys. A key of 8 to 16 bytes is handled as its first and its last
 * eight bytes, which may overlap. That is faster than a call into libc.
 */
static inline int compare_key(const uint8_t *a, const uint8_t *b, size_t length)
{
    if (length < 8 || length > 16)
        return memcmp(a, b, length);
    const size_t at = get64(a) != get64(b) ? 0 : length - 8;
    return (get64(a + at) > get64(b + at)) - (get64(a + at) < get64(b + at));
}

static inline void copy_key(uint8_t *to, const uint8_t *from, size_t length)
{
    if (length < 8 || length > 16) {
        memcpy(to, from, length);
        return;
    }
    memcpy(to + length - 8, from + length - 8, 8);
    memcpy(to, from, 8);
}

/*
 * A one-to-one hash of 64 bits (the finalizer of SplitMix64). It decides where HDAM roots are
 * stored, so it must never change: the roots of existing databases would no longer be found.
 */
static inline uint64_t mix64(uint64_t value)
{
    value = (value ^ value >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    value = (value ^ value >> 27) * UINT64_C(0x94D049BB133111EB);
    return value ^ value >> 31;
}

#endif
