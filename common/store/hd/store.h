/* The open data sets of one database, and the way from a pointer to its segment. */
#ifndef STORE_HD_STORE_H
#define STORE_HD_STORE_H

#include "schema/trail.h"
#include "store/data_set.h"
#include "store/hd/layout.h"
#include "store/hd/randomizer.h"

struct store {
    struct layout layout;
    struct data_set sets[MAX_DATA_SETS];
    struct codepage codepage;
    struct randomizer randomizer; /* once it has been opened */
    const bool *shunted; /* by code: the types that are kept out of an area's base CIs; or NULL */
    uint8_t *joined;     /* the latest segment whose data is separated; the owner frees it */
};

static inline const struct type_layout *store_parent_type(const struct store *store,
                                                          const struct type_layout *type)
{
    return &store->layout.types[type->type->parent->code];
}

/* A stored pointer to a segment of the type, or 0 if that is an SDEP which has been deleted. */
static inline uint64_t store_follow(const struct store *store, const struct type_layout *type,
                                    const uint8_t *pointer)
{
    uint64_t address = get48(pointer);
    return type->stamp != 0 && address < store->sets[0].header.area.begin ? 0 : address;
}

/* `is_complete` is false if an exit placed the roots, and STEPLIB lacks it. */
bool store_open_randomizer(struct store *store, struct dd_table *dds, bool *is_complete,
                           struct error *err);

/*
 * Follows a pointer that should lead to a segment of the type, and verifies that it does. Returns
 * the cell, which like the segment stays valid until the store is read again.
 */
const uint8_t *store_fetch(struct store *store, const struct type_layout *type, uint64_t address,
                           struct segment *segment, struct error *err);

/* The same, for a cell that is to be changed. It stays valid until the changes are written out. */
uint8_t *store_change(struct store *store, const struct type_layout *type, uint64_t address,
                      struct segment *segment, struct error *err);

/* Gathers a segment's concatenated key by its parent pointers. */
bool store_concatenated_key(struct store *store, const struct type_layout *type, uint64_t address,
                            uint8_t *key, struct error *err);

/* The type's name, and the concatenated key of the segment at an address if there is one. */
struct segment_text store_describe(struct store *store, const struct type_layout *type,
                                   uint64_t address);

/* Puts the DD, the block and the RBA of an address before an error's text. */
void store_locate(const struct store *store, size_t set, uint64_t address, struct error *err);
/* Whether an error means that the data is damaged, rather than that the step could not go on. */
bool is_damage(const struct error *err);

#endif
