/* CRC-32C (Castagnoli). Start with 0; pass a result back in to continue it. */
#ifndef BASE_CRC32C_H
#define BASE_CRC32C_H

#include <stddef.h>
#include <stdint.h>

/* Uses the fastest implementation that the processor supports. */
uint32_t crc32c(uint32_t crc, const void *bytes, size_t length);
/* The implementations, from the portable one to the fastest. All give the same value. */
enum crc_way { CRC_BY_TABLES, CRC_BY_INSTRUCTION, CRC_BY_VECTORS, CRC_WAYS };

/* For tests. If the processor lacks `way`, the fastest one before it in the list is used. */
uint32_t crc32c_by(enum crc_way way, uint32_t crc, const void *bytes, size_t length);

#endif
