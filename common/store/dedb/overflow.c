#include "store/dedb/overflow.h"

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

bool overflow_choose(struct data_set *set, uint32_t unit, uint32_t room, uint64_t *block,
                     struct error *err)
{
    *block = 0;
    if (!overflow_find(set, unit, room, block, err))
        return false;
    if (*block != 0)
        return true;
    if (!overflow_find(set, NO_UNIT, 0, block, err))
        return false;
    set->spans[0].first = *block != 0 ? (uint32_t)*block : set->spans[0].end;
    return true;
}

bool overflow_assign(struct data_set *set, uint64_t block, uint32_t unit, struct error *err)
{
    uint8_t *entry = change_entry(set, block, err);
    if (entry != NULL)
        set_owner(set, entry, unit + 1, block);
    return entry != NULL;
}
