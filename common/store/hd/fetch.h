/*
 * From a pointer to its cell. No pointer is trusted: it must lead to the start of a cell of the
 * expected type, in a block of the right kind.
 *
 * Private to store/.
 */
#ifndef STORE_HD_FETCH_H
#define STORE_HD_FETCH_H
#include "store/hd/codec.h"
#include "store/hd/data_sets.h"

/* The cell and the segment stay valid until the store is read again. Separated data is joined to
 * its prefix in a copy. */
const uint8_t *cell_fetch(struct store *store, const struct type_layout *type, uint64_t address,
                          struct segment *segment, struct error *err);

/* The cell itself, for a change to its prefix. It stays valid until the changes are written out. */
uint8_t *cell_change(struct store *store, const struct type_layout *type, uint64_t address,
                     struct segment *segment, struct error *err);

/* The segment's data, wherever that is, for a change that keeps its length. */
uint8_t *cell_change_data(struct store *store, const struct type_layout *type, uint64_t address,
                          struct error *err);

/* A stored pointer to a segment of the type, or 0 if that is an SDEP which has been deleted. */
static inline uint64_t cell_follow(const struct store *store, const struct type_layout *type,
                                   const uint8_t *pointer)
{
    uint64_t address = get48(pointer);
    return type->stamp != 0 && address < store->sets[0].header.area.begin ? 0 : address;
}

#endif
