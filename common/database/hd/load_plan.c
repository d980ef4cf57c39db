/* The start of a load into HD blocks: its files, randomizer and headers. */
#include "database/hd/load.h"

#include "base/text.h"
#include "database/relations/pairing.h"
#include "dd/work_files.h"
#include "schema/relations.h"

#include <inttypes.h>
#include <stdlib.h>

enum { LEAST_DEFAULT_BLOCKS = 256, MOST_ANCHORED_BLOCKS = 0xFFFFFF };

static bool create_files(struct hd_load *load, struct error *err)
{
    const struct loader *loader = load->part.loader;
    for (size_t set = 0; set < load->part.set_count; set++) {
        const struct dd_value *value = load->definition.files[set];
        load->part.files[set] =
            dd_create_claimed(loader->env->dds, value, SHADOW_EXCLUSIVE, loader->publication, err);
        if (load->part.files[set] == NULL ||
            !definition_check_replaceable(loader->env, value, &load->layout.sets[set], err))
            return false;
    }
    return definition_authorize(loader->env, &load->layout, USE_LOAD, err);
}

static bool create_scratch_files(struct hd_load *load, struct error *err)
{
    for (size_t set = 0; set < load->part.set_count; set++) {
        load->part.files[set] = &load->scratch[set];
        if (!dd_open_scratch(load->part.loader->env->dds, &load->scratch[set], err))
            return false;
    }
    return true;
}

bool hd_load_open(struct hd_load *load, struct loader *loader, const char *name, struct error *err)
{
    const bool is_scratch = loader->request.target.is_scratch_copy;
    struct library *library = loader->parts.library;
    load->part.loader = loader;
    if (!(is_scratch
              ? definition_plan(loader->env, library, name, &load->definition, &load->layout, err)
              : definition_read(loader->env, library, name, CLAIM_DATA_SET, &load->definition,
                                &load->layout, err)))
        return false;
    load->part.dbd = load->definition.dbd;
    load->part.set_count = load->layout.set_count;
    if (load->part.dbd->access == ACCESS_INDEX)
        return fail(err, MSG_UNSUPPORTED,
                    "%s is a secondary index" HINT "build it with dfsurul0 and dfsurrl0", name);
    return is_scratch ? create_scratch_files(load, err) : create_files(load, err);
}

static bool plan_randomizer(struct hd_load *load, uint64_t expected_size, struct error *err)
{
    const struct dbd *dbd = load->part.dbd;
    struct randomizer *randomizer = &load->randomizer;
    *randomizer = (struct randomizer){.dbd = dbd,
                                      .blocks = dbd->randomizer.blocks,
                                      .anchors_per_block = dbd->randomizer.anchors_per_block};
    if (!randomizer_choose(load->part.loader->env->dds, load->part.loader->env->sink, randomizer,
                           err))
        return false;
    if (randomizer->blocks == 0) {
        randomizer->blocks = (uint32_t)smaller(
            larger(expected_size / load->layout.sets[0].block_size, LEAST_DEFAULT_BLOCKS),
            MOST_ANCHORED_BLOCKS);
        sink_say(load->part.loader->env->sink, MSG_STORAGE_NOTE,
                 "RMNAME gives no number of blocks, so the root addressable area gets %" PRIu32,
                 randomizer->blocks);
    }
    return true;
}

static bool plan_ties(struct hd_load *load, const struct database *original,
                      const struct identity *identity, struct error *err)
{
    if (!pairing_plan(load->part.dbd, identity, &load->ties, err))
        return false;
    for (size_t i = 0; original != NULL && i < load->ties.count; i++)
        load->ties.list[i].value =
            ties_value(store_ties(&original->store), load->ties.list[i].name);

    return true;
}

