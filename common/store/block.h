/* What all blocks of a data set have in common: a kind at the start, and a checksum at the end. */
#ifndef STORE_BLOCK_H
#define STORE_BLOCK_H

#include "base/bytes.h"

#include <stdbool.h>

enum {
    BLOCK_UNIT = 512, /* every block size is a multiple */
    LARGEST_BLOCK_SIZE = 65536,
    BLOCK_KIND = 0,
    BLOCK_BODY = 2,
    BLOCK_CRC_SIZE = 4,
    CELL_HEADER_SIZE = 4, /* and so the least size of a cell, a piece of a data block */
    CELL_ALIGNMENT = 2,
    POINTER_SIZE = 6, /* a byte offset in a data set; 0 is none */
};

/* Block 0, the header, starts with the magic instead. */
enum block_kind {
    BLOCK_DESCRIPTION = 1, /* the rest of the header */
    BLOCK_SPACE_MAP,
    BLOCK_DATA,
    BLOCK_ANCHORED, /* a data block that starts with root anchor points */
    BLOCK_LEAF,
    BLOCK_BRANCH,
    BLOCK_ERROR_LIST, /* the rest are a DEDB area's */
    BLOCK_OVERFLOW_MAP,
    BLOCK_SEQUENTIAL,
};

/* How the blocks of one data set are checksummed. */
struct block_format {
    uint32_t size;
    uint32_t seed; /* stands for the data set's identity */
};

static inline uint32_t block_body_size(uint32_t block_size)
{
    return block_size - BLOCK_BODY - BLOCK_CRC_SIZE;
}

void block_seal(const struct block_format *format, uint64_t number, uint8_t *block);
bool block_is_intact(const struct block_format *format, uint64_t number, const uint8_t *block);

#endif
