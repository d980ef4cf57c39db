/*
 * Where a data set's blocks lie. After the header come two regions: HDAM's root addressable area,
 * which other data sets lack, and the rest, which grows. In each region, a space map leads every
 * group of blocks, with one byte for each that tells the size of its largest free cell.
 */
#ifndef STORE_SPACE_H
#define STORE_SPACE_H

#include "store/dedb/area.h"
#include "store/header.h"

struct region {
    uint64_t first;      /* its first space map */
    uint32_t group_size; /* blocks that one map describes */
};

struct geometry {
    struct region anchored;
    struct region open;
};

struct geometry geometry_of(const struct header *header);

/* The number of the block at an index, which counts from 0 and leaves the maps out. */
static inline uint64_t region_block(const struct region *region, uint64_t index)
{
    return region->first + index + index / region->group_size + 1;
}

/* The space map that describes a block, or that is the block. */
static inline uint64_t geometry_map_of(const struct geometry *geometry, uint64_t block)
{
    const struct region *region =
        block < geometry->open.first ? &geometry->anchored : &geometry->open;
    return block - (block - region->first) % (region->group_size + 1);
}

/* A map's byte: 256ths of the block, rounded down. */
static inline uint8_t space_class(uint32_t block_size, uint32_t free_bytes)
{
    return (uint8_t)(free_bytes * 256 / block_size);
}

/* The address of a root anchor point; they count from 0 across the area. */
static inline uint64_t anchor_address(const struct header *header, const struct geometry *geometry,
                                      uint64_t anchor)
{
    if (is_area(header))
        return area_anchor_block(&header->area, anchor_point(anchor)) * header->block_size +
               BLOCK_BODY;
    anchor = anchor_point(anchor);
    uint64_t block = region_block(&geometry->anchored, anchor / header->anchors_per_block);
    return block * header->block_size + BLOCK_BODY +
           anchor % header->anchors_per_block * POINTER_SIZE;
}

#endif
