/* Finds space for a direct segment in an area. */
#ifndef STORE_DEDB_DIRECT_SPACE_H
#define STORE_DEDB_DIRECT_SPACE_H
#include "store/data_set.h"

/*
 * Takes a cell as space_take does: in the anchor point's base CI, else in its unit's dependent
 * overflow, else in independent overflow that is the unit's or nobody's. Fails with MSG_AREA_FULL.
 */
uint8_t *area_take_cell(struct data_set *set, uint32_t point, bool skips_base, uint32_t size,
                        uint64_t *address, struct error *err);

#endif
