#include "database/loader_state.h"
#include "recon/history.h"

#include <stdlib.h>

const struct dbd *loader_dbd(const struct loader *loader)
{
    return loader->definition.dbd;
}

const struct codepage *loader_codepage(const struct loader *loader)
{
    return &loader->codepage;
}

size_t loader_set_count(const struct loader *loader)
{
    return loader->layout.set_count;
}

const struct header *loader_header(const struct loader *loader, size_t set)
{
    return &loader->headers[set];
}

const struct file *loader_file(const struct loader *loader, size_t set)
{
    return loader->areas != NULL ? area_loader_file(loader->areas, set) : loader->files[set];
}

void loader_observe(struct loader *loader, load_observer *observer, void *context)
{
    loader->observer = observer;
    loader->observer_context = context;
}

static bool blame(struct loader *loader, struct origin origin)
{
    loader->culprit = origin;
    return false;
}

static inline bool store_segment(struct loader *loader, const struct segment *segment,
                                 uint64_t anchor, struct origin origin, struct error *err)
{
    if (segment->type->parent == NULL) {
        if (anchor != loader->anchor)
            loader->roots.depth = 0;
        loader->anchor = anchor;
        if (!sequence_check_root(&loader->roots, segment, &loader->codepage, err))
            return blame(loader, origin);
    }
    uint64_t address = 0;
    return hd_builder_add(loader->builder, segment, anchor, &address, err) &&
           (loader->observer == NULL ||
            loader->observer(loader->observer_context, segment, address, err) ||
            (err->id == MSG_SEGMENT_LENGTH && blame(loader, origin)));
}

bool loader_add(struct loader *loader, const struct segment *segment, struct origin origin,
                struct error *err)
{
    if (loader->areas != NULL)
        return area_loader_add(loader->areas, segment, origin, &loader->culprit, err);
    if (loader->partitions != NULL)
        return partition_loader_add(loader->partitions, segment, origin, &loader->culprit, err);
    if ((loader->definition.dbd->range != NULL || segment->ilk != 0) &&
        !partition_check_segment(loader->definition.dbd, &loader->membership, loader->is_reload,
                                 &loader->codepage, segment, err))
        return blame(loader, origin);
    loader->added++;
    if (!sequence_check_hierarchy(&loader->input, segment, &loader->codepage, err))
        return blame(loader, origin);
    uint64_t anchor = 0;
    if (segment->type->parent == NULL && !loader->layout.is_indexed &&
        !randomizer_place(&loader->randomizer, segment_key(segment), &loader->codepage, &anchor,
                          err))
        return blame(loader, origin);
    if (loader->sort != NULL)
        return root_sort_add(loader->sort, &(struct placed_segment){*segment, anchor, origin}, err);
    if (segment->type->parent == NULL && anchor < loader->anchor)
        return fail(err, MSG_PLACEMENT,
                    "%s did not hang from the anchor point that the randomizer gives it" HINT
                    "imscheck names all such roots; an unload and a reload put them right",
                    describe_key(segment->type, segment_key(segment), &loader->codepage).text);
    return store_segment(loader, segment, anchor, origin, err);
}

static bool store_sorted(struct loader *loader, struct error *err)
{
    struct placed_segment placed = {0};
    for (uint64_t stored = 0;; stored++) {
        if (!root_sort_next(loader->sort, &placed, err))
            return false;
        if (placed.segment.type == NULL)
            return true;
        if (!store_segment(loader, &placed.segment, placed.anchor, placed.origin, err))
            return false;
        if (stored % PROGRESS_INTERVAL == 0)
            sink_progress(loader->env->sink, "writing the sorted records", stored, loader->added);
    }
}

static void release_workspace(struct loader *loader)
{
    hd_builder_close(loader->builder);
    root_sort_close(loader->sort);
    loader->builder = NULL;
    loader->sort = NULL;
}

static bool finish_headers(struct loader *loader, struct error *err)
{
    const struct dbd *dbd = loader->definition.dbd;
    struct header *first = &loader->headers[0];
    loader->supply.segment_count = loader->added;
    if (loader->publication != NULL)
        provenance_name_content(loader->env, &loader->layout, &loader->supply, first);
    for (size_t set = 0; set < loader->layout.set_count; set++) {
        struct header *header = &loader->headers[set];
        header->content = first->content;
        header->changed_at = first->changed_at;
        if (dbd->range != NULL) /* more of the input has been read since the headers were planned */
            header->partition.reorganization =
                partition_next_reorganization(dbd, &loader->predecessor, loader->coverage);
        if (!data_set_write_header(loader->files[set], header, ties_of(loader, set),
                                   &loader->definition.structure, err))
            return false;
    }
    return true;
}

