#include "store/dedb/sdep.h"

#include "base/clock.h"
#include "store/cell.h"
#include "store/hd/fetch.h"

#include <inttypes.h>
#include <string.h>

#define LAST_POSITION ((UINT64_C(1) << 8 * POINTER_SIZE) - 1)

/* The ring's CIs, counted through all cycles. */
static uint64_t turn_of(const struct header *header, uint64_t position)
{
    return sdep_cycle(header, position) * sdep_capacity(header) +
           sdep_rba(header, position) / header->block_size - area_sequential_start(&header->area);
}

/* The position of a CI's first cell. */
static uint64_t start_of(const struct header *header, uint64_t turn)
{
    uint64_t block = area_sequential_start(&header->area) + turn % sdep_capacity(header);
    return sdep_position(header, turn / sdep_capacity(header),
                         block * header->block_size + BLOCK_BODY);
}

uint64_t sdep_used(const struct header *header)
{
    const struct area_header *area = &header->area;
    return area->first_serial == area->next_serial
               ? 0
               : turn_of(header, area->end) - turn_of(header, area->begin) + 1;
}

static bool broken_ring(const struct data_set *set, uint64_t position, const char *what,
                        struct error *err)
{
    return fail(err, MSG_BLOCK_LAYOUT, "%s, block %" PRIu64 ", RBA %" PRIu64 ": %s",
                set->file.label, sdep_rba(&set->header, position) / set->header.block_size,
                sdep_rba(&set->header, position), what);
}

bool sdep_fetch(struct store *store, uint64_t position, struct sdep *found, struct error *err)
{
    const struct type_layout *type = &store->layout.types[store->layout.sequential_code];
    const uint8_t *cell = cell_fetch(store, type, position, &found->segment, err);
    if (cell == NULL)
        return false;
    found->position = position;
    found->stamp = found->segment.stamp;
    found->serial = get48(cell + type->stamp + STAMP_SIZE);
    found->size = cell_size(cell);
    return true;
}

/* `position` is that of a cell, or just after one. A CI ends at a code of 0, or for want of room.
 */
static bool read_at_or_after(struct store *store, uint64_t position, struct sdep *found,
                             struct error *err)
{
    struct data_set *set = &store->sets[0];
    const struct header *header = &set->header;
    if (position >= header->area.end) {
        *found = (struct sdep){.position = header->area.end,
                               .serial = header->area.next_serial,
                               .stamp = header->area.last_stamp};
        return true;
    }
    uint64_t rba = sdep_rba(header, position);
    uint32_t offset = (uint32_t)(rba % header->block_size);
    const uint8_t *block = pager_read(set->pager, rba / header->block_size, err);
    if (block == NULL)
        return false;
    if (offset + CELL_HEADER_SIZE > header->block_size - BLOCK_CRC_SIZE ||
        block[offset + CELL_CODE] == 0)
        position = start_of(header, turn_of(header, position) + 1);
    return sdep_fetch(store, position, found, err);
}

bool sdep_next(struct store *store, struct sdep *sdep, struct error *err)
{
    uint64_t serial = sdep->serial;
    uint64_t stamp = sdep->stamp;
    if (sdep->segment.type == NULL)
        return true;
    return read_at_or_after(store, sdep->position + sdep->size, sdep, err) &&
           ((sdep->serial == serial + 1 && sdep->stamp >= stamp) ||
            broken_ring(&store->sets[0], sdep->position,
                        "this SDEP does not follow on from the one before", err));
}

bool sdep_seek(struct store *store, uint64_t position, struct sdep *found, struct error *err)
{
    const struct header *header = &store->sets[0].header;
    uint64_t start = header->area.begin;
    if (position >= header->area.end)
        return read_at_or_after(store, position, found, err);
    if (position > start) {
        uint64_t first = start_of(header, sdep_cycle(header, position) * sdep_capacity(header));
        start = larger(start, start_of(header, turn_of(header, larger(position, first))));
    }
    bool ok = read_at_or_after(store, start, found, err);
    while (ok && found->segment.type != NULL && found->position < position)
        ok = sdep_next(store, found, err);
    return ok;
}

