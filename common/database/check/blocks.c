/* The first pass: each block by itself, in physical order. */
#include "database/check/passes.h"
#include "store/hd/cell_scan.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

bool check_cells(struct check *check, size_t set, uint64_t number, const uint8_t *block,
                 uint32_t *largest_free)
{
    const struct store *store = &check->database->store;
    const struct header *header = store_set_header(store, set);
    const uint64_t start = number * header->block_size;
    struct set_census *census = &check->stored[set];
    struct cell_scan scan = cell_scan_start(&store->layout, header, block);
    const struct cell_counts counts = cell_scan_count(&scan, start);
    census->segments += counts.segments;
    census->separated_segments += counts.separated_segments;
    census->separated_data += counts.separated_data;
    census->free_bytes += counts.free_bytes;
    census->address_sum += counts.address_sum;
    *largest_free = counts.largest_free;

    struct cell_scan again = cell_scan_start(&store->layout, header, block);
    for (struct found_cell cell; counts.impossible > 0 && cell_scan_next(&again, &cell);)
        if (cell.kind == CELL_IS_IMPOSSIBLE)
            check_finding(check, set, start + cell.offset, MSG_BLOCK_LAYOUT,
                          "a segment with code %d and a size of %" PRIu32
                          " cannot be in this data set",
                          cell.code, cell.size);
    if (!cell_scan_is_complete(&scan))
        check_finding(check, set, start + scan.offset, MSG_BLOCK_LAYOUT,
                      "neither a segment nor free space starts here, so the rest of the block "
                      "is unaccounted for");
    return cell_scan_is_complete(&scan);
}

static bool has_possible_kind(const struct block_scan *scan, uint64_t number, uint8_t kind)
{
    const struct data_set *set = scan->data_set;
    if (number == geometry_map_of(&set->geometry, number))
        return kind == BLOCK_SPACE_MAP;
    if (number < set->geometry.open.first)
        return kind == BLOCK_ANCHORED;
    return kind == BLOCK_DATA ||
           (set->header.tree.key_length > 0 && (kind == BLOCK_LEAF || kind == BLOCK_BRANCH));
}

static void scan_block(struct block_scan *scan, uint64_t number, const uint8_t *block)
{
    uint32_t block_size = scan->data_set->header.block_size;
    uint8_t kind = block[BLOCK_KIND];
    uint32_t largest_free = 0;
    if (!has_possible_kind(scan, number, kind)) {
        check_finding(scan->check, scan->set, number * block_size, MSG_BLOCK_LAYOUT,
                      "a block of kind %d cannot be in this place", kind);
        return;
    }
    if (kind == BLOCK_SPACE_MAP) {
        scan->map = number;
        memcpy(scan->classes, block + BLOCK_BODY, block_body_size(block_size));
        return;
    }
    if (kind == BLOCK_LEAF || kind == BLOCK_BRANCH)
        scan->check->stored[scan->set].tree_nodes++;
    else if (!check_cells(scan->check, scan->set, number, block, &largest_free))
        return;
    if (scan->map != geometry_map_of(&scan->data_set->geometry, number))
        return;
    uint8_t mapped = scan->classes[number - scan->map - 1];
    if (mapped != space_class(block_size, largest_free))
        check_finding(scan->check, scan->set, number * block_size, MSG_FREE_SPACE,
                      "the largest free space has %" PRIu32
                      " bytes, but the space map in block %" PRIu64 " says %" PRIu32,
                      largest_free, scan->map, mapped * block_size / 256);
}

bool check_mapped_block(struct block_scan *scan, uint64_t number, const uint8_t *block,
                        struct error *err)
{
    (void)err;
    scan_block(scan, number, block);
    return true;
}

bool block_scan_open(struct block_scan *scan, struct check *check, size_t set, struct error *err)
{
    struct data_set *data_set = store_data_set(&check->database->store, set);
    *scan = (struct block_scan){check,    set,
                                data_set, allocate(data_set->header.block_size, err),
                                0,        data_set->geometry.anchored.first};
    return scan->classes != NULL;
}

bool block_scan_reach(struct block_scan *scan, uint64_t end, struct error *err)
{
    struct check *check = scan->check;
    const struct header *header = &scan->data_set->header;
    bool ok = true;
    for (; ok && scan->next < smaller(end, header->block_count); scan->next++) {
        const uint8_t *block = pager_read(scan->data_set->pager, scan->next, err);
        ok = block != NULL || is_damage(err);
        if (block != NULL) {
            ok = check_operations_of(check)->check_block(scan, scan->next, block, err);
        } else if (ok) {
            check->stored[scan->set].damaged_blocks++;
            check_report(check, err);
        }
        if (scan->next % PROGRESS_INTERVAL == 0)
            sink_progress(check->database->env->sink, "checking blocks", scan->next,
                          header->block_count);
    }
    return ok;
}

bool block_scan_finish(struct block_scan *scan, struct error *err)
{
    const struct check_operations *operations = check_operations_of(scan->check);
    return block_scan_reach(scan, UINT64_MAX, err) &&
           (operations->after_blocks == NULL || operations->after_blocks(scan->check, err));
}

bool check_blocks(struct check *check, size_t set, struct error *err)
{
    struct block_scan scan;
    bool ok = block_scan_open(&scan, check, set, err) && block_scan_finish(&scan, err);
    free(scan.classes);
    return ok;
}
