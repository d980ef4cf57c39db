#include "store/block.h"

#include "base/crc32c.h"

#include <assert.h>

static uint32_t checksum(const struct block_format *format, uint64_t number, const uint8_t *block)
{
    uint8_t encoded[8];
    put64(encoded, number);
    return crc32c(crc32c(format->seed, encoded, sizeof encoded), block,
                  format->size - BLOCK_CRC_SIZE);
}

void block_seal(const struct block_format *format, uint64_t number, uint8_t *block)
{
    assert(format->size % BLOCK_UNIT == 0);
    put32(block + format->size - BLOCK_CRC_SIZE, checksum(format, number, block));
}

bool block_is_intact(const struct block_format *format, uint64_t number, const uint8_t *block)
{
    return get32(block + format->size - BLOCK_CRC_SIZE) == checksum(format, number, block);
}
