/*
 * Segments in HD blocks, and the pointers between them. All organizations that have segments use
 * this folder. They differ in how a root is found: by a B+tree, or from an anchor point.
 *
 * A pointer is the 48-bit offset of a cell in the data set that holds its type. Each segment points
 * to its next twin, and a dependent other than an SDEP to its parent. Each parent points to its
 * first child of each type. Twins are in key order, and a segment that is deleted but still needed
 * by a logical relationship stays in its chain, marked in its delete byte.
 *
 * layout.h plans the prefixes from a DBD, and codec.h reads and writes them. This header fetches
 * single segments, chain.h finds places in twin chains, cursor.h walks the hierarchy, edit.h makes
 * changes, and builder.h loads. Code outside store/ never sees the bytes of a cell.
 */
#ifndef STORE_HD_STORE_H
#define STORE_HD_STORE_H

#include "store/hd/data_sets.h"

/*
 * Follows a pointer that should lead to a segment of the type, and verifies that it does. The
 * segment stays valid until the store is read again.
 */
bool store_fetch(struct store *store, const struct type_layout *type, uint64_t address,
                 struct segment *segment, struct error *err);

/* Whether the place of a segment that was fetched earlier still has one of its type. */
bool store_holds(struct store *store, const struct type_layout *type, uint64_t address, bool *holds,
                 struct error *err);

/* These read the prefix of a segment that is still valid. A pointer that leads nowhere is 0. */
uint64_t store_parent_of(const struct store *store, const struct segment *segment);
uint64_t store_next_twin(const struct store *store, const struct segment *segment);
uint64_t store_first_child(const struct store *store, const struct segment *parent,
                           const struct type_layout *child);
struct logical_children store_logical_children(const struct store *store,
                                               const struct segment *parent,
                                               const struct dbd_lchild *lchild);
/* Whether its data has outgrown its cell, and is in another. */
bool store_is_separated(const struct store *store, const struct segment *segment);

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

/* Readies it for finding roots by key, as randomizer_reopen does. */
bool store_open_randomizer(struct store *store, struct dd_table *dds, struct error *err);

#endif
