#include "blocks.h"

enum { TREE_COUNT_SIZE = 2 };

static void measure_node(const struct header *header, const uint8_t *block, struct filling *filling)
{
    const uint64_t room = block_body_size(header->block_size) - TREE_COUNT_SIZE;
    const uint64_t entry = block[BLOCK_KIND] == BLOCK_LEAF
                               ? header->tree.entry_length
                               : (uint64_t)header->tree.key_length + POINTER_SIZE;
    filling->blocks++;
    filling->room += room;
    filling->free += room - smaller(room, get16(block + BLOCK_BODY) * entry);
}

bool block_measure(struct store *store, size_t set, uint64_t number, struct filling *filling,
                   element_handler *handler, void *context, struct error *err)
{
    const struct header *header = &store->sets[set].header;
    const uint8_t *block = pager_read(store->sets[set].pager, number, err);
    if (block == NULL)
        return false;
    const uint8_t kind = block[BLOCK_KIND];
    if (kind == BLOCK_LEAF || kind == BLOCK_BRANCH)
        measure_node(header, block, filling);
    if (kind != BLOCK_DATA && kind != BLOCK_ANCHORED)
        return true;

    filling->blocks++;
    const uint32_t end = header->block_size - BLOCK_CRC_SIZE;
    for (uint32_t at = first_cell_offset(header, kind); at < end; at += cell_size(block + at)) {
        if (!cell_fits_block(block, header->block_size, at)) {
            error_set(err, MSG_BLOCK_LAYOUT, "a cell has an impossible size");
            store_locate(store, set, number * header->block_size + at, err);
            return false;
        }
        const uint32_t size = cell_size(block + at);
        const bool is_free =
            block[at + CELL_CODE] == 0 && (block[at + CELL_FLAGS] & CELL_SEPARATED) == 0;
        filling->room += size;
        filling->free += is_free ? size : 0;
        if (is_free && handler != NULL)
            handler(context, number, size);
    }
    return true;
}
