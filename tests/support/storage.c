#include "support/storage.h"

#include "store/tree_file.h"

struct error failure;

struct environment *test_environment(void)
{
    static const struct sink silence = {0};
    static struct arena arena;
    struct dd_table *dds = must_allocate(sizeof *dds);
    struct dbrc *dbrc = must_allocate(sizeof *dbrc);
    struct environment *env = must_allocate(sizeof *env);
    *dds = (struct dd_table){.arena = &arena, .options.home = "."};
    *dbrc = (struct dbrc){.arena = &arena, .dds = dds, .sink = &silence};
    *env = (struct environment){&arena, dds, &silence, dbrc, .memory = 4 * MIB, .program = "test"};
    return env;
}

struct library *test_library(struct environment *env)
{
    struct library *library = library_open(env->dds, env->sink, &failure);
    assert_ok(library != NULL);
    return library;
}

struct data_set *open_tree_set(uint16_t key_length, uint16_t entry_length, struct bytes entries)
{
    static const struct ties no_ties = {0};
    static const struct buffer no_structure = {0};
    static struct tree_file tree;
    const struct header header = {.block_size = BLOCK_UNIT,
                                  .tree = {.key_length = key_length, .entry_length = entry_length}};
    struct data_set *set = must_allocate(sizeof *set);
    *set = (struct data_set){.path = "set"};
    assert_ok(file_open(&set->file, "set", FILE_UPDATE_OR_CREATE, "set", &failure) &&
              tree_file_open(&tree, &set->file, &header, &no_ties, &no_structure, MIB, &failure));
    for (size_t at = 0; at < entries.length; at += entry_length)
        assert_ok(tree_file_add(&tree, entries.data + at, &failure));
    assert_ok(tree_file_finish(&tree, &failure) && data_set_attach(set, 0, &failure));
    tree_file_close(&tree);
    return set;
}