bool loader_finish(struct loader *loader, struct error *err)
{
    if (loader->areas != NULL)
        return area_loader_finish(loader->areas, &loader->culprit, err);
    if (loader->partitions != NULL)
        return partition_loader_finish(loader->partitions, &loader->culprit, err);
    if ((loader->sort != NULL && !store_sorted(loader, err)) ||
        !hd_builder_finish(loader->builder, err))
        return false;
    release_workspace(loader);
    return finish_headers(loader, err) &&
           (loader->is_one_of_several || loader_displace(loader, err));
}

static struct displaced displaced_by(const struct loader *loader)
{
    return (struct displaced){.env = loader->env,
                              .layout = &loader->layout,
                              .publication = loader->publication,
                              .shadows = (const struct file *const *)loader->files,
                              .count = loader->layout.set_count};
}

bool loader_displace(struct loader *loader, struct error *err)
{
    const struct dbd *dbd = loader->definition.dbd;
    const struct displaced old = displaced_by(loader);
    return (dbd->range == NULL ||
            partition_check_coverage(dbd, &loader->predecessor, loader->coverage, err)) &&
           (loader->publication == NULL ||
            displace_by_load(&old, &loader->supply, &loader->headers[0], &loader->succession, err));
}

bool loader_keeps(const struct loader *loader)
{
    return publication_keeps(loader->publication, loader->files[0]);
}

bool loader_keep_along(struct loader *loader, struct error *err)
{
    const struct displaced old = displaced_by(loader);
    return displace_along(&old, err);
}

const struct succession *loader_succession(const struct loader *loader)
{
    return &loader->succession;
}

bool loader_record(struct recon *recon, void *loader, struct error *err)
{
    const struct loader *own = loader;
    if (own->areas != NULL)
        return area_loader_record(own->areas, recon, err);
    if (own->partitions != NULL)
        return partition_loader_record(own->partitions, recon, err);
    if (own->definition.dbd->range != NULL &&
        !partition_record_load(recon, own->definition.dbd, &own->headers[0], err))
        return false;
    for (size_t set = 0; set < own->layout.set_count; set++)
        if (!history_add_load(recon, &own->headers[set], err))
            return false;
    const struct dbd *dbd = own->definition.dbd;
    return dbrc_registry(own->env->dbrc, own->headers[0].database, own->headers[0].dd) == NULL ||
           (succession_record(recon, &own->succession, err) &&
            (dbd->range == NULL || own->is_one_of_several ||
             provenance_record_moves(recon, dbd->master, own->coverage, err)));
}

bool loader_publish(struct loader *loader, struct publication *publication, struct error *err)
{
    const struct dbd *dbd = loader->definition.dbd;
    struct recon *recon = loader->areas != NULL
                              ? dbrc_registry(loader->env->dbrc, dbd->name, dbd->data_sets[0].dd)
                          : loader->partitions != NULL ? loader->env->dbrc->recon
                                                       : NULL;
    for (size_t set = 0; set < loader->layout.set_count && recon == NULL; set++)
        recon = dbrc_registry(loader->env->dbrc, loader->headers[set].database,
                              loader->headers[set].dd);
    if (recon == NULL)
        return publication_commit(publication, err);
    if (!recon_update(recon, publication, loader_record, loader, err))
        return false;
    if (loader->partitions != NULL && !partition_loader_report(loader->partitions))
        return true;
    sink_say(loader->env->sink, MSG_RECON_NOTE,
             "RECON has recorded the reorganization of %s; take an image copy",
             loader->definition.dbd->name);
    return true;
}

bool loader_blames(const struct loader *loader, struct origin *origin)
{
    *origin = loader->culprit;
    return origin->record != 0;
}

void loader_close(struct loader *loader)
{
    if (loader == NULL)
        return;
    area_loader_close(loader->areas);
    partition_loader_close(loader->partitions);
    release_workspace(loader);
    buffer_free(&loader->definition.structure);
    ties_free(&loader->ties);
    membership_close(&loader->membership);
    for (size_t set = 0; set < MAX_DATA_SETS; set++)
        file_close(&loader->scratch[set]);
    free(loader);
}
