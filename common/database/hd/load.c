#include "database/hd/load.h"

#include "database/hd/operations.h"
#include "database/load/sequence.h"
#include "recon/history.h"

#include <stdlib.h>

static inline bool store_segment(struct hd_load *load, const struct segment *segment,
                                 uint64_t anchor, struct origin origin, struct error *err)
{
    struct loader *loader = load->part.loader;
    if (segment->type->parent == NULL) {
        if (anchor != load->anchor)
            load->roots.depth = 0; /* keys ascend only within one anchor point's chain */
        load->anchor = anchor;
        if (!sequence_check_root(&load->roots, segment, &load->codepage, err))
            return loader_blame(loader, origin);
    }

    uint64_t address = 0;
    return hd_builder_add(load->builder, segment, anchor, &address, err) &&
           (loader->observer == NULL ||
            loader->observer(loader->observer_context, segment, address, err) ||
            (err->id == MSG_SEGMENT_LENGTH && loader_blame(loader, origin)));
}

bool hd_load_add(struct hd_load *load, const struct segment *segment, struct origin origin,
                 struct error *err)
{
    const bool is_root = segment->type->parent == NULL;
    uint64_t anchor = 0;
    load->added++;
    if (is_root && !load->layout.is_indexed &&
        !randomizer_place(&load->randomizer, segment_key(segment), &load->codepage, &anchor, err))
        return loader_blame(load->part.loader, origin);

    if (load->sort != NULL)
        return root_sort_add(load->sort, &(struct placed_segment){*segment, anchor, origin}, err);
    if (is_root && anchor < load->anchor)
        return fail(err, MSG_PLACEMENT,
                    "%s did not hang from the anchor point that the randomizer gives it" HINT
                    "imscheck names all such roots; an unload and a reload put them right",
                    describe_key(segment->type, segment_key(segment), &load->codepage).text);
    return store_segment(load, segment, anchor, origin, err);
}

static bool store_sorted(struct hd_load *load, struct error *err)
{
    struct placed_segment placed = {0};
    for (uint64_t stored = 0;; stored++) {
        if (!root_sort_next(load->sort, &placed, err))
            return false;
        if (placed.segment.type == NULL)
            return true;
        if (!store_segment(load, &placed.segment, placed.anchor, placed.origin, err))
            return false;
        if (stored % PROGRESS_INTERVAL == 0)
            sink_progress(load->part.loader->env->sink, "writing the sorted records", stored,
                          load->added);
    }
}

static void release_workspace(struct hd_load *load)
{
    hd_builder_close(load->builder);
    root_sort_close(load->sort);
    load->builder = NULL;
    load->sort = NULL;
}

static bool write_headers(struct hd_load *load, struct error *err)
{
    const struct loader *loader = load->part.loader;
    const struct supply supply = loader_supply(loader, load->added);
    struct header *headers = load->part.headers;
    if (loader_can_displace(loader))
        provenance_name_content(loader->env, &load->layout, &supply, &headers[0]);

    for (size_t set = 0; set < load->part.set_count; set++) {
        headers[set].content = headers[0].content;
        headers[set].changed_at = headers[0].changed_at;
        if (!data_set_write_header(load->part.files[set], &headers[set], hd_load_ties(load, set),
                                   &load->definition.structure, err))
            return false;
    }
    return true;
}

bool hd_load_finish(struct hd_load *load, struct error *err)
{
    if ((load->sort != NULL && !store_sorted(load, err)) || !hd_builder_finish(load->builder, err))
        return false;
    release_workspace(load);
    return write_headers(load, err);
}

struct displaced hd_load_old_files(const struct hd_load *load)
{
    return (struct displaced){.env = load->part.loader->env,
                              .layout = &load->layout,
                              .publication = load->part.loader->publication,
                              .shadows = (const struct file *const *)load->part.files,
                              .count = load->part.set_count};
}

bool hd_load_displace(struct hd_load *load, struct error *err)
{
    const struct displaced old = hd_load_old_files(load);
    const struct supply supply = loader_supply(load->part.loader, load->added);
    return !loader_can_displace(load->part.loader) ||
           displace_by_load(&old, &supply, &load->part.headers[0], &load->part.succession, err);
}

bool hd_load_record(const struct hd_load *load, struct recon *recon, struct error *err)
{
    const struct header *headers = load->part.headers;
    for (size_t set = 0; set < load->part.set_count; set++)
        if (!history_add_load(recon, &headers[set], err))
            return false;
    return dbrc_registry(recon->dbrc, headers[0].database, headers[0].dd) == NULL ||
           succession_record(recon, &load->part.succession, err);
}

void hd_load_close(struct hd_load *load)
{
    release_workspace(load);
    buffer_free(&load->definition.structure);
    ties_free(&load->ties);
    for (size_t set = 0; set < MAX_DATA_SETS; set++)
        file_close(&load->scratch[set]);
}

/* The rest is the load of a database that is not partitioned. */

/* A program's own options say how it has encoded its segments, whatever the old database had. */
static bool choose_codepage(struct hd_load *load, struct error *err)
{
    struct environment *env = load->part.loader->env;
    const struct load_source *source = &load->part.loader->request.source;
    char present[CODEPAGE_NAME_SIZE] = "";
    if (source->original != NULL) {
        load->codepage = source->original->store.codepage;
        return true;
    }
    if (source->supplier != SUPPLIER_PROGRAM)
        parts_find_codepage(env, load->part.dbd, present);
    return codepage_choose(&env->codepages, present, load->part.dbd->encoding, &load->codepage,
                           err);
}

static bool begin(struct loader *loader, struct error *err)
{
    struct hd_load *load = allocate(sizeof *load, err);
    if (load == NULL)
        return false;
    loader->loads[0] = &load->part;
    if (!hd_load_open(load, loader, loader->request.name, err) || !choose_codepage(load, err))
        return false;
    loader->codepage = load->codepage;
    return hd_load_start(load, (struct partition_header){0}, err);
}

static bool check_segment(const struct loader *loader, const struct segment *segment,
                          struct error *err)
{
    return segment->ilk == 0 ||
           (segment->pointer_set == NULL && !segment_is_logical_parent(segment->type)) ||
           fail(err, MSG_UNSUPPORTED,
                "this %s has a HALDB's indirect pointers, and %s is none" HINT
                "unload with FALLBACK=YES, or without MIGRATE",
                segment->type->name, loader->parts.dbd->name);
}

static bool add(struct part_load *load, const struct segment *segment, uint64_t anchor,
                struct origin origin, struct error *err)
{
    (void)anchor;
    return hd_load_add((struct hd_load *)load, segment, origin, err);
}

static bool finish(struct part_load *load, struct error *err)
{
    return hd_load_finish((struct hd_load *)load, err) &&
           hd_load_displace((struct hd_load *)load, err);
}

static bool record(const struct loader *loader, struct recon *recon, struct error *err)
{
    return hd_load_record((const struct hd_load *)loader->loads[0], recon, err);
}

static void close_part(struct part_load *load)
{
    hd_load_close((struct hd_load *)load);
    free(load);
}

const struct load_operations HD_LOAD = {.begin = begin,
                                        .check_segment = check_segment,
                                        .add = add,
                                        .finish = finish,
                                        .record = record,
                                        .close = close_part};
