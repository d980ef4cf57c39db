#include "reorg/index_build.h"

#include "base/text.h"
#include "database/relations/indexer.h"
#include "dd/work_files.h"
#include "store/structure.h"
#include "store/tree_file.h"

#include <inttypes.h>
#include <string.h>

static bool resolve_part(struct index_build *build, struct library *library,
                         struct index_part *part, struct error *err)
{
    const struct dbd *dbd = build->definition.dbd;
    const struct dbd *indexed = library_require_dbd(
        library, dbd_index_segment(dbd, part->name)->lchildren->child.database, err);
    struct relations relations = {0};
    if (indexed == NULL || !relations_add(&relations, library, indexed, build->env->arena, err))
        return false;
    for (size_t i = 0; i < relations.index_count; i++) {
        part->index = relations.indexes[i];
        if (text_equal(part->index.name, part->name))
            return ties_add(&build->ties, part->name, 0, err);
    }
    return fail_at(err, dbd->place, MSG_DBD_ERROR, "%s has no LCHILD and XDFLD for index %s",
                   indexed->name, part->name);
}

bool index_build_open(struct index_build *build, struct environment *env, struct library *library,
                      const char *name, uint64_t memory, struct error *err)
{
    *build = (struct index_build){.env = env};
    if (!definition_plan(env, library, name, &build->definition, &build->layout, err))
        return false;
    const struct dbd *dbd = build->definition.dbd;
    if (!build->layout.is_secondary_index)
        return fail(
            err, MSG_UNSUPPORTED,
            "%s is not a secondary index" HINT
            "name the index's own DBD; a HISAM database or a primary index takes an R statement",
            name);
    build->entries = entry_layout_of(dbd);
    for (; build->part_count <= dbd->alias_count; build->part_count++) {
        struct index_part *part = &build->parts[build->part_count];
        part->name = build->part_count == 0 ? dbd->name : dbd->aliases[build->part_count - 1];
        if (!resolve_part(build, library, part, err))
            return false;
    }
    build->sort = dd_open_sort(env->dds, memory, err);
    return build->sort != NULL;
}

bool index_build_set_codepage(struct index_build *build, const char *name, struct error *err)
{
    codepage_open_for_keys(&build->codepage, name);
    for (struct index_part *part = build->parts; part < build->parts + build->part_count; part++) {
        if (!byte_term_value(&part->index.lchild->xdfld->constant, &build->codepage,
                             &part->constant, err))
            return false;
        for (const struct index_part *earlier = build->parts; earlier < part; earlier++)
            if (earlier->constant == part->constant)
                return fail_at(err, part->index.lchild->xdfld->place, MSG_DBD_ERROR,
                               "%s and %s share an index, and so need different values of CONST",
                               earlier->name, part->name);
    }
    return true;
}

/* The number of the part that an entry belongs to, or part_count if it belongs to none. */
static size_t index_build_part_of(const struct index_build *build, const uint8_t *entry)
{
    size_t part = 0;
    while (build->definition.dbd->alias_count > 0 && part < build->part_count &&
           build->parts[part].constant != entry[0])
        part++;
    return part;
}

bool index_build_add(struct index_build *build, const uint8_t *entry, struct error *err)
{
    return sort_put(build->sort, entry, build->layout.tree.key_length,
                    build->layout.tree.entry_length, err);
}

bool index_build_keep(struct index_build *build, struct data_set *old, const bool *is_kept,
                      struct error *err)
{
    struct btree_cursor cursor = {.set = old};
    for (size_t part = 0; part < build->part_count; part++)
        if (is_kept[part])
            build->ties.list[part].value = ties_value(&old->ties, build->parts[part].name);
    for (const uint8_t *entry = NULL; btree_next(&cursor, &entry, err);) {
        if (entry == NULL)
            return true;
        size_t part = index_build_part_of(build, entry);
        if (part < build->part_count && is_kept[part] && !index_build_add(build, entry, err))
            break;
    }
    return false;
}

bool index_build_stand_alone(struct index_build *build, size_t part, struct error *err)
{
    build->parts[0] = build->parts[part];
    build->ties.list[0] = build->ties.list[part];
    build->part_count = build->ties.count = 1;
    build->layout.sets[0].database = build->parts[0].name;
    buffer_truncate(&build->definition.structure, 0);
    structure_describe_index(build->definition.dbd, build->parts[0].index.entry,
                             &build->definition.structure);
    return buffer_check(&build->definition.structure, err);
}

/* Equal keys are allowed only in an index that is not unique, and only from different segments. */
static bool check_successor(const struct index_build *build, const uint8_t *before,
                            const uint8_t *entry, struct error *err)
{
    size_t key_length = build->entries.key_length;
    if (memcmp(before, entry, key_length) != 0)
        return true;
    const struct index_part *part =
        &build->parts[smaller(index_build_part_of(build, entry), build->part_count - 1)];
    if (!index_is_unique(&part->index) && get64(before + key_length) != get64(entry + key_length))
        return true;
    return fail(
        err, MSG_INDEX_KEY_REPEATS,
        "the key %s of index %s is unique, but two %s segments of %s give it, at RBAs %" PRIu64
        " and %" PRIu64,
        codepage_format_key(&build->codepage, entry, key_length).text, part->name,
        part->index.lchild->xdfld->source->name, part->index.dbd->name, get64(before + key_length),
        get64(entry + key_length));
}

static bool copy_sorted(struct index_build *build, struct tree_file *tree, struct error *err)
{
    uint8_t before[MAX_TREE_KEY];
    for (uint64_t count = 0;; count++) {
        struct sort_record entry;
        if (!sort_next(build->sort, &entry, err))
            return false;
        if (entry.key == NULL)
            return true;
        if ((count > 0 && !check_successor(build, before, entry.key, err)) ||
            !tree_file_add(tree, entry.key, err))
            return false;
        memcpy(before, entry.key, entry.key_length);
        if (count % PROGRESS_INTERVAL == 0)
            sink_progress(build->env->sink, "building the index", count, 0);
    }
}

bool index_build_finish(struct index_build *build, const struct file *file, uint32_t block_size,
                        struct header *header, struct error *err)
{
    const struct set_layout *set = &build->layout.sets[0];
    *header = (struct header){.block_size = block_size != 0
                                                ? choose_block_size(block_size, set->least_size)
                                                : set->block_size,
                              .loaded_at = clock_now(),
                              .tree = build->layout.tree};
    text_copy(header->database, sizeof header->database, set->database);
    text_copy(header->dd, sizeof header->dd, set->dd);
    text_copy(header->codepage, sizeof header->codepage, build->codepage.name);

    struct tree_file tree = {0};
    bool ok = identity_create(&header->load, err) &&
              tree_file_open(&tree, file, header, &build->ties, &build->definition.structure,
                             build->env->memory, err) &&
              copy_sorted(build, &tree, err) && tree_file_finish(&tree, err);
    *header = tree.header;
    tree_file_close(&tree);
    return ok;
}

void index_build_close(struct index_build *build)
{
    sort_close(build->sort);
    ties_free(&build->ties);
    buffer_free(&build->definition.structure);
    build->sort = NULL;
}
