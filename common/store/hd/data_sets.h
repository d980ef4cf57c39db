/* The open data sets of one database, partition or area. Code outside store/ reaches them only
 * through the functions here. */
#ifndef STORE_HD_DATA_SETS_H
#define STORE_HD_DATA_SETS_H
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

/* The first data set's header, which speaks for them all in everything but blocks and counts. */
static inline const struct header *store_header(const struct store *store)
{
    return &store->sets[0].header;
}

static inline const struct header *store_set_header(const struct store *store, size_t set)
{
    return &store->sets[set].header;
}

/* For messages. */
static inline const char *store_label(const struct store *store, size_t set)
{
    return store->sets[set].file.label;
}

static inline const struct ties *store_ties(const struct store *store)
{
    return &store->sets[0].ties;
}

/* The data set whose B+tree has the roots' keys, or an index's entries. */
static inline struct data_set *store_index(struct store *store)
{
    return &store->sets[store->layout.tree_set];
}

/* As pager_read, for a pass over all blocks. store/hd/cell_scan.h takes them apart. */
static inline const uint8_t *store_read_block(struct store *store, size_t set, uint64_t number,
                                              struct error *err)
{
    return pager_read(store->sets[set].pager, number, err);
}

/* For work on a data set as a file: opening, locking, logging, copying, or measuring its space. */
static inline struct data_set *store_data_set(struct store *store, size_t set)
{
    return &store->sets[set];
}

static inline const struct data_set *store_const_data_set(const struct store *store, size_t set)
{
    return &store->sets[set];
}

#endif
