/*
 * The blocks of a B+tree. A leaf holds entries, each starting with its key. A branch holds a key
 * and a block number for each child. No key in a child is lower than its key in the branch, except
 * that the key of a first child is never looked at. No node is empty, and all leaves are at one
 * depth.
 */
#ifndef STORE_BTREE_NODE_H
#define STORE_BTREE_NODE_H
#include "base/bytes.h"
#include "store/header.h"

enum {
    NODE_LEVEL = 1, /* 0 for a leaf */
    NODE_COUNT = 2,
    NODE_ENTRIES = 4,
    NODE_LEAST_CAPACITY = 4,
    MAX_TREE_HEIGHT = 24,
    MAX_TREE_KEY = MAX_KEY_LENGTH + 2 * POINTER_SIZE,
};

static inline size_t node_entry_length(const struct tree_header *tree, size_t level)
{
    return level == 0 ? tree->entry_length : (size_t)tree->key_length + POINTER_SIZE;
}

static inline size_t node_capacity(const struct header *header, size_t level)
{
    return (header->block_size - NODE_ENTRIES - BLOCK_CRC_SIZE) /
           node_entry_length(&header->tree, level);
}

/* The least block size for such a tree. */
static inline size_t btree_least_block(const struct tree_header *tree)
{
    return NODE_ENTRIES + BLOCK_CRC_SIZE +
           NODE_LEAST_CAPACITY * larger(node_entry_length(tree, 0), node_entry_length(tree, 1));
}

static inline bool btree_is_plausible(const struct header *header)
{
    const struct tree_header *tree = &header->tree;
    if (tree->key_length == 0)
        return tree->height == 0;
    return tree->key_length <= MAX_TREE_KEY && tree->entry_length >= tree->key_length &&
           tree->height <= MAX_TREE_HEIGHT && btree_least_block(tree) <= header->block_size;
}

#endif
