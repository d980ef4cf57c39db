/* The B+tree against a table that has a place for every possible key. */
#include "store/btree.h"
#include "store/transaction.h"
#include "support/storage.h"

#include <string.h>

SANDBOXED(btree);

/* Long keys in small blocks make a tall tree of few entries. */
enum { KEYS = 2000, KEY_LENGTH = 60, ENTRY_LENGTH = 64 };

struct model_tree {
    uint32_t values[KEYS]; /* 0 if the key is absent */
};

static struct model_tree model;

static const uint8_t *entry_of(uint32_t key, uint32_t value)
{
    static uint8_t entry[ENTRY_LENGTH];
    set_number(entry + KEY_LENGTH - 4, 4, key);
    set_number(entry + KEY_LENGTH, 4, value);
    return entry;
}

/* The entry must be the model's first from `key` on, in the given direction, whose key it returns.
 */
static int assert_is_next(const uint8_t *entry, int key, int direction)
{
    while (key >= 0 && key < KEYS && model.values[key] == 0)
        key += direction;
    if (key < 0 || key >= KEYS)
        cr_assert_null(entry);
    else
        cr_assert(entry != NULL &&
                      memcmp(entry, entry_of((uint32_t)key, model.values[key]), ENTRY_LENGTH) == 0,
                  "key %d", key);
    return key;
}

static void assert_whole_tree(struct data_set *set)
{
    struct btree_cursor cursor = {.set = set};
    uint64_t count = 0;
    for (int key = 0; key <= KEYS; key++) {
        const uint8_t *entry = NULL;
        assert_ok(btree_next(&cursor, &entry, &failure));
        key = assert_is_next(entry, key, 1);
        count += entry != NULL;
    }
    cr_assert_eq(set->header.tree.entry_count, count);
}

static void assert_searches(struct data_set *set, uint32_t key)
{
    const bool is_after = random_below(2) != 0;
    const uint8_t *entry = NULL;
    bool is_there = false;
    struct btree_cursor cursor = {.set = set};
    assert_ok(btree_seek(&cursor, entry_of(key, 0), is_after, &entry, &failure));
    const int found = assert_is_next(entry, (int)key + is_after, 1);
    if (entry != NULL) {
        assert_ok(btree_next(&cursor, &entry, &failure));
        assert_is_next(entry, found + 1, 1);
    }

    cursor = (struct btree_cursor){.set = set};
    assert_ok(btree_locate(&cursor, entry_of(key, 0), &is_there, &failure) &&
              btree_previous(&cursor, &entry, &failure));
    cr_assert_eq(is_there, model.values[key] != 0);
    assert_is_next(entry, (int)key - 1, -1);
}

/* A key that is there already, or is missing, is refused, and the tree stays as it was. */
static void change(struct data_set *set, uint32_t key, bool inserts)
{
    const uint32_t value = inserts ? 1 + random_below(1000000) : 0;
    const bool is_done =
        (inserts ? btree_insert : btree_delete)(set, entry_of(key, value), &failure);
    cr_assert_eq(is_done, inserts == (model.values[key] == 0), "%s", failure.text);
    if (is_done)
        model.values[key] = value;
}

static struct transaction *begin(struct data_set *set)
{
    struct transaction *transaction = transaction_open(16 * KIB, NULL, &failure);
    assert_ok(transaction != NULL && transaction_add(transaction, set, 1, &failure));
    return transaction;
}

Test(btree, a_built_tree_of_any_size_has_its_entries)
{
    for (uint32_t count = 0; count < 420; count += count < 60 ? 1 : 7) {
        struct bytes entries = {0};
        memset(&model, 0, sizeof model);
        for (uint32_t key = 1; key < 2 * count; key += 2)
            append(&entries, entry_of(key, model.values[key] = key), ENTRY_LENGTH);
        write_text("set", "");
        struct data_set *set = open_tree_set(KEY_LENGTH, ENTRY_LENGTH, entries);
        assert_whole_tree(set);
        for (uint32_t key = 0; key <= 2 * count; key += 1 + count / 20)
            assert_searches(set, key);
        data_set_close(set);
    }
}

Test(btree, random_changes_commits_and_rollbacks)
{
    struct data_set *set = open_tree_set(KEY_LENGTH, ENTRY_LENGTH, (struct bytes){0});
    struct transaction *transaction = begin(set);
    struct model_tree committed = model;
    unsigned tallest = 0;
    seed_random(2);
    for (uint32_t round = 0; round < 40; round++) {
        for (int step = 0; step < 250; step++) {
            change(set, random_below(KEYS), random_below(10) < (round < 20 ? 8 : 1));
            assert_searches(set, random_below(KEYS));
            assert_ok(transaction_relieve(transaction, &failure));
        }
        tallest = (unsigned)larger(tallest, set->header.tree.height);
        const bool commits = random_below(4) != 0;
        assert_ok(commits ? transaction_commit(transaction, round, &failure)
                          : transaction_roll_back(transaction, &failure));
        *(commits ? &committed : &model) = commits ? model : committed;
        assert_whole_tree(set);
    }
    cr_assert_geq(tallest, 4);
    transaction_close(transaction);
    data_set_close(set);
}

Test(btree, an_emptied_tree_gives_its_blocks_back)
{
    struct data_set *set = open_tree_set(KEY_LENGTH, ENTRY_LENGTH, (struct bytes){0});
    struct transaction *transaction = begin(set);
    uint64_t first_size = 0;
    for (int round = 0; round < 3; round++) {
        for (uint32_t key = 0; key < KEYS; key++)
            change(set, key, true);
        assert_whole_tree(set);
        first_size = round == 0 ? set->header.block_count : first_size;
        cr_assert_eq(set->header.block_count, first_size);
        for (uint32_t key = 0; key < KEYS; key++)
            change(set, round == 0 ? key : KEYS - 1 - key, false);
        cr_assert_eq(set->header.tree.height, 0);
    }
    transaction_close(transaction);
    data_set_close(set);
}

Test(btree, a_commit_keeps_the_feature_flags_of_the_header)
{
    struct data_set *set = open_tree_set(KEY_LENGTH, ENTRY_LENGTH, (struct bytes){0});
    struct transaction *transaction = begin(set);
    cr_assert_eq(set->header.features, 1);
    set->header.features |= 0x100;
    change(set, 5, true);
    assert_ok(transaction_commit(transaction, 1, &failure));
    cr_assert_eq(number_at(read_file("set").data + 12, 4), 0x101);
    transaction_close(transaction);
    data_set_close(set);
}
