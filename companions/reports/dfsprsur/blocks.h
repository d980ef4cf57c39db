/* The free space in one block. */
#ifndef DFSPRSUR_BLOCKS_H
#define DFSPRSUR_BLOCKS_H

#include "store/hd/store.h"

/* Is called for each free space element. */
typedef void element_handler(void *context, uint64_t block, uint32_t size);

struct block_usage {
    uint64_t room; /* for segments or index entries; 0 in a header or a map */
    uint64_t free;
    uint64_t blocks; /* that can hold segments or index entries */
};

/* Adds the block to `usage`. The handler may be NULL. Fails on damage. */
bool block_measure(struct store *store, size_t set, uint64_t number, struct block_usage *usage,
                   element_handler *handler, void *context, struct error *err);

#endif