static bool plan_headers(struct hd_load *load, struct partition_header partition, struct error *err)
{
    const struct load_request *request = &load->part.loader->request;
    const struct layout *layout = &load->layout;
    struct header common = {.loaded_at = clock_now(), .partition = partition};
    if (request->source.original != NULL) {
        common.content = store_header(&request->source.original->store)->content;
        common.changed_at = store_header(&request->source.original->store)->changed_at;
    }
    text_copy(common.codepage, sizeof common.codepage, load->codepage.name);
    if (!identity_create(&common.load, err) ||
        !plan_ties(load, request->target.is_scratch_copy ? request->source.original : NULL,
                   &common.load, err))
        return false;
    for (size_t set = 0; set < layout->set_count; set++) {
        struct header *header = &load->part.headers[set];
        *header = common;
        header->block_size = layout->sets[set].block_size;
        if (set < COUNT_OF(request->target.block_sizes) && request->target.block_sizes[set] != 0)
            header->block_size =
                choose_block_size(request->target.block_sizes[set], layout->sets[set].least_size);
        header->ordinal = (uint8_t)set;
        header->tree = layout_tree_of(layout, set);
        data_set_plan_description(header, hd_load_ties(load, set), &load->definition.structure);
        text_copy(header->database, sizeof header->database, layout->sets[set].database);
        text_copy(header->dd, sizeof header->dd, layout->sets[set].dd);
    }

    load->part.headers[0].anchored_blocks = load->randomizer.blocks;
    load->part.headers[0].anchors_per_block = (uint8_t)load->randomizer.anchors_per_block;
    load->part.headers[0].is_randomized_by_exit = load->randomizer.exit != NULL;
    return true;
}

static void note_departures(const struct hd_load *load)
{
    const struct layout *layout = &load->layout;
    for (const struct set_layout *set = layout->sets; set < layout->sets + layout->set_count; set++)
        if (set->wanted_size != 0 && set->block_size != set->wanted_size)
            sink_say(load->part.loader->env->sink, MSG_STORAGE_NOTE,
                     "%s gets blocks of %" PRIu32 " bytes, not %" PRIu32
                     ": a multiple of %d that holds its longest segment",
                     set->dd, set->block_size, set->wanted_size, BLOCK_UNIT);
    for (size_t code = 1; code <= layout->dbd->code_count; code++) {
        const struct dbd_segment *type = layout->dbd->by_code[code];
        if (type->compression_exit[0] != '\0')
            sink_say(load->part.loader->env->sink, MSG_STORAGE_NOTE,
                     "%s has COMPRTN=%s, but is stored expanded, as it arrives", type->name,
                     type->compression_exit);
    }
}

static bool open_builder(struct hd_load *load, struct error *err)
{
    const struct dbd *dbd = load->part.dbd;
    load->builder = hd_builder_open(&load->layout, load->part.files, load->part.headers,
                                    load->part.loader->request.target.is_scratch_copy,
                                    load->part.loader->request.memory, err);
    if (load->builder == NULL || load->layout.list_set == 0 ||
        !(dbd_has_relationships(dbd) || dbd_has_secondary_indexes(dbd)))
        return load->builder != NULL;
    struct sort *targets =
        dd_open_sort(load->part.loader->env->dds, load->part.loader->request.memory / 8, err);
    hd_builder_list_targets(load->builder, targets);
    return targets != NULL;
}

/*
 * Whether a walk of the original gives the roots in the order of their new anchor points. An exit
 * may have changed, so none is trusted to.
 */
static bool keeps_anchors(const struct hd_load *load, const struct database *original)
{
    const struct header *old = original != NULL ? store_header(&original->store) : NULL;
    const struct dbd_field *key = load->part.dbd->by_code[1]->key;
    const struct dbd_field *old_key = old != NULL ? original->dbd->by_code[1]->key : NULL;
    return old != NULL && !old->is_randomized_by_exit && load->randomizer.exit == NULL &&
           old->anchored_blocks == load->randomizer.blocks &&
           old->anchors_per_block == load->randomizer.anchors_per_block &&
           (key == NULL || old_key == NULL
                ? key == old_key
                : key->offset == old_key->offset && key->length == old_key->length);
}

bool hd_load_start(struct hd_load *load, struct partition_header partition, struct error *err)
{
    const struct loader *loader = load->part.loader;
    const struct load_source *source = &loader->request.source;
    if ((!load->layout.is_indexed &&
         !plan_randomizer(load, source->size / loader->parts.count, err)) ||
        !plan_headers(load, partition, err))
        return false;
    note_departures(load);

    /* The loader's own sort, if it has one, has already put the roots in key order. */
    const bool is_in_order = (!source->is_unsorted || loader->sort != NULL) &&
                             (load->layout.is_indexed || keeps_anchors(load, source->original));
    if (!is_in_order) {
        load->sort =
            root_sort_open(loader->env, load->part.dbd, loader->request.memory / 4 * 3, err);
        if (load->sort == NULL)
            return false;
    }
    return open_builder(load, err);
}
