#include "store/key_set.h"

#include "dd/work_files.h"
#include "store/tree_file.h"

bool key_set_open(struct key_set *keys, struct dd_table *dds, size_t key_length, uint64_t memory,
                  struct error *err)
{
    const struct header header = {
        .block_size = 4096,
        .tree = {.key_length = (uint16_t)key_length, .entry_length = (uint16_t)key_length}};
    const struct ties ties = {0};
    const struct buffer structure = {0};
    struct tree_file empty = {0};
    bool ok = dd_open_scratch(dds, &keys->set.file, err) &&
              tree_file_open(&empty, &keys->set.file, &header, &ties, &structure, memory, err) &&
              tree_file_finish(&empty, err);
    tree_file_close(&empty);
    keys->transaction = ok && data_set_attach(&keys->set, memory / 2, err)
                            ? transaction_open_private(memory / 2, err)
                            : NULL;
    return keys->transaction != NULL && transaction_add(keys->transaction, &keys->set, 1, err);
}

bool key_set_add(struct key_set *keys, const uint8_t *key, bool *is_new, struct error *err)
{
    struct btree_cursor cursor = {.set = &keys->set};
    bool is_there = false;
    if (!transaction_relieve(keys->transaction, err) || !btree_locate(&cursor, key, &is_there, err))
        return false;
    *is_new = !is_there;
    return is_there || btree_insert(&keys->set, key, err);
}

void key_set_close(struct key_set *keys)
{
    transaction_close(keys->transaction);
    data_set_close(&keys->set);
}
