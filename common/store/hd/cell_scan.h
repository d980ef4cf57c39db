/*
 * Goes through the cells of one block in physical order, without following any pointer: for those
 * who check a data set, measure it, or salvage from it.
 */
#ifndef STORE_HD_CELL_SCAN_H
#define STORE_HD_CELL_SCAN_H
#include "store/hd/layout.h"
#include "store/header.h"

enum cell_kind {
    CELL_IS_FREE,
    CELL_IS_SEGMENT,
    CELL_IS_SEPARATED_DATA, /* of a segment that has outgrown its own cell */
    CELL_IS_IMPOSSIBLE,     /* of a sound size, but nothing that the data set can hold */
};

struct found_cell {
    enum cell_kind kind;
    uint8_t code;
    bool is_separated; /* a segment whose data is elsewhere */
    uint32_t offset;   /* in the block */
    uint32_t size;
    const uint8_t *key; /* of a segment that is not separated, if there is a layout; else NULL */
};

struct cell_scan {
    const struct layout *layout;
    const struct header *header;
    const uint8_t *block;
    uint32_t offset; /* of the next cell */
};

static inline bool block_has_cells(const uint8_t *block)
{
    return block[BLOCK_KIND] == BLOCK_DATA || block[BLOCK_KIND] == BLOCK_ANCHORED;
}

/* The block has cells. Without a layout, any cell that has a segment code passes for a segment. */
struct cell_scan cell_scan_start(const struct layout *layout, const struct header *header,
                                 const uint8_t *block);

/* False at the end of the block, or where no cell of a possible size starts. */
bool cell_scan_next(struct cell_scan *scan, struct found_cell *cell);

struct cell_counts {
    uint32_t segments;
    uint32_t separated_segments;
    uint32_t separated_data;
    uint32_t impossible;
    uint32_t free_bytes;
    uint32_t largest_free;
    uint64_t address_sum; /* of a hash of each segment's address */
};

/* Takes the scan to its end, without a call for each cell. `start` is the block's address. */
struct cell_counts cell_scan_count(struct cell_scan *scan, uint64_t start);

/* Once a scan has ended: whether that was at the end of the block. */
static inline bool cell_scan_is_complete(const struct cell_scan *scan)
{
    return scan->offset >= scan->header->block_size - BLOCK_CRC_SIZE;
}

/* The root that one of the block's anchor points leads to, or 0. They count from 0. */
uint64_t block_anchored_root(const uint8_t *block, size_t anchor);

#endif
