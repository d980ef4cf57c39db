/* CRC-32C (Castagnoli). Start with 0; pass a result back in to continue it. */
#ifndef BASE_CRC32C_H
#define BASE_CRC32C_H

#include <stddef.h>
#include <stdint.h>

/* Takes the fastest way that the processor has. */
uint32_t crc32c(uint32_t crc, const void *bytes, size_t length);
/* All give the same value. The first is portable. */
enum crc_way { CRC_BY_TABLES, CRC_BY_INSTRUCTION, CRC_BY_VECTORS, CRC_WAYS };

/* For tests. A way that the processor lacks stands for the best below it. */
uint32_t crc32c_by(enum crc_way way, uint32_t crc, const void *bytes, size_t length);

#endif
