#include "store/dedb/overflow.h"

#include "store/allocation.h"
#include "store/cell.h"
#include "store/dedb/area.h"

#include <inttypes.h>
#include <stdlib.h>

static uint8_t *change_entry(struct data_set *set, uint64_t block, struct error *err)
{
    uint8_t *map = pager_write(set->pager, area_map_of(&set->header.area, block), err);
    return map != NULL ? map + area_entry_of(&set->header.area, block) : NULL;
}

static void widen_span(struct data_set *set, size_t owner, uint64_t block)
{
    if (set->spans == NULL || owner > area_unit_count(&set->header.area))
        return;
    struct overflow_span *span = &set->spans[owner];
    span->first = (uint32_t)(span->end == 0 ? block : smaller(span->first, block));
    span->end = (uint32_t)larger(span->end, block + 1);
}

/* One pass over all maps spares each search that. */
static bool find_spans(struct data_set *set, struct error *err)
{
    const struct area_header *area = &set->header.area;
    set->spans = allocate((area_unit_count(area) + 1) * sizeof *set->spans, err);
    for (uint64_t number = area_overflow_start(area);
         set->spans != NULL && number < area_spare_start(area); number++) {
        const uint8_t *map = pager_read(set->pager, area_map_of(area, number), err);
        if (map == NULL) {
            free(set->spans);
            set->spans = NULL;
        } else if (number != area_map_of(area, number)) {
            widen_span(set, get16(map + area_entry_of(area, number) + OVERFLOW_OWNER), number);
        }
    }
    return set->spans != NULL;
}

static void set_owner(struct data_set *set, uint8_t *entry, size_t owner, uint64_t block)
{
    put16(entry + OVERFLOW_OWNER, owner);
    widen_span(set, owner, block);
}

bool overflow_note_free(struct data_set *set, uint64_t block, uint32_t largest_free,
                        struct error *err)
{
    if (!area_is_overflow(&set->header.area, block))
        return true;
    uint32_t used = block_body_size(set->header.block_size) - largest_free;
    uint8_t *entry = change_entry(set, block, err);
    if (entry == NULL)
        return false;
    put16(entry + OVERFLOW_USED, used);
    if (used == 0)
        set_owner(set, entry, 0, block);
    return true;
}

bool overflow_find(struct data_set *set, uint32_t owner, uint32_t room, uint64_t *block,
                   struct error *err)
{
    const struct area_header *area = &set->header.area;
    uint32_t most_used = block_body_size(set->header.block_size) - room;
    uint32_t wanted = owner == NO_UNIT ? 0 : owner + 1;
    if (set->spans == NULL && !find_spans(set, err))
        return false;
    const struct overflow_span span = set->spans[wanted];
    for (uint64_t number = larger(*block, span.first); number < span.end;) {
        uint64_t first = area_map_of(area, number);
        uint64_t end = smaller(first + 1 + OVERFLOW_GROUP, span.end);
        const uint8_t *map = pager_read(set->pager, first, err);
        if (map == NULL)
            return false;
        number = larger(number, first + 1);
        for (const uint8_t *entry = map + area_entry_of(area, number); number < end;
             number++, entry += OVERFLOW_ENTRY_SIZE) {
            if (get16(entry + OVERFLOW_OWNER) == wanted &&
                get16(entry + OVERFLOW_USED) <= most_used) {
                *block = number;
                return true;
            }
        }
    }
    *block = 0;
    return true;
}

bool overflow_count(struct data_set *set, uint32_t owner, uint64_t *count, struct error *err)
{
    uint64_t block = 0;
    for (*count = 0; overflow_find(set, owner, 0, &block, err); block++) {
        if (block == 0)
            return true;
        ++*count;
    }
    return false;
}

/* An empty CI comes first, so that each base CI is extended by one of its own while they last. */
static bool take_dependent(struct data_set *set, uint32_t unit, uint32_t size, uint8_t **cell,
                           uint64_t *address, struct error *err)
{
    const struct area_header *area = &set->header.area;
    uint64_t end = area_unit_start(area, unit + 1);
    for (uint64_t number = end - area->unit_overflow; *cell == NULL && number < end; number++) {
        const uint8_t *block = pager_read(set->pager, number, err);
        if (block == NULL)
            return false;
        bool is_empty = block[BLOCK_BODY + CELL_CODE] == 0 &&
                        cell_size(block + BLOCK_BODY) == block_body_size(set->header.block_size);
        if (is_empty && !space_take_in(set, number, size, cell, address, err))
            return false;
    }
    for (uint64_t number = end - area->unit_overflow; *cell == NULL && number < end; number++)
        if (!space_take_in(set, number, size, cell, address, err))
            return false;
    return true;
}

static bool take_independent(struct data_set *set, uint32_t unit, uint32_t size, uint8_t **cell,
                             uint64_t *address, struct error *err)
{
    uint64_t block = 0;
    if (!overflow_find(set, unit, size, &block, err))
        return false;
    if (block == 0) {
        if (!overflow_find(set, NO_UNIT, 0, &block, err))
            return false;
        set->spans[0].first = block != 0 ? (uint32_t)block : set->spans[0].end;
    }
    if (block == 0)
        return true;
    uint8_t *entry =
        space_take_in(set, block, size, cell, address, err) ? change_entry(set, block, err) : NULL;
    if (entry != NULL && *cell != NULL)
        set_owner(set, entry, unit + 1, block);
    return entry != NULL;
}

uint8_t *overflow_take(struct data_set *set, uint32_t point, bool skips_base, uint32_t size,
                       uint64_t *address, struct error *err)
{
    uint32_t unit = point / area_base_size(&set->header.area);
    uint8_t *cell = NULL;
    if ((!skips_base && !space_take_in(set, area_anchor_block(&set->header.area, point), size,
                                       &cell, address, err)) ||
        !take_dependent(set, unit, size, &cell, address, err) ||
        (cell == NULL && !take_independent(set, unit, size, &cell, address, err)))
        return NULL;
    if (cell == NULL)
        error_set(err, MSG_AREA_FULL,
                  "%s is full: UOW %" PRIu32 " and independent overflow have no room for %" PRIu32
                  " bytes" HINT "enlarge UOW or ROOT on its AREA statement, and reload",
                  set->file.label, unit, size);
    return cell;
}
