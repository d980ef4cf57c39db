/*
 * IMS's geometry of a DEDB area, whose blocks are called control intervals (CIs).
 *
 * After two control CIs come the units of work (UOWs), each of base CIs, which have one anchor
 * point each, and of dependent overflow. Then come independent overflow, which is lent to the units
 * a CI at a time; a spare unit; and the SDEP part (store/dedb/sdep.h). An area's size is fixed when
 * it is formatted.
 *
 * All direct segments of a record lie in its root's unit, or in independent overflow that this unit
 * owns. That is what lets one unit be reorganized by itself.
 */
#ifndef STORE_DEDB_AREA_H
#define STORE_DEDB_AREA_H

#include "base/bytes.h"
#include "store/anchor.h"
#include "store/header.h"

enum { AREA_ERROR_BLOCK = 1, AREA_CONTROL_BLOCKS = 2, OVERFLOW_GROUP = 120 };

/* An entry of the map that leads each group of independent overflow CIs. Zeros mean free. */
enum {
    OVERFLOW_OWNER = 0 /* one more than its unit */,
    OVERFLOW_USED = 2 /* the body less its largest free cell */,
    OVERFLOW_ENTRY_SIZE = 4
};

/* An RBA has four bytes in commands and in the POS call. */
#define LARGEST_AREA (UINT64_C(1) << 32)

static inline bool is_area(const struct header *header)
{
    return header->area.unit_size != 0;
}

static inline uint32_t area_base_size(const struct area_header *area)
{
    return (uint32_t)area->unit_size - area->unit_overflow;
}

/* Of the root addressable part. */
static inline uint32_t area_unit_count(const struct area_header *area)
{
    return (uint32_t)area->units - area->overflow_units;
}

static inline uint32_t area_anchor_count(const struct area_header *area)
{
    return area_unit_count(area) * area_base_size(area);
}

static inline uint64_t area_unit_start(const struct area_header *area, uint64_t unit)
{
    return AREA_CONTROL_BLOCKS + unit * area->unit_size;
}

static inline uint64_t area_anchor_block(const struct area_header *area, uint32_t point)
{
    return area_unit_start(area, point / area_base_size(area)) + point % area_base_size(area);
}

static inline uint64_t area_overflow_start(const struct area_header *area)
{
    return area_unit_start(area, area_unit_count(area));
}

/* IMS's reorganization UOW. Here it holds the description. */
static inline uint64_t area_spare_start(const struct area_header *area)
{
    return area_unit_start(area, area->units);
}

static inline uint64_t area_sequential_start(const struct area_header *area)
{
    return area_spare_start(area) + area->unit_size;
}

static inline bool area_is_overflow(const struct area_header *area, uint64_t block)
{
    return block >= area_overflow_start(area) && block < area_spare_start(area);
}

/* The map that describes a CI of independent overflow, or that is the CI. */
static inline uint64_t area_map_of(const struct area_header *area, uint64_t block)
{
    return block - (block - area_overflow_start(area)) % (OVERFLOW_GROUP + 1);
}

/* The offset of that CI's entry in its map. */
static inline size_t area_entry_of(const struct area_header *area, uint64_t block)
{
    return BLOCK_BODY + (size_t)(block - area_map_of(area, block) - 1) * OVERFLOW_ENTRY_SIZE;
}

/* The kind that a CI other than the first must have. */
enum block_kind area_kind_of(const struct area_header *area, uint64_t block);

/* Whether the geometry and the SDEP positions fit the data set. */
bool area_is_plausible(const struct header *header);

/* Makes a zeroed CI of a kind that holds direct segments an empty one. */
void area_clear_block(const struct header *header, enum block_kind kind, uint8_t *block);

#endif
