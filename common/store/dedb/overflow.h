/*
 * The maps of an area's independent overflow. Each CI there is free, or belongs to one unit of
 * work, and its entry in a map says which, and how much of it is used.
 */
#ifndef STORE_DEDB_OVERFLOW_H
#define STORE_DEDB_OVERFLOW_H

#include "store/data_set.h"

/* Hears of a CI's largest free cell. One that is empty has no owner. */
bool overflow_note_free(struct data_set *set, uint64_t block, uint32_t largest_free,
                        struct error *err);

/* The owner of CIs that are free. */
#define NO_UNIT UINT32_MAX

/* Moves `block` on to the first such CI of independent overflow with that much room, or to 0. */
bool overflow_find(struct data_set *set, uint32_t owner, uint32_t room, uint64_t *block,
                   struct error *err);

bool overflow_count(struct data_set *set, uint32_t owner, uint64_t *count, struct error *err);

/* Gives a CI of the unit's that has that much room, else a free one, else 0. */
bool overflow_choose(struct data_set *set, uint32_t unit, uint32_t room, uint64_t *block,
                     struct error *err);

/* Comes once a segment of the unit is in the CI. */
bool overflow_assign(struct data_set *set, uint64_t block, uint32_t unit, struct error *err);

#endif
