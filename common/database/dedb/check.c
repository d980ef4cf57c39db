/* What only an area of a DEDB has: fixed places for its CIs, owners of overflow, SDEPs and copies.
 */
#include "database/check/passes.h"
#include "database/dedb/operations.h"
#include "store/dedb/sdep.h"
#include "store/mirrors.h"

#include <inttypes.h>
#include <string.h>

static bool read_entry(struct data_set *set, uint64_t block, uint32_t *owner, uint32_t *used,
                       struct error *err)
{
    const uint8_t *map = pager_read(set->pager, area_map_of(&set->header.area, block), err);
    if (map == NULL)
        return false;
    *owner = get16(map + area_entry_of(&set->header.area, block) + OVERFLOW_OWNER);
    *used = get16(map + area_entry_of(&set->header.area, block) + OVERFLOW_USED);
    return true;
}

static bool check_block(struct block_scan *scan, uint64_t number, const uint8_t *block,
                        struct error *err)
{
    struct check *check = scan->check;
    struct data_set *set = store_data_set(&check->database->store, 0);
    const struct header *header = &set->header;
    enum block_kind kind = area_kind_of(&header->area, number);
    uint32_t largest_free = 0;
    uint32_t owner = 0;
    uint32_t used = 0;
    if (block[BLOCK_KIND] != kind) {
        check_finding(check, 0, number * header->block_size, MSG_BLOCK_LAYOUT,
                      "a block of kind %d cannot be in this place", block[BLOCK_KIND]);
        return true;
    }
    if ((kind != BLOCK_ANCHORED && kind != BLOCK_DATA) ||
        !check_cells(check, 0, number, block, &largest_free) ||
        !area_is_overflow(&header->area, number))
        return true;
    if (!read_entry(set, number, &owner, &used, err))
        return is_damage(err);
    if (used + largest_free != block_body_size(header->block_size) || (owner == 0) != (used == 0) ||
        owner > area_unit_count(&header->area))
        check_finding(check, 0, number * header->block_size, MSG_FREE_SPACE,
                      "the largest free space has %" PRIu32
                      " bytes, which the map of independent overflow contradicts",
                      largest_free);
    return true;
}

static bool count_sdeps(struct check *check, struct error *err)
{
    struct store *store = &check->database->store;
    const struct header *header = store_header(store);
    struct set_census *census = &check->stored[0];
    struct sdep sdep;
    bool ok = sdep_seek(store, 0, &sdep, err);
    if (ok && sdep.serial != header->area.first_serial)
        check_finding(check, 0, 0, MSG_SEGMENT_TOTAL,
                      "the header does not agree with the oldest SDEP");
    for (; ok && sdep.segment.type != NULL; ok = sdep_next(store, &sdep, err)) {
        census->segments++;
        census->address_sum += mix64(sdep.position);
    }
    census->free_bytes +=
        (sdep_capacity(header) - sdep_used(header)) * block_body_size(header->block_size);
    return ok || err->id == MSG_BLOCK_DAMAGED || check_report_damage(check, err);
}

/* The pager hides a fault of one copy for as long as another is good. */
static bool compare_copies(struct check *check, struct error *err)
{
    struct data_set *set = store_data_set(&check->database->store, 0);
    const struct block_format format = header_block_format(&set->header);
    uint8_t own[LARGEST_BLOCK_SIZE];
    for (uint64_t number = AREA_CONTROL_BLOCKS; number < set->header.block_count; number++) {
        const uint8_t *block = pager_read(set->pager, number, err);
        if (block == NULL && !is_damage(err))
            return false;
        for (const struct mirror *mirror = set->mirrors->list;
             block != NULL && mirror < set->mirrors->list + set->mirrors->count; mirror++) {
            bool is_read = mirror_read(mirror, &format, number, own);
            struct error finding;
            if (is_read && memcmp(own, block, format.size) == 0)
                continue;
            error_set(&finding, MSG_BLOCK_DAMAGED,
                      "%s, block %" PRIu64 ": this copy of the CI %s" HINT
                      "replace the copy with dbfumri0",
                      mirror->file.label, number,
                      is_read ? "differs from another" : "is bad, though another is good");
            check_report(check, &finding);
        }
    }
    return true;
}

static bool check_sdeps_and_copies(struct check *check, struct error *err)
{
    const struct store *store = &check->database->store;
    return (store->layout.sequential_code == 0 || count_sdeps(check, err)) &&
           (store_const_data_set(store, 0)->mirrors == NULL ||
            store_const_data_set(store, 0)->mirrors->count == 1 || compare_copies(check, err));
}

static bool check_unit(struct check *check, const struct segment *segment, uint32_t point,
                       struct error *err)
{
    struct data_set *set = store_data_set(&check->database->store, 0);
    const struct area_header *area = &set->header.area;
    uint64_t block = segment->addresses.own / set->header.block_size;
    uint32_t unit = point / area_base_size(area);
    uint32_t owner = (uint32_t)((block - AREA_CONTROL_BLOCKS) / area->unit_size) + 1;
    uint32_t used = 0;
    if (segment->type->is_sequential_dependent)
        return true;
    if (area_is_overflow(area, block) && !read_entry(set, block, &owner, &used, err))
        return is_damage(err);
    if (owner != unit + 1)
        check_finding(check, 0, segment->addresses.own, MSG_PLACEMENT,
                      "this %s is of a record in UOW %" PRIu32 ", but its CI is not that unit's",
                      segment->type->name, unit);
    return true;
}

static bool check_part(struct check *check, struct error *err)
{
    return check_blocks_and_pointers(check, err) && check_all_reached(check, err);
}

const struct check_operations DEDB_CHECK = {check_part, check_block, check_sdeps_and_copies,
                                            check_unit};
