#include "store/allocation.h"

#include "store/dedb/overflow.h"

#include <inttypes.h>
#include <string.h>

/* How far from its wanted block a cell may go before any other place is as good. */
enum { NEIGHBOURHOOD = 8 };

static bool is_free(const uint8_t *cell)
{
    return cell[CELL_CODE] == 0 && cell[CELL_FLAGS] == 0;
}

static bool broken_block(const struct data_set *set, uint64_t number, struct error *err)
{
    return fail(err, MSG_BLOCK_LAYOUT,
                "%s, block %" PRIu64 ": its segments and free space do not fill it",
                set->file.label, number);
}

static bool set_class(struct data_set *set, uint64_t number, uint32_t largest_free,
                      struct error *err)
{
    if (is_area(&set->header))
        return overflow_note_free(set, number, largest_free, err);
    uint64_t map = geometry_map_of(&set->geometry, number);
    uint8_t class = space_class(set->header.block_size, largest_free);
    const uint8_t *present = pager_read(set->pager, map, err);
    if (present == NULL || present[BLOCK_BODY + number - map - 1] == class)
        return present != NULL;
    uint8_t *classes = pager_write(set->pager, map, err);
    if (classes != NULL)
        classes[BLOCK_BODY + number - map - 1] = class;
    return classes != NULL;
}

/* Joins neighbouring free cells, and tells the map. */
static bool tidy_block(struct data_set *set, uint64_t number, uint8_t *block, struct error *err)
{
    uint32_t size = set->header.block_size;
    uint32_t largest = 0;
    uint8_t *run = NULL;
    for (uint32_t offset = first_cell_offset(&set->header, block[BLOCK_KIND]);
         offset < size - BLOCK_CRC_SIZE;) {
        uint8_t *cell = block + offset;
        if (!cell_fits_block(block, size, offset))
            return broken_block(set, number, err);
        offset += cell_size(cell);
        if (run != NULL && is_free(cell)) {
            put16(run + CELL_SIZE, cell_size(run) + cell_size(cell));
            memset(cell, 0, CELL_HEADER_SIZE);
        } else {
            run = is_free(cell) ? cell : NULL;
        }
        largest = run != NULL ? (uint32_t)larger(largest, cell_size(run)) : largest;
    }
    return set_class(set, number, largest, err);
}

/* What is left over becomes free, unless it is too small to be a cell. */
static void trim_cell(uint8_t *cell, uint32_t size)
{
    uint32_t left = cell_size(cell) - size;
    if (left < CELL_HEADER_SIZE)
        return;
    put16(cell + CELL_SIZE, size);
    memset(cell + size, 0, left);
    cell_put_header(cell + size, 0, 0, left);
}

bool space_take_in(struct data_set *set, uint64_t block, uint32_t size, uint8_t **cell,
                   uint64_t *address, struct error *err)
{
    uint32_t block_size = set->header.block_size;
    const uint8_t *present = pager_read(set->pager, block, err);
    *cell = NULL;
    if (present == NULL ||
        (present[BLOCK_KIND] != BLOCK_DATA && present[BLOCK_KIND] != BLOCK_ANCHORED))
        return present != NULL;
    uint32_t offset = first_cell_offset(&set->header, present[BLOCK_KIND]);
    while (cell_fits_block(present, block_size, offset) &&
           !(is_free(present + offset) && cell_size(present + offset) >= size))
        offset += cell_size(present + offset);
    if (!cell_fits_block(present, block_size, offset))
        return true;

    uint8_t *bytes = pager_write(set->pager, block, err);
    if (bytes == NULL)
        return false;
    *cell = bytes + offset;
    *address = block * block_size + offset;
    trim_cell(*cell, size);
    memset(*cell + CELL_HEADER_SIZE, 0, cell_size(*cell) - CELL_HEADER_SIZE);
    (*cell)[CELL_FLAGS] = CELL_SEPARATED; /* so that it is not free */
    return tidy_block(set, block, bytes, err);
}

/* Gives the first block from `*block` and before `end` whose class is high enough, or `end`. */
static bool search_maps(struct data_set *set, unsigned class, uint64_t end, uint64_t *block,
                        struct error *err)
{
    while (*block < end) {
        uint64_t map = geometry_map_of(&set->geometry, *block);
        uint64_t limit = smaller(end, map + 1 + set->geometry.open.group_size);
        const uint8_t *classes = pager_read(set->pager, map, err);
        if (classes == NULL)
            return false;
        if (*block < set->geometry.open.first)
            limit = smaller(limit, set->geometry.open.first);
        for (*block = larger(*block, map + 1); *block < limit; ++*block)
            if (classes[BLOCK_BODY + *block - map - 1] >= class)
                return true;
    }
    *block = end;
    return true;
}

/* A map's byte is rounded down, so the class that is sure to hold a cell is rounded up. */
static unsigned class_for(const struct data_set *set, uint32_t size)
{
    uint32_t block_size = set->header.block_size;
    return (unsigned)smaller(round_up((uint64_t)size * 256, block_size) / block_size,
                             space_class(block_size, block_body_size(block_size)));
}

