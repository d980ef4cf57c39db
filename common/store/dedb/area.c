#include "store/dedb/area.h"

#include "store/cell.h"

enum block_kind area_kind_of(const struct area_header *area, uint64_t block)
{
    if (block < AREA_CONTROL_BLOCKS)
        return BLOCK_ERROR_LIST;
    if (block < area_overflow_start(area))
        return (block - AREA_CONTROL_BLOCKS) % area->unit_size < area_base_size(area)
                   ? BLOCK_ANCHORED
                   : BLOCK_DATA;
    if (block < area_spare_start(area))
        return block == area_map_of(area, block) ? BLOCK_OVERFLOW_MAP : BLOCK_DATA;
    return block < area_sequential_start(area) ? BLOCK_DESCRIPTION : BLOCK_SEQUENTIAL;
}

bool area_is_plausible(const struct header *header)
{
    const struct area_header *area = &header->area;
    uint64_t size = header->block_count * header->block_size;
    if (area->unit_overflow >= area->unit_size || area->overflow_units >= area->units ||
        area_sequential_start(area) > header->block_count)
        return false;
    bool has_ring = area_sequential_start(area) < header->block_count;
    return header->anchored_blocks == area_anchor_count(area) && header->anchors_per_block == 1 &&
           header->tie_count == 0 &&
           header->description_length <=
               (uint64_t)area->unit_size * block_body_size(header->block_size) &&
           area->begin <= area->end && area->end - area->begin <= size &&
           area->first_serial <= area->next_serial &&
           (has_ring ? area->begin % size / header->block_size >= area_sequential_start(area) &&
                           area->end % size / header->block_size >= area_sequential_start(area)
                     : area->end == 0);
}

void area_clear_block(const struct header *header, enum block_kind kind, uint8_t *block)
{
    uint32_t first = first_cell_offset(header, (uint8_t)kind);
    block[BLOCK_KIND] = (uint8_t)kind;
    cell_put_header(block + first, 0, 0, header->block_size - BLOCK_CRC_SIZE - first);
}
