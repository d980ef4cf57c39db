/* Adds, changes and removes single segments, with their physical pointers and the primary index. */
#ifndef STORE_HD_EDIT_H
#define STORE_HD_EDIT_H

#include "store/hd/chain.h"

/*
 * Puts a segment in the chain after `before`, or with 0 at its start. Its logical pointers are
 * zero.
 */
bool edit_insert(const struct chain *chain, uint64_t before, const struct segment *segment,
                 uint64_t *address, struct error *err);

/* The key stays the same. Data that outgrows its cell moves out, and the address stays. */
bool edit_replace(struct store *store, const struct type_layout *type, uint64_t address,
                  const struct segment *segment, struct error *err);

/* Frees a segment that has no dependents. `before` is the twin before it, or 0. */
bool edit_remove(const struct chain *chain, uint64_t before, uint64_t address, struct error *err);

/* Makes those of the parent's subset pointers that have a bit in `marks` lead to a twin, or to 0.
 */
bool edit_point_subsets(const struct chain *chain, uint8_t marks, uint64_t address,
                        struct error *err);

/* Sets and clears bits of the delete byte. */
bool edit_mark(struct store *store, const struct type_layout *type, uint64_t address, uint8_t set,
               uint8_t cleared, struct error *err);

/* The rest set the logical part of a prefix. A pointer that the type lacks is passed over. */

enum logical_pointer { LOGICAL_PARENT, LOGICAL_TWIN_FORWARD, LOGICAL_TWIN_BACKWARD };

bool edit_set_logical_pointer(struct store *store, const struct type_layout *type, uint64_t address,
                              enum logical_pointer which, uint64_t pointer, struct error *err);
/* All three at once. */
bool edit_set_logical_pointers(struct store *store, const struct type_layout *type,
                               uint64_t address, const struct addresses *pointers,
                               struct error *err);
bool edit_set_pointer_set(struct store *store, const struct type_layout *type, uint64_t address,
                          const uint8_t *pointer_set, struct error *err);
bool edit_set_logical_children(struct store *store, const struct type_layout *type,
                               uint64_t address, const struct dbd_lchild *lchild,
                               const struct logical_children *children, struct error *err);

/* Writes its logical parent's concatenated key into a child's data, which the caller knows to hold
 * it. */
bool edit_set_logical_key(struct store *store, const struct type_layout *type, uint64_t address,
                          const uint8_t *key, size_t length, struct error *err);

#endif
