#include "base/memory.h"
#include "store/btree.h"

#include <stdlib.h>
#include <string.h>

static bool add_entry(struct btree_builder *builder, size_t level, const uint8_t *entry,
                      struct error *err);

static bool write_node(struct btree_builder *builder, size_t level, uint64_t *number,
                       struct error *err)
{
    uint8_t *node = builder->nodes[level];
    uint8_t *block = filler_add_block(builder->filler, number, err);
    if (block == NULL)
        return false;
    node[BLOCK_KIND] = level == 0 ? BLOCK_LEAF : BLOCK_BRANCH;
    node[NODE_LEVEL] = (uint8_t)level;
    memcpy(block, node,
           NODE_ENTRIES +
               get16(node + NODE_COUNT) * node_entry_length(&builder->header->tree, level));
    put16(node + NODE_COUNT, 0);
    return true;
}

static bool promote_node(struct btree_builder *builder, size_t level, struct error *err)
{
    size_t key_length = builder->header->tree.key_length;
    uint8_t entry[MAX_TREE_KEY + POINTER_SIZE];
    uint64_t number = 0;
    memcpy(entry, builder->nodes[level] + NODE_ENTRIES, key_length);
    if (!write_node(builder, level, &number, err))
        return false;
    put48(entry + key_length, number);
    return add_entry(builder, level + 1, entry, err);
}

static bool add_entry(struct btree_builder *builder, size_t level, const uint8_t *entry,
                      struct error *err)
{
    if (builder->nodes[level] == NULL)
        builder->nodes[level] = allocate(builder->header->block_size, err);
    uint8_t *node = builder->nodes[level];
    if (node == NULL || (get16(node + NODE_COUNT) == node_capacity(builder->header, level) &&
                         !promote_node(builder, level, err)))
        return false;
    size_t count = get16(node + NODE_COUNT);
    size_t length = node_entry_length(&builder->header->tree, level);
    memcpy(node + NODE_ENTRIES + count * length, entry, length);
    put16(node + NODE_COUNT, count + 1);
    return true;
}

bool btree_build_add(struct btree_builder *builder, const uint8_t *entry, struct error *err)
{
    builder->header->tree.entry_count++;
    return add_entry(builder, 0, entry, err);
}

bool btree_build_finish(struct btree_builder *builder, struct error *err)
{
    if (builder->nodes[0] == NULL)
        return true;
    size_t level = 0;
    for (; builder->nodes[level + 1] != NULL; level++)
        if (!promote_node(builder, level, err))
            return false;
    builder->header->tree.height = (uint8_t)(level + 1);
    return write_node(builder, level, &builder->header->tree.root, err);
}

void btree_build_close(struct btree_builder *builder)
{
    for (size_t level = 0; level < MAX_TREE_HEIGHT; level++) {
        free(builder->nodes[level]);
        builder->nodes[level] = NULL;
    }
}
