/* Inserting into a tree, and deleting from it. A node is freed when it is empty, and never merged.
 */
#include "store/allocation.h"
#include "store/btree.h"

#include <string.h>

static uint8_t *entry_at(const struct tree_header *tree, uint8_t *node, size_t position)
{
    return node + NODE_ENTRIES + position * node_entry_length(tree, node[NODE_LEVEL]);
}

static void put_entry(const struct tree_header *tree, uint8_t *node, size_t position,
                      const uint8_t *entry)
{
    size_t count = get16(node + NODE_COUNT);
    size_t length = node_entry_length(tree, node[NODE_LEVEL]);
    uint8_t *place = entry_at(tree, node, position);
    memmove(place + length, place, (count - position) * length);
    memcpy(place, entry, length);
    put16(node + NODE_COUNT, count + 1);
}

static uint8_t *new_node(struct data_set *set, size_t level, uint64_t *number, struct error *err)
{
    uint8_t *node = space_take_block(set, number, err);
    if (node == NULL)
        return NULL;
    node[BLOCK_KIND] = level == 0 ? BLOCK_LEAF : BLOCK_BRANCH;
    node[NODE_LEVEL] = (uint8_t)level;
    return node;
}

/* The new top node starts with one entry. */
static bool raise_tree(struct data_set *set, const uint8_t *first_entry, struct error *err)
{
    struct tree_header *tree = &set->header.tree;
    if (tree->height == MAX_TREE_HEIGHT)
        return fail(err, MSG_INDEX_ENTRY, "the index in %s is too tall", set->file.label);
    uint8_t *node = new_node(set, tree->height, &tree->root, err);
    if (node == NULL)
        return false;
    tree->height++;
    put_entry(tree, node, 0, first_entry);
    return true;
}

static bool add_entry(struct btree_cursor *cursor, size_t level, size_t position,
                      const uint8_t *entry, struct error *err)
{
    struct data_set *set = cursor->set;
    struct tree_header *tree = &set->header.tree;
    uint8_t *node = pager_write(set->pager, cursor->path[level].block, err);
    if (node == NULL)
        return false;
    size_t count = get16(node + NODE_COUNT);
    if (count < node_capacity(&set->header, level)) {
        put_entry(tree, node, position, entry);
        return true;
    }

    /* Keys that only ascend leave full nodes behind them. */
    size_t kept = position == count && cursor->is_at_end ? count : count / 2;
    uint8_t parent_entry[MAX_TREE_KEY + POINTER_SIZE];
    uint64_t number = 0;
    uint8_t *right = new_node(set, level, &number, err);
    if (right == NULL)
        return false;
    size_t moved = (count - kept) * node_entry_length(tree, level);
    memcpy(right + NODE_ENTRIES, entry_at(tree, node, kept), moved);
    memset(entry_at(tree, node, kept), 0, moved);
    put16(right + NODE_COUNT, count - kept);
    put16(node + NODE_COUNT, kept);
    put_entry(tree, position < kept ? node : right, position < kept ? position : position - kept,
              entry);
    memcpy(parent_entry, right + NODE_ENTRIES, tree->key_length);
    put48(parent_entry + tree->key_length, number);
    if (level + 1 == tree->height) {
        uint8_t old_top[MAX_TREE_KEY + POINTER_SIZE] = {0};
        put48(old_top + tree->key_length, tree->root);
        if (!raise_tree(set, old_top, err))
            return false;
        cursor->path[level + 1].block = tree->root;
        cursor->path[level + 1].position = 0;
    }
    return add_entry(cursor, level + 1, cursor->path[level + 1].position + 1, parent_entry, err);
}

bool btree_insert(struct data_set *set, const uint8_t *entry, struct error *err)
{
    struct tree_header *tree = &set->header.tree;
    struct btree_cursor cursor = {.set = set};
    bool is_there = false;
    if (!btree_locate(&cursor, entry, &is_there, err))
        return false;
    if (is_there)
        return fail(err, MSG_INDEX_ENTRY, "%s already has an entry for a segment that is new",
                    set->file.label);
    tree->entry_count++;
    return tree->height == 0 ? raise_tree(set, entry, err)
                             : add_entry(&cursor, 0, cursor.path[0].position, entry, err);
}

static bool lower_tree(struct data_set *set, struct error *err)
{
    struct tree_header *tree = &set->header.tree;
    for (; tree->height > 1; tree->height--) {
        const uint8_t *top = pager_read(set->pager, tree->root, err);
        if (top == NULL || get16(top + NODE_COUNT) > 1)
            return top != NULL;
        uint64_t child = get48(top + NODE_ENTRIES + tree->key_length);
        if (!space_release_block(set, tree->root, err))
            return false;
        tree->root = child;
    }
    return true;
}

bool btree_delete(struct data_set *set, const uint8_t *key, struct error *err)
{
    struct tree_header *tree = &set->header.tree;
    struct btree_cursor cursor = {.set = set};
    bool is_there = false;
    if (!btree_locate(&cursor, key, &is_there, err))
        return false;
    if (!is_there)
        return fail(err, MSG_INDEX_ENTRY, "%s lacks the entry of a segment that is being changed",
                    set->file.label);
    tree->entry_count--;
    for (size_t level = 0; level < tree->height; level++) {
        uint8_t *node = pager_write(set->pager, cursor.path[level].block, err);
        if (node == NULL)
            return false;
        size_t count = get16(node + NODE_COUNT) - 1U;
        size_t length = node_entry_length(tree, level);
        uint8_t *place = entry_at(tree, node, cursor.path[level].position);
        memmove(place, place + length, (count - cursor.path[level].position) * length);
        memset(entry_at(tree, node, count), 0, length);
        put16(node + NODE_COUNT, count);
        if (count > 0)
            return level == 0 || lower_tree(set, err);
        if (!space_release_block(set, cursor.path[level].block, err))
            return false;
    }
    tree->height = 0;
    tree->root = 0;
    return true;
}
