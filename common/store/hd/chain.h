/* Finding one's way along the twin chains of a store. Physically deleted segments are among them.
 */
#ifndef STORE_HD_CHAIN_H
#define STORE_HD_CHAIN_H

#include "store/hd/store.h"

/* The twins of one type under a parent; for roots, those of an anchor point, or all in key order.
 */
struct chain {
    struct store *store;
    const struct type_layout *type;
    uint64_t parent;
    uint64_t anchor;
};

static inline struct data_set *chain_set(const struct chain *chain)
{
    return &chain->store->sets[chain->type->set];
}

/* The twin after one, or with 0 the first. */
bool chain_next(const struct chain *chain, uint64_t address, uint64_t *next, struct error *err);

/* The twin that a subset pointer, counted from 1, leads to; or 0. */
bool chain_subset(const struct chain *chain, unsigned number, uint64_t *first, struct error *err);

/* Fails once a walk has taken more steps than there are segments, which only a loop allows. */
bool chain_check_steps(const struct chain *chain, uint64_t steps, struct error *err);

/* The chain that a root with this key belongs in. */
bool chain_for_root(struct store *store, const uint8_t *key, struct chain *chain,
                    struct error *err);

/* The chain that a stored segment is in, and the twin before it there. */
bool chain_of(struct store *store, const struct type_layout *type, uint64_t address,
              struct chain *chain, uint64_t *before, struct error *err);

/* Where a new twin goes. Its rival is a twin that forbids it. */
struct spot {
    uint64_t before; /* 0 at the start */
    uint64_t rival;  /* a twin with the same unique key, or the one that NOTWIN allows; else 0 */
};

/* `current` is a twin of this chain, or 0. It is where HERE is, and may shorten the walk. */
bool chain_find_spot(const struct chain *chain, const uint8_t *key, enum insert_position position,
                     uint64_t current, struct spot *spot, struct error *err);

/* The first segment of a type with a concatenated key, or 0. */
bool store_find(struct store *store, const struct type_layout *type, const uint8_t *key,
                uint64_t *address, struct error *err);

#endif
