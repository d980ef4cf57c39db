/*
 * The body of a data block is tiled with cells, each a segment or free space. A cell starts with a
 * segment code (0 if it is free), a flag byte and its size, so a block can be read without its DBD.
 *
 * Private to store/.
 */
#ifndef STORE_CELL_H
#define STORE_CELL_H

#include "store/block.h"

enum { CELL_CODE = 0, CELL_FLAGS = 1, CELL_SIZE = 2 };

/* The flag byte is IMS's delete byte, apart from two bits that say how the data is stored. */
enum {
    CELL_SEPARATED = 0x08,
    CELL_COMPRESSED = 0x10,
    CELL_STORAGE_FLAGS = CELL_SEPARATED | CELL_COMPRESSED
};

/*
 * Data that has outgrown its cell is in one of its own, with code 0 and CELL_SEPARATED. The
 * segment's cell has the same flag, and a pointer in place of the data.
 */
enum { SEPARATED_OWNER = CELL_HEADER_SIZE, SEPARATED_DATA = SEPARATED_OWNER + POINTER_SIZE };

static inline uint32_t cell_size(const uint8_t *cell)
{
    return get16(cell + CELL_SIZE);
}

static inline void cell_put_header(uint8_t *cell, uint8_t code, uint8_t flags, uint32_t size)
{
    cell[CELL_CODE] = code;
    cell[CELL_FLAGS] = flags;
    put16(cell + CELL_SIZE, size);
}

/* Whether a cell at this offset of a block has a possible size. */
static inline bool cell_fits_block(const uint8_t *block, uint32_t block_size, uint32_t offset)
{
    uint32_t end = block_size - BLOCK_CRC_SIZE;
    if (offset % CELL_ALIGNMENT != 0 || offset + CELL_HEADER_SIZE > end)
        return false;
    uint32_t size = cell_size(block + offset);
    return size >= CELL_HEADER_SIZE && size % CELL_ALIGNMENT == 0 && offset + size <= end;
}

#endif