static bool take_between(struct data_set *set, uint64_t block, uint64_t end, uint32_t size,
                         uint8_t **cell, uint64_t *address, struct error *err)
{
    for (; *cell == NULL && block < end; block++)
        if (!search_maps(set, class_for(set, size), end, &block, err) ||
            (block < end && !space_take_in(set, block, size, cell, address, err)))
            return false;
    return true;
}

/* A search goes on from where the last one ended, and a vain one is not repeated until space is
 * freed. */
static bool take_anywhere(struct data_set *set, uint32_t size, uint8_t **cell, uint64_t *address,
                          struct error *err)
{
    uint64_t first = set->geometry.open.first;
    uint64_t end = set->header.block_count;
    uint64_t rover = smaller(larger(set->rover, first), end);
    if (set->unavailable_size != 0 && size >= set->unavailable_size)
        return rover == end || space_take_in(set, rover, size, cell, address, err);
    if (!take_between(set, rover, end, size, cell, address, err) ||
        !take_between(set, first, rover, size, cell, address, err))
        return false;
    if (*cell != NULL)
        set->rover = *address / set->header.block_size;
    else
        set->unavailable_size = size;
    return true;
}

static bool make_empty(struct data_set *set, uint64_t number, uint8_t *block, struct error *err)
{
    uint32_t body = block_body_size(set->header.block_size);
    memset(block, 0, set->header.block_size);
    block[BLOCK_KIND] = BLOCK_DATA;
    cell_put_header(block + BLOCK_BODY, 0, 0, body);
    return set_class(set, number, body, err);
}

static uint8_t *append_block(struct data_set *set, uint64_t *number, struct error *err)
{
    uint8_t *block = pager_append(set->pager, number, err);
    if (block == NULL || *number != geometry_map_of(&set->geometry, *number))
        return block;
    block[BLOCK_KIND] = BLOCK_SPACE_MAP;
    return pager_append(set->pager, number, err);
}

uint8_t *space_take(struct data_set *set, uint32_t size, uint64_t near, uint64_t *address,
                    struct error *err)
{
    uint64_t block = near / set->header.block_size;
    uint64_t end =
        block < set->geometry.open.first ? set->geometry.open.first : set->header.block_count;
    uint8_t *cell = NULL;
    if (near != 0 && !(space_take_in(set, block, size, &cell, address, err) &&
                       take_between(set, block + 1, smaller(block + 1 + NEIGHBOURHOOD, end), size,
                                    &cell, address, err)))
        return NULL;
    if (cell != NULL || !take_anywhere(set, size, &cell, address, err) || cell != NULL)
        return cell;
    uint8_t *added = append_block(set, &set->rover, err);
    if (added != NULL && make_empty(set, set->rover, added, err) &&
        space_take_in(set, set->rover, size, &cell, address, err) && cell == NULL)
        broken_block(set, set->rover, err);
    return cell;
}

static void note_freed(struct data_set *set, uint64_t number)
{
    if (number < set->geometry.open.first)
        return;
    set->unavailable_size = 0;
    set->rover = smaller(set->rover, number);
}

bool space_release(struct data_set *set, uint64_t address, struct error *err)
{
    uint64_t number = address / set->header.block_size;
    uint8_t *block = pager_write(set->pager, number, err);
    if (block == NULL)
        return false;
    uint8_t *cell = block + address % set->header.block_size;
    uint32_t size = cell_size(cell);
    memset(cell, 0, size);
    cell_put_header(cell, 0, 0, size);
    note_freed(set, number);
    return tidy_block(set, number, block, err);
}

bool space_resize(struct data_set *set, uint64_t address, uint32_t size, bool *is_done,
                  struct error *err)
{
    uint32_t block_size = set->header.block_size;
    uint32_t offset = (uint32_t)(address % block_size);
    uint8_t *block = pager_write(set->pager, address / block_size, err);
    if (block == NULL)
        return false;
    uint8_t *cell = block + offset;
    uint8_t *next = cell + cell_size(cell);
    uint32_t room = cell_size(cell) +
                    (cell_fits_block(block, block_size, offset + cell_size(cell)) && is_free(next)
                         ? cell_size(next)
                         : 0);
    *is_done = size <= room;
    if (!*is_done || size == cell_size(cell))
        return true;
    put16(cell + CELL_SIZE, room);
    trim_cell(cell, size);
    return tidy_block(set, address / block_size, block, err);
}

uint8_t *space_take_block(struct data_set *set, uint64_t *number, struct error *err)
{
    uint32_t body = block_body_size(set->header.block_size);
    uint8_t *cell = NULL;
    uint64_t address = 0;
    if (!take_anywhere(set, body, &cell, &address, err))
        return NULL;
    if (cell == NULL)
        return append_block(set, number, err);
    *number = address / set->header.block_size;
    return memset(cell - BLOCK_BODY, 0, set->header.block_size);
}

bool space_release_block(struct data_set *set, uint64_t number, struct error *err)
{
    uint8_t *block = pager_write(set->pager, number, err);
    note_freed(set, number);
    return block != NULL && make_empty(set, number, block, err);
}
