#include "reorg/rewrite/indexes.h"

#include "base/text.h"

static bool is_rebuilt(const struct control *control, const char *name)
{
    for (size_t i = 0; i < control->index_count; i++)
        if (text_equal(control->indexes[i].name, name))
            return true;
    return false;
}

/* A shared index may also hold the entries of databases that are not reloaded. Those are kept. */
static bool open_old(struct index_file *index, struct rewrite *rewrite,
                     const struct control *control, struct error *err)
{
    bool is_needed = false;
    for (size_t part = 0; part < index->build.part_count; part++) {
        index->is_kept[part] = !is_rebuilt(control, index->build.parts[part].name);
        is_needed = is_needed || index->is_kept[part];
    }
    if (!is_needed)
        return true;
    index->old = database_open_prepared(database_prepare(rewrite->env, rewrite->library,
                                                         index->build.definition.dbd->name,
                                                         USE_REORGANIZATION, err),
                                        err);
    return index->old != NULL ? database_hand_over(index->old, &rewrite->publication, err)
                              : err->id == MSG_NOT_LOADED;
}

static bool open_file(struct index_file *index, struct rewrite *rewrite,
                      const struct control *control, const char *name, uint64_t memory,
                      struct error *err)
{
    const struct layout *layout = &index->build.layout;
    const struct dd_value *value = NULL;
    if (!index_build_open(&index->build, rewrite->env, rewrite->library, name, memory, err) ||
        !open_old(index, rewrite, control, err) ||
        !definition_find_file(rewrite->env, layout, 0, CLAIM_INPUT, &value, err))
        return false;
    index->file = rewrite_create(rewrite, value, err);
    return index->file != NULL &&
           definition_check_replaceable(rewrite->env, value, &layout->sets[0], err) &&
           definition_authorize(rewrite->env, layout, USE_LOAD, err);
}

bool indexes_open(struct family_indexes *indexes, struct rewrite *rewrite,
                  const struct control *control, uint64_t memory, struct error *err)
{
    const size_t count = control->index_count;
    indexes->files = arena_allocate(rewrite->env->arena, count * sizeof *indexes->files, err);
    indexes->by_number =
        arena_allocate(rewrite->env->arena, count * sizeof(struct index_file *), err);
    if (indexes->files == NULL || indexes->by_number == NULL)
        return false;
    for (size_t number = 0; number < count; number++) {
        const char *name = control->indexes[number].name;
        struct index_file *index = indexes->files;
        while (index < indexes->files + indexes->count &&
               !dbd_has_name(index->build.definition.dbd, name))
            index++;
        indexes->by_number[number] = index;
        if (index == indexes->files + indexes->count &&
            !open_file(&indexes->files[indexes->count++], rewrite, control, name, memory / count,
                       err))
            return false;
    }
    return true;
}

bool indexes_begin(struct family_indexes *indexes, const struct control *control, size_t database,
                   const struct header *header, struct error *err)
{
    for (size_t number = 0; number < control->index_count; number++) {
        const struct planned_index *planned = &control->indexes[number];
        struct index_build *build = &indexes->by_number[number]->build;
        if (planned->database != database)
            continue;
        ties_find(&build->ties, planned->name)->value = tie_for_index(&header->load, planned->name);
        if (!index_build_set_codepage(build, header->codepage, err))
            return false;
    }
    return true;
}

struct database *indexes_finish(struct index_file *index, struct rewrite *rewrite,
                                struct error *err)
{
    struct header header;
    bool ok = (index->old == NULL ||
               index_build_keep(&index->build, store_data_set(&index->old->store, 0),
                                index->is_kept, err)) &&
              index_build_finish(&index->build, index->file, 0, &header, err);
    struct database *fresh =
        ok ? database_open_shadows(rewrite->env, rewrite->library, header.database, header.dd,
                                   &index->file, err)
           : NULL;
    index_build_close(&index->build);
    return fresh;
}

void indexes_close(struct family_indexes *indexes)
{
    for (size_t i = 0; i < indexes->count; i++) {
        index_build_close(&indexes->files[i].build);
        database_close(indexes->files[i].old);
    }
}
