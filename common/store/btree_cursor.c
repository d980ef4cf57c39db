#include "store/btree.h"

#include <inttypes.h>
#include <string.h>

static bool fault(const struct btree_cursor *cursor, size_t level, const char *what,
                  struct error *err)
{
    return fail(err, MSG_INDEX_ENTRY, "%s, block %" PRIu64 ": %s", cursor->set->file.label,
                cursor->path[level].block, what);
}

static const uint8_t *read_node(const struct btree_cursor *cursor, size_t level, struct error *err)
{
    const uint8_t *node = pager_read(cursor->set->pager, cursor->path[level].block, err);
    if (node == NULL)
        return NULL;
    size_t count = get16(node + NODE_COUNT);
    if (node[BLOCK_KIND] == (level == 0 ? BLOCK_LEAF : BLOCK_BRANCH) && node[NODE_LEVEL] == level &&
        count > 0 && count <= node_capacity(&cursor->set->header, level))
        return node;
    fault(cursor, level, "the index leads to this block, which is not the node that it should be",
          err);
    return NULL;
}

/* Gives the entry at the path's position on a level, or NULL past the node's end. */
static bool read_entry(const struct btree_cursor *cursor, size_t level, const uint8_t **entry,
                       struct error *err)
{
    const struct header *header = &cursor->set->header;
    const uint8_t *node = read_node(cursor, level, err);
    if (node == NULL)
        return false;
    size_t count = get16(node + NODE_COUNT);
    size_t position = cursor->path[level].position;
    *entry = position < count
                 ? node + NODE_ENTRIES + position * node_entry_length(&header->tree, level)
                 : NULL;
    return true;
}

/* Goes down from an entry of a branch to the first leaf entry below it. */
static bool descend(struct btree_cursor *cursor, size_t level, const uint8_t **entry,
                    struct error *err)
{
    size_t key_length = cursor->set->header.tree.key_length;
    for (; level > 0 && *entry != NULL; level--) {
        cursor->path[level - 1].block = get48(*entry + key_length);
        cursor->path[level - 1].position = 0;
        cursor->nodes_seen++;
        if (!read_entry(cursor, level - 1, entry, err))
            return false;
    }
    return true;
}

static bool find_first(struct btree_cursor *cursor, const uint8_t **entry, struct error *err)
{
    const struct tree_header *tree = &cursor->set->header.tree;
    size_t top = tree->height - 1U;
    cursor->has_begun = true;
    cursor->path[top].block = tree->root;
    cursor->nodes_seen = 1;
    return read_entry(cursor, top, entry, err) && descend(cursor, top, entry, err);
}

static bool find_next(struct btree_cursor *cursor, const uint8_t **entry, struct error *err)
{
    const struct tree_header *tree = &cursor->set->header.tree;
    size_t level = 0;
    for (; level < tree->height; level++) {
        cursor->path[level].position++;
        if (!read_entry(cursor, level, entry, err))
            return false;
        if (*entry != NULL)
            break;
    }
    if (*entry == NULL)
        return true;
    if (memcmp(*entry, cursor->last_key, tree->key_length) <= 0)
        return fault(cursor, level, "the index's keys are out of order", err);

    memcpy(cursor->last_key, *entry, tree->key_length);
    if (!descend(cursor, level, entry, err))
        return false;
    if (*entry != NULL && memcmp(*entry, cursor->last_key, tree->key_length) < 0)
        return fault(cursor, level, "a key here is higher than the first key of its child", err);
    return true;
}

bool btree_next(struct btree_cursor *cursor, const uint8_t **entry, struct error *err)
{
    const struct tree_header *tree = &cursor->set->header.tree;
    *entry = NULL;
    if (tree->height > 0 && !(cursor->has_begun ? find_next : find_first)(cursor, entry, err))
        return false;
    if (*entry != NULL) {
        memcpy(cursor->last_key, *entry, tree->key_length);
        cursor->entries_seen++;
    }
    return true;
}

/* In a branch, the last child whose key is not higher; in a leaf, the first entry that is not
 * lower. */
static size_t search_node(const struct tree_header *tree, const uint8_t *node, const uint8_t *key)
{
    bool is_branch = node[NODE_LEVEL] > 0;
    size_t length = node_entry_length(tree, node[NODE_LEVEL]);
    size_t low = is_branch;
    for (size_t high = get16(node + NODE_COUNT); low < high;) {
        size_t middle = (low + high) / 2;
        if (memcmp(node + NODE_ENTRIES + middle * length, key, tree->key_length) < is_branch)
            low = middle + 1;
        else
            high = middle;
    }
    return low - is_branch;
}

bool btree_locate(struct btree_cursor *cursor, const uint8_t *key, bool *is_there,
                  struct error *err)
{
    const struct tree_header *tree = &cursor->set->header.tree;
    uint64_t block = tree->root;
    *is_there = false;
    cursor->has_begun = cursor->is_at_end = true;
    for (size_t level = tree->height; level-- > 0;) {
        cursor->path[level].block = block;
        const uint8_t *node = read_node(cursor, level, err);
        if (node == NULL)
            return false;
        size_t position = cursor->path[level].position = search_node(tree, node, key);
        const uint8_t *entry = node + NODE_ENTRIES + position * node_entry_length(tree, level);
        cursor->is_at_end = cursor->is_at_end && position + (level > 0) == get16(node + NODE_COUNT);
        if (level > 0)
            block = get48(entry + tree->key_length);
        else
            *is_there =
                position < get16(node + NODE_COUNT) && memcmp(entry, key, tree->key_length) == 0;
    }
    return true;
}

bool btree_current(const struct btree_cursor *cursor, const uint8_t **entry, struct error *err)
{
    *entry = NULL;
    return cursor->set->header.tree.height == 0 || read_entry(cursor, 0, entry, err);
}

bool btree_seek(struct btree_cursor *cursor, const uint8_t *key, bool is_after,
                const uint8_t **entry, struct error *err)
{
    size_t length = cursor->set->header.tree.key_length;
    bool is_there = false;
    if (!btree_locate(cursor, key, &is_there, err) || !btree_current(cursor, entry, err))
        return false;
    memcpy(cursor->last_key, *entry != NULL ? *entry : key, length);
    return (*entry != NULL && !(is_there && is_after)) || btree_next(cursor, entry, err);
}

bool btree_previous(struct btree_cursor *cursor, const uint8_t **entry, struct error *err)
{
    const struct tree_header *tree = &cursor->set->header.tree;
    size_t level = 0;
    *entry = NULL;
    while (level < tree->height && cursor->path[level].position == 0)
        level++;
    if (level == tree->height)
        return true;
    for (cursor->path[level].position--; read_entry(cursor, level, entry, err); level--) {
        if (level == 0 || *entry == NULL)
            return true;
        cursor->path[level - 1].block = get48(*entry + tree->key_length);
        const uint8_t *child = read_node(cursor, level - 1, err);
        if (child == NULL)
            return false;
        cursor->path[level - 1].position = get16(child + NODE_COUNT) - 1U;
    }
    return false;
}
