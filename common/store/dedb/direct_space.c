#include "store/dedb/direct_space.h"

#include "store/allocation.h"
#include "store/dedb/overflow.h"

#include <inttypes.h>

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
    return overflow_choose(set, unit, size, &block, err) &&
           (block == 0 || (space_take_in(set, block, size, cell, address, err) &&
                           (*cell == NULL || overflow_assign(set, block, unit, err))));
}

uint8_t *area_take_cell(struct data_set *set, uint32_t point, bool skips_base, uint32_t size,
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
