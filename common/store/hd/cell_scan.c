#include "store/hd/cell_scan.h"

#include "store/hd/codec.h"
#include "store/space.h"

struct cell_scan cell_scan_start(const struct layout *layout, const struct header *header,
                                 const uint8_t *block)
{
    return (struct cell_scan){layout, header, block, first_cell_offset(header, block[BLOCK_KIND])};
}

ALWAYS_INLINE bool is_possible_segment(const struct cell_scan *scan, const uint8_t *bytes,
                                       struct found_cell *cell)
{
    const struct type_layout *type = &scan->layout->types[cell->code];
    struct segment segment;
    if (type->type == NULL || type->set != scan->header->ordinal || type->stamp != 0)
        return false;
    if (cell->is_separated)
        return type->type->is_variable && cell->size >= layout_cell_size(type, 0);
    if (!cell_decode(type, bytes, &segment))
        return false;
    cell->key = segment_key(&segment);
    return true;
}

ALWAYS_INLINE bool next_cell(struct cell_scan *scan, struct found_cell *cell)
{
    if (!cell_fits_block(scan->block, scan->header->block_size, scan->offset))
        return false;

    const uint8_t *bytes = scan->block + scan->offset;
    const uint8_t flags = bytes[CELL_FLAGS];
    *cell =
        (struct found_cell){.code = bytes[CELL_CODE],
                            .is_separated = bytes[CELL_CODE] != 0 && (flags & CELL_SEPARATED) != 0,
                            .offset = scan->offset,
                            .size = cell_size(bytes)};
    scan->offset += cell->size;
    if (cell->code != 0)
        cell->kind = scan->layout == NULL || is_possible_segment(scan, bytes, cell)
                         ? CELL_IS_SEGMENT
                         : CELL_IS_IMPOSSIBLE;
    else
        cell->kind = flags == 0                ? CELL_IS_FREE
                     : flags == CELL_SEPARATED ? CELL_IS_SEPARATED_DATA
                                               : CELL_IS_IMPOSSIBLE;
    return true;
}

bool cell_scan_next(struct cell_scan *scan, struct found_cell *cell)
{
    return next_cell(scan, cell);
}

/* It works on copies, which the compiler can keep in registers. */
struct cell_counts cell_scan_count(struct cell_scan *scan, uint64_t start)
{
    struct cell_scan own = *scan;
    struct cell_counts counts = {0};
    for (struct found_cell cell; next_cell(&own, &cell);) {
        if (cell.kind == CELL_IS_SEGMENT) {
            counts.segments++;
            counts.separated_segments += cell.is_separated;
            counts.address_sum += mix64(start + cell.offset);
        } else if (cell.kind == CELL_IS_FREE) {
            counts.free_bytes += cell.size;
            counts.largest_free = (uint32_t)larger(counts.largest_free, cell.size);
        } else {
            counts.separated_data += cell.kind == CELL_IS_SEPARATED_DATA;
            counts.impossible += cell.kind == CELL_IS_IMPOSSIBLE;
        }
    }
    scan->offset = own.offset;
    return counts;
}

uint64_t block_anchored_root(const uint8_t *block, size_t anchor)
{
    return get48(block + BLOCK_BODY + anchor * POINTER_SIZE);
}
