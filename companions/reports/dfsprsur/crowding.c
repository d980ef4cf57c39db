#include "crowding.h"

/* The margin in each block is 2 standard deviations of what the randomizer sends there. */
enum { MARGIN_SQUARED = 4 };

void crowding_start(struct crowding *crowding, const struct store *store)
{
    const struct header *header = store_header(store);
    const struct set_layout *set = &store->layout.sets[0];
    const uint32_t byte_limit = store->layout.dbd->randomizer.byte_limit;
    *crowding = (struct crowding){0};
    if (header->anchored_blocks == 0)
        return;
    const uint64_t cells =
        header->block_size - BLOCK_CRC_SIZE - first_cell_offset(header, BLOCK_ANCHORED);
    crowding->room = larger(cells - cells * set->free_percent / 100, 2);
    crowding->area_limit = is_area(header)   ? crowding->room
                           : byte_limit != 0 ? byte_limit
                                             : UINT64_MAX;
    crowding->home_limit = smaller(crowding->room, crowding->area_limit);
}

void crowding_add(struct crowding *crowding, const struct segment_location *location)
{
    if (location->set != 0 || location->home == 0)
        return;
    const bool is_root = crowding->record_bytes == 0;
    crowding->record_bytes += location->size;
    crowding->segments++;
    crowding->excess += !is_root && crowding->record_bytes > crowding->home_limit;
}

void crowding_end_record(struct crowding *crowding)
{
    const uint64_t bytes = smaller(crowding->record_bytes, crowding->area_limit);
    crowding->demand += bytes;
    crowding->weighted += (double)bytes * (double)smaller(bytes, crowding->room);
    crowding->record_bytes = 0;
}

uint32_t crowding_floor(const struct crowding *crowding)
{
    return (uint32_t)(crowding->excess * WHOLE / larger(crowding->segments, 1));
}

/*
 * Under random placement, the variance of the bytes sent to a block is their mean times the size of
 * a record. The loop finds the highest mean, `load`, that leaves the margin free in a block.
 */
uint64_t crowding_blocks_wanted(const struct crowding *crowding)
{
    if (crowding->demand == 0)
        return 0;
    const double size = crowding->weighted / (double)crowding->demand;
    uint64_t load = crowding->room;
    for (uint64_t margin = 0;
         load > 1 && (double)(margin * margin) < MARGIN_SQUARED * (double)load * size; margin++)
        load--;
    return round_up(crowding->demand, load) / load;
}
