/* The start of a load: its files, code page, randomizer and headers. */
#include "base/text.h"
#include "database/division.h"
#include "database/loader_state.h"
#include "database/pairing.h"
#include "dd/work_files.h"
#include "schema/relations.h"

#include <inttypes.h>
#include <stdlib.h>

enum { LEAST_DEFAULT_BLOCKS = 256, MOST_ANCHORED_BLOCKS = 0xFFFFFF };

struct supply load_supply(const struct load_request *request)
{
    static const struct coverage unstated = {0};
    return (struct supply){.supplier = request->coverage != NULL ? SUPPLIER_UNLOAD
                                       : request->is_by_program  ? SUPPLIER_PROGRAM
                                                                 : SUPPLIER_NONE,
                           .input = request->coverage != NULL ? request->coverage : &unstated,
                           .is_selective = request->is_selective};
}

static bool open_files(struct loader *loader, const struct load_request *request,
                       struct publication *publication, struct error *err)
{
    struct environment *env = loader->env;
    for (size_t set = 0; set < loader->layout.set_count; set++) {
        const struct dd_value *value = loader->definition.files[set];
        loader->files[set] =
            request->is_scratch
                ? &loader->scratch[set]
                : dd_create_claimed(env->dds, value, SHADOW_EXCLUSIVE, publication, err);
        if (!(request->is_scratch ? dd_open_scratch(env->dds, loader->files[set], err)
                                  : loader->files[set] != NULL &&
                                        definition_check_replaceable(
                                            loader->env, value, &loader->layout.sets[set], err)))
            return false;
    }
    return request->is_scratch || definition_authorize(env, &loader->layout, USE_LOAD, err);
}

static bool plan_randomizer(struct loader *loader, uint64_t expected_size, struct error *err)
{
    const struct dbd *dbd = loader->definition.dbd;
    struct randomizer *randomizer = &loader->randomizer;
    *randomizer = (struct randomizer){.dbd = dbd,
                                      .blocks = dbd->randomizer.blocks,
                                      .anchors_per_block = dbd->randomizer.anchors_per_block};
    if (!randomizer_choose(loader->env->dds, loader->env->sink, randomizer, err))
        return false;
    if (randomizer->blocks == 0) {
        randomizer->blocks = (uint32_t)smaller(
            larger(expected_size / loader->layout.sets[0].block_size, LEAST_DEFAULT_BLOCKS),
            MOST_ANCHORED_BLOCKS);
        sink_say(loader->env->sink, MSG_STORAGE_NOTE,
                 "RMNAME gives no number of blocks, so the root addressable area gets %" PRIu32,
                 randomizer->blocks);
    }
    return true;
}

static bool plan_ties(struct loader *loader, const struct database *original,
                      const struct identity *load, struct error *err)
{
    if (!pairing_plan(loader->definition.dbd, load, &loader->ties, err))
        return false;
    for (size_t i = 0; original != NULL && i < loader->ties.count; i++)
        loader->ties.list[i].value =
            ties_value(store_ties(&original->store), loader->ties.list[i].name);

    return true;
}

static bool plan_headers(struct loader *loader, const struct load_request *request,
                         struct error *err)
{
    const struct layout *layout = &loader->layout;
    struct header common = {.loaded_at = clock_now()};
    if (loader->definition.dbd->range != NULL)
        common.partition = (struct partition_header){
            loader->definition.dbd->range->id,
            partition_next_reorganization(loader->definition.dbd, &loader->predecessor,
                                          loader->coverage),
            0};
    if (request->original != NULL) {
        common.content = store_header(&request->original->store)->content;
        common.changed_at = store_header(&request->original->store)->changed_at;
    }
    text_copy(common.codepage, sizeof common.codepage, loader->codepage.name);
    if (!identity_create(&common.load, err) ||
        !plan_ties(loader, loader->keeps_links ? request->original : NULL, &common.load, err))
        return false;
    for (size_t set = 0; set < layout->set_count; set++) {
        struct header *header = &loader->headers[set];
        *header = common;
        header->block_size = layout->sets[set].block_size;
        if (set < COUNT_OF(request->block_sizes) && request->block_sizes[set] != 0)
            header->block_size =
                choose_block_size(request->block_sizes[set], layout->sets[set].least_size);
        header->ordinal = (uint8_t)set;
        header->tree = layout_tree_of(layout, set);
        data_set_plan_description(header, ties_of(loader, set), &loader->definition.structure);
        text_copy(header->database, sizeof header->database, layout->sets[set].database);
        text_copy(header->dd, sizeof header->dd, layout->sets[set].dd);
    }