bool sdep_seek_stamp(struct store *store, uint64_t stamp, struct sdep *found, struct error *err)
{
    const struct header *header = &store->sets[0].header;
    if (sdep_used(header) == 0)
        return read_at_or_after(store, header->area.end, found, err);
    uint64_t low = turn_of(header, header->area.begin);
    for (uint64_t high = turn_of(header, header->area.end); low < high;) {
        uint64_t middle = high - (high - low) / 2;
        if (!sdep_fetch(store, start_of(header, middle), found, err))
            return false;
        if (found->stamp < stamp)
            low = middle;
        else
            high = middle - 1;
    }
    bool ok = sdep_seek(store, start_of(header, low), found, err);
    while (ok && found->segment.type != NULL && found->stamp < stamp)
        ok = sdep_next(store, found, err);
    return ok;
}

static bool find_room(const struct data_set *set, uint32_t size, uint64_t *position,
                      struct error *err)
{
    const struct header *header = &set->header;
    *position = header->area.end;
    if (sdep_capacity(header) > 0 &&
        *position % header->block_size + size <= header->block_size - BLOCK_CRC_SIZE)
        return true;
    if (sdep_capacity(header) == 0 || sdep_used(header) == sdep_capacity(header))
        return fail(err, MSG_AREA_FULL,
                    "the SDEP part of %s is full: all its %" PRIu64 " CIs are in use" HINT
                    "scan and delete with dbfumsc0 and dbfumdl0, or reload with a larger --size",
                    set->file.label, sdep_capacity(header));
    *position = start_of(header, turn_of(header, *position) + 1);
    return *position < LAST_POSITION - header->block_size ||
           fail(err, MSG_AREA_FULL,
                "the SDEP part of %s has run out of cycles" HINT "unload and reload the database",
                set->file.label);
}

/* Makes the root point to a new segment, and gives what it pointed to. */
static bool link_to_root(struct store *store, uint64_t root, uint64_t position, uint64_t *older,
                         struct error *err)
{
    uint16_t offset = store->layout.types[store->layout.sequential_code].first_in_parent;
    struct segment unused;
    uint8_t *cell = cell_change(store, &store->layout.types[1], root, &unused, err);
    if (cell == NULL)
        return false;
    *older = get48(cell + offset);
    put48(cell + offset, position);
    return true;
}

bool sdep_append(struct store *store, uint64_t root, const struct segment *segment,
                 uint64_t *position, struct error *err)
{
    const struct type_layout *type = &store->layout.types[segment->type->code];
    struct data_set *set = &store->sets[0];
    struct header *header = &set->header;
    struct area_header *area = &header->area;
    uint32_t size = layout_cell_size(type, segment->length);
    uint64_t older = 0;
    if (!find_room(set, size, position, err) ||
        (root != 0 && !link_to_root(store, root, *position, &older, err)))
        return false;
    uint8_t *block = pager_write(set->pager, sdep_rba(header, *position) / header->block_size, err);
    if (block == NULL)
        return false;
    uint8_t *cell = block + *position % header->block_size;
    if (cell == block + BLOCK_BODY)
        memset(cell, 0, block_body_size(header->block_size));
    area->last_stamp = segment->stamp != 0
                           ? larger(segment->stamp, area->last_stamp)
                           : larger(clock_now() << STAMP_SHIFT, area->last_stamp + 1);
    cell_put_header(cell, segment->type->code, root == 0 ? DELETED_PHYSICALLY : 0, size);
    put48(cell + PREFIX_TWIN_FORWARD, older);
    put64(cell + type->stamp, area->last_stamp);
    put48(cell + type->stamp + STAMP_SIZE, area->next_serial);
    memcpy(cell + type->prefix_size, segment->data, segment->length);
    if (area->first_serial == area->next_serial++)
        area->begin = *position;
    area->end = *position + size;
    header->segment_count++;
    return true;
}

bool sdep_delete_before(struct store *store, const struct sdep *kept, struct error *err)
{
    struct header *header = &store->sets[0].header;
    if (kept->serial <= header->area.first_serial)
        return true;
    header->segment_count -= kept->serial - header->area.first_serial;
    header->area.first_serial = kept->serial;
    header->area.begin = kept->position;
    return data_set_store_header(&store->sets[0], err);
}

bool sdep_note_scan(struct store *store, uint64_t first, uint64_t end, bool *is_noted,
                    struct error *err)
{
    struct area_header *area = &store->sets[0].header.area;
    struct sdep undelivered;
    if (!sdep_seek(store, area->scanned, &undelivered, err))
        return false;
    bool leaves_none = first <= undelivered.position;
    if (is_noted != NULL)
        *is_noted = leaves_none;
    if (!leaves_none || area->scanned == end)
        return true;
    area->scanned = end;
    return data_set_store_header(&store->sets[0], err);
}
