#include "blocks.h"

#include "store/hd/cell_scan.h"

enum { TREE_COUNT_SIZE = 2 };

static void measure_node(const struct header *header, const uint8_t *block,
                         struct block_usage *usage)
{
    const uint64_t room = block_body_size(header->block_size) - TREE_COUNT_SIZE;
    const uint64_t entry = block[BLOCK_KIND] == BLOCK_LEAF
                               ? header->tree.entry_length
                               : (uint64_t)header->tree.key_length + POINTER_SIZE;
    usage->blocks++;
    usage->room += room;
    usage->free += room - smaller(room, get16(block + BLOCK_BODY) * entry);
}

bool block_measure(struct store *store, size_t set, uint64_t number, struct block_usage *usage,
                   element_handler *handler, void *context, struct error *err)
{
    const struct header *header = store_set_header(store, set);
    const uint8_t *block = store_read_block(store, set, number, err);
    if (block == NULL)
        return false;
    const uint8_t kind = block[BLOCK_KIND];
    if (kind == BLOCK_LEAF || kind == BLOCK_BRANCH)
        measure_node(header, block, usage);
    if (!block_has_cells(block))
        return true;

    usage->blocks++;
    struct cell_scan scan = cell_scan_start(NULL, header, block);
    for (struct found_cell cell; cell_scan_next(&scan, &cell);) {
        usage->room += cell.size;
        usage->free += cell.kind == CELL_IS_FREE ? cell.size : 0;
        if (cell.kind == CELL_IS_FREE && handler != NULL)
            handler(context, number, cell.size);
    }
    if (cell_scan_is_complete(&scan))
        return true;
    error_set(err, MSG_BLOCK_LAYOUT, "a cell has an impossible size");
    store_locate(store, set, number * header->block_size + scan.offset, err);
    return false;
}