    loader->headers[0].anchored_blocks = loader->randomizer.blocks;
    loader->headers[0].anchors_per_block = (uint8_t)loader->randomizer.anchors_per_block;
    loader->headers[0].is_randomized_by_exit = loader->randomizer.exit != NULL;
    return true;
}

/* IMS_CODEPAGE and ENCODING are for new databases, which whoever has just changed one may not
 * expect. */
static void note_codepage(struct environment *env, const struct dbd *dbd)
{
    struct codepage otherwise;
    struct error unused;
    char present[CODEPAGE_NAME_SIZE];
    if (env->codepages.forced != NULL || (dbd->encoding == NULL && env->codepages.usual == NULL))
        return;
    division_find_codepage(env, dbd, present);
    if (present[0] != '\0' &&
        codepage_choose(&env->codepages, NULL, dbd->encoding, &otherwise, &unused) &&
        !text_equal(otherwise.name, present))
        sink_say(
            env->sink, MSG_STORAGE_NOTE,
            "%s keeps its code page %s, where a new database would get %s; --codepage changes it",
            dbd->name, present, otherwise.name);
}

static void note_departures(const struct loader *loader)
{
    const struct layout *layout = &loader->layout;
    for (const struct set_layout *set = layout->sets; set < layout->sets + layout->set_count; set++)
        if (set->wanted_size != 0 && set->block_size != set->wanted_size)
            sink_say(loader->env->sink, MSG_STORAGE_NOTE,
                     "%s gets blocks of %" PRIu32 " bytes, not %" PRIu32
                     ": a multiple of %d that holds its longest segment",
                     set->dd, set->block_size, set->wanted_size, BLOCK_UNIT);
    for (size_t code = 1; code <= layout->dbd->code_count; code++) {
        const struct dbd_segment *type = layout->dbd->by_code[code];
        if (type->compression_exit[0] != '\0')
            sink_say(loader->env->sink, MSG_STORAGE_NOTE,
                     "%s has COMPRTN=%s, but is stored expanded, as it arrives", type->name,
                     type->compression_exit);
    }
}

static bool read_definition(struct loader *loader, struct library *library,
                            const struct load_request *request, struct error *err)
{
    struct environment *env = loader->env;
    struct definition *definition = &loader->definition;
    if (!(request->is_scratch
              ? definition_plan(env, library, request->name, definition, &loader->layout, err)
              : definition_read(env, library, request->name, CLAIM_DATA_SET, definition,
                                &loader->layout, err)))
        return false;
    if (loader->layout.is_secondary_index && definition->dbd->range == NULL)
        return fail(err, MSG_UNSUPPORTED,
                    "%s is a secondary index" HINT "build it with dfsurul0 and dfsurrl0",
                    request->name);
    return true;
}

/* A program says by its own options how it has encoded its segments, unless the rest of a HALDB
 * does. */
static bool choose_codepage(struct loader *loader, const struct load_request *request,
                            struct error *err)
{
    const struct dbd *dbd = loader->definition.dbd;
    char present[CODEPAGE_NAME_SIZE] = "";
    if (dbd->range != NULL && !request->is_scratch)
        partition_find_predecessor(loader->definition.files[0], &loader->predecessor);
    if (request->original != NULL) {
        loader->codepage = request->original->store.codepage;
        return true;
    }
    if (!request->is_by_program || dbd->range != NULL)
        division_find_codepage(loader->env, dbd, present);
    const char *stated = dbd->range != NULL ? partition_codepage(loader->coverage) : NULL;
    const bool has_own = present[0] != '\0' && (request->codepage == NULL ||
                                                !header_is_empty(&loader->predecessor.header));
    return codepage_choose(&loader->env->codepages,
                           stated != NULL ? stated
                           : has_own      ? present
                                          : request->codepage,
                           dbd->encoding, &loader->codepage, err);
}

static bool open_builder(struct loader *loader, struct error *err)
{
    const struct dbd *dbd = loader->definition.dbd;
    loader->builder = hd_builder_open(&loader->layout, loader->files, loader->headers,
                                      loader->keeps_links, loader->memory, err);
    if (loader->builder == NULL || loader->layout.list_set == 0 ||
        !(dbd_has_relationships(dbd) || dbd_has_secondary_indexes(dbd)))
        return loader->builder != NULL;
    struct sort *targets = dd_open_sort(loader->env->dds, loader->memory / 8, err);
    hd_builder_list_targets(loader->builder, targets);
    return targets != NULL;
}

