/*
 * A B+tree of fixed-length entries with unique keys, in the blocks of one data set. It serves as
 * the primary index of roots, as a secondary index, and as a partition's ILDS. store/btree_node.h
 * has its layout.
 *
 * A load builds it from the bottom up. Updates split a node when it is full, and free it when it is
 * empty, but never merge two. Nodes have no links to their neighbours, so a cursor keeps its path
 * from the root, and is valid only until the tree changes.
 */
#ifndef STORE_BTREE_H
#define STORE_BTREE_H

#include "store/btree_node.h"
#include "store/data_set.h"
#include "store/filler.h"

/* Builds a tree from the bottom up. A zeroed builder may be closed. */
struct btree_builder {
    struct filler *filler;
    struct header *header; /* gives the lengths, and gets the result */
    uint8_t *nodes[MAX_TREE_HEIGHT];
};

/* Entries come in ascending order of key. */
bool btree_build_add(struct btree_builder *builder, const uint8_t *entry, struct error *err);
bool btree_build_finish(struct btree_builder *builder, struct error *err);
void btree_build_close(struct btree_builder *builder);

/* Reads a tree in key order, verifying its shape as it goes. Zeroed but for `set`, it is ready. */
struct btree_cursor {
    struct data_set *set;
    bool has_begun;
    struct {
        uint64_t block;
        size_t position;
    } path[MAX_TREE_HEIGHT]; /* by level */
    bool is_at_end;          /* btree_locate took the last way at every level */
    uint64_t nodes_seen;
    uint64_t entries_seen;
    uint8_t last_key[MAX_TREE_KEY];
};

/* Gives the next entry, or NULL. It stays valid until the data set is read again. */
bool btree_next(struct btree_cursor *cursor, const uint8_t **entry, struct error *err);

/* The first entry whose key is not lower, or with `is_after` is higher. btree_next goes on from it.
 */
bool btree_seek(struct btree_cursor *cursor, const uint8_t *key, bool is_after,
                const uint8_t **entry, struct error *err);

/* Finds the place in a leaf where a key is, or would be. The next two start from there. */
bool btree_locate(struct btree_cursor *cursor, const uint8_t *key, bool *is_there,
                  struct error *err);
bool btree_current(const struct btree_cursor *cursor, const uint8_t **entry, struct error *err);
bool btree_previous(struct btree_cursor *cursor, const uint8_t **entry, struct error *err);

/* A key that is there already, or for a deletion is not, is damage. */
bool btree_insert(struct data_set *set, const uint8_t *entry, struct error *err);
bool btree_delete(struct data_set *set, const uint8_t *key, struct error *err);

#endif
