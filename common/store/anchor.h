/*
 * An anchor says where a root hangs: its low half is the number of a root anchor point, and in a
 * database of several parts its high half is that of the area or partition. Both count from 0.
 */
#ifndef STORE_ANCHOR_H
#define STORE_ANCHOR_H
#include <stddef.h>
#include <stdint.h>

static inline uint64_t part_anchor(size_t part, uint32_t point)
{
    return (uint64_t)part << 32 | point;
}

static inline size_t anchor_part(uint64_t anchor)
{
    return (size_t)(anchor >> 32);
}

static inline uint32_t anchor_point(uint64_t anchor)
{
    return (uint32_t)anchor;
}

#endif