/* Whether the roots will come in the order of their new anchor points. No exit is trusted to. */
static bool keeps_anchors(const struct loader *loader, const struct database *original)
{
    const struct header *old = original != NULL ? store_header(&original->store) : NULL;
    const struct dbd_field *key = loader->definition.dbd->by_code[1]->key;
    const struct dbd_field *old_key = old != NULL ? original->dbd->by_code[1]->key : NULL;
    return old != NULL && !old->is_randomized_by_exit && loader->randomizer.exit == NULL &&
           old->anchored_blocks == loader->randomizer.blocks &&
           old->anchors_per_block == loader->randomizer.anchors_per_block &&
           (key == NULL || old_key == NULL
                ? key == old_key
                : key->offset == old_key->offset && key->length == old_key->length);
}

static bool start_load(struct loader *loader, struct library *library,
                       const struct load_request *request, struct publication *publication,
                       struct error *err)
{
    struct environment *env = loader->env;
    loader->is_reload = request->is_reload;
    loader->keeps_links = request->keeps_links;
    loader->publication = request->original == NULL ? publication : NULL;
    loader->supply = load_supply(request);
    loader->memory = request->memory != 0 ? request->memory : env->memory;
    if (!read_definition(loader, library, request, err) ||
        !(request->is_one_of_several || request->original != NULL ||
          membership_open(&loader->membership, env->dbrc, loader->definition.dbd, err)) ||
        !open_files(loader, request, publication, err) || !choose_codepage(loader, request, err) ||
        (!loader->layout.is_indexed && !plan_randomizer(loader, request->expected_size, err)) ||
        !plan_headers(loader, request, err))
        return false;
    note_departures(loader);
    if (request->sorts_roots ||
        !(loader->layout.is_indexed || keeps_anchors(loader, request->original))) {
        loader->sort = root_sort_open(env, loader->definition.dbd, loader->memory / 4 * 3, err);
        if (loader->sort == NULL)
            return false;
    }
    return open_builder(loader, err);
}

static bool choose_whole_codepage(struct loader *loader, struct error *err)
{
    const struct dbd *master = loader->definition.dbd;
    char present[CODEPAGE_NAME_SIZE];
    division_find_codepage(loader->env, master, present);
    return codepage_choose(&loader->env->codepages, present, master->encoding, &loader->codepage,
                           err);
}

static bool start(struct loader *loader, struct library *library,
                  const struct load_request *request, struct publication *publication,
                  struct error *err)
{
    struct environment *env = loader->env;
    const struct dbd *dbd = definition_require_dbd(env, library, request->name, err);
    if (dbd == NULL)
        return false;
    if (request->area_size != 0 && dbd->access != ACCESS_DEDB)
        return fail(err, MSG_USAGE, "--size is for the areas of a DEDB, and %s is %s", dbd->name,
                    access_name(dbd->access));
    if (request->only_partition != NULL && !dbd_is_master(dbd))
        return fail(err, MSG_UNSUPPORTED,
                    "ILDSINGLE is for a HALDB, and %s is not a whole one" HINT
                    "remove the statement",
                    dbd->name);
    loader->definition.dbd = dbd;
    if (request->coverage != NULL && !request->is_one_of_several)
        note_codepage(env, dbd);
    if (dbd->access == ACCESS_DEDB && request->takes_dedb)
        loader->areas = area_loader_open(env, dbd, request, publication, err);
    else if (!dbd_is_master(dbd))
        return start_load(loader, library, request, publication, err);
    else if (choose_whole_codepage(loader, err))
        loader->partitions =
            partition_loader_open(env, library, dbd, request, &loader->codepage, publication, err);
    return loader->areas != NULL || loader->partitions != NULL;
}

struct loader *loader_open(struct environment *env, struct library *library,
                           const struct load_request *request, struct publication *publication,
                           struct error *err)
{
    struct loader *loader = allocate(sizeof *loader, err);
    if (loader == NULL)
        return NULL;
    loader->env = env;
    loader->coverage = load_supply(request).input;
    loader->is_one_of_several = request->is_one_of_several;
    if (start(loader, library, request, publication, err))
        return loader;
    loader_close(loader);
    return NULL;
}
