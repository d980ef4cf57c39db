#include "database/partition_loader.h"

#include "base/text.h"
#include "database/root_sort.h"
#include "database/sequence.h"
#include "recon/partition_exit.h"
#include "recon/partitions.h"

#include <inttypes.h>
#include <stdlib.h>

struct partition_loader {
    struct environment *env;
    struct library *library;
    struct publication *publication;
    const struct codepage *codepage;
    struct partitions partitions;
    struct load_request each;
    size_t only; /* the one partition to load, or SIZE_MAX */
    struct trail input;
    struct root_sort *sort; /* by partition and key; NULL if the input is in that order */
    size_t selected;        /* for the latest root of the input */
    struct loader *current;
    struct loader *previous; /* which is not yet parked */
    struct loader *loaders[MAX_PARTITIONS];
};

struct partition_loader *partition_loader_open(struct environment *env, struct library *library,
                                               const struct dbd *master,
                                               const struct load_request *request,
                                               const struct codepage *codepage,
                                               struct publication *publication, struct error *err)
{
    struct partition_loader *loader = allocate(sizeof *loader, err);
    if (loader == NULL)
        return NULL;
    *loader = (struct partition_loader){.env = env,
                                        .library = library,
                                        .publication = publication,
                                        .codepage = codepage,
                                        .only = SIZE_MAX};
    bool ok = definition_check_partitioned(master, err) &&
              partitions_read(env->dbrc, master, &loader->partitions, err) &&
              partition_exit_open(env->dbrc, &loader->partitions, env->arena, err) &&
              (loader->partitions.count <= MAX_PARTITIONS ||
               fail(err, MSG_UNSUPPORTED, "%s has more than %d partitions", master->name,
                    MAX_PARTITIONS));
    if (ok)
        loader->each = (struct load_request){.expected_size =
                                                 request->expected_size / loader->partitions.count,
                                             .is_reload = request->is_reload,
                                             .coverage = request->coverage,
                                             .codepage = codepage->name,
                                             .is_by_program = request->is_by_program,
                                             .is_selective = request->only_partition != NULL,
                                             .is_one_of_several = true};
    if (ok && request->only_partition != NULL) {
        loader->only = partitions_index(&loader->partitions, request->only_partition);
        ok = loader->only < loader->partitions.count ||
             fail(err, MSG_PARTITION_UNKNOWN, "%s has no partition %s that is enabled",
                  master->name, request->only_partition);
    }
    if (ok && (request->sorts_roots || master->access == ACCESS_PHDAM ||
               partitions_have_exit(&loader->partitions))) {
        loader->sort = root_sort_open(env, master, env->memory / 8, err);
        ok = loader->sort != NULL;
    }
    if (ok)
        return loader;
    free(loader);
    return NULL;
}

/* Parked files keep their locks but no descriptors, of which 1,001 partitions would need 6,006.
 * Parking waits for the disk, so it lags by one partition. */
static bool finish_current(struct partition_loader *loader, struct origin *culprit,
                           struct error *err)
{
    if (loader->current == NULL)
        return true;
    bool ok = loader_finish(loader->current, err);
    if (!ok)
        (void)loader_blames(loader->current, culprit);
    for (size_t set = 0; ok && loader->previous != NULL && set < loader_set_count(loader->previous);
         set++)
        ok = publication_park(loader->publication, loader_file(loader->previous, set), err);
    loader->previous = loader->current;
    loader->current = NULL;
    return ok;
}

static bool turn_to(struct partition_loader *loader, size_t index, struct origin origin,
                    struct origin *culprit, struct error *err)
{
    const char *name = loader->partitions.list[index].name;
    if (loader->loaders[index] != NULL) {
        *culprit = origin;
        return fail(err, MSG_PARTITION_REPEATS,
                    "this root is for partition %s, which the input has already left", name);
    }
    if (!finish_current(loader, culprit, err))
        return false;
    loader->each.name = name;
    loader->current = loader->loaders[index] =
        loader_open(loader->env, loader->library, &loader->each, loader->publication, err);
    return loader->current != NULL &&
           (partitions_give_range(&loader->partitions, index, loader_dbd(loader->current)->range) ||
            fail(err, MSG_PARTITION_CHANGED,
                 "the key range of partition %s has changed since the step began", name));
}

static inline bool pass_on(struct partition_loader *loader, const struct segment *segment,
                           size_t index, struct origin origin, struct origin *culprit,
                           struct error *err)
{
    if ((loader->current == NULL || loader->current != loader->loaders[index]) &&
        !turn_to(loader, index, origin, culprit, err))
        return false;
    if (loader_add(loader->current, segment, origin, err))
        return true;
    (void)loader_blames(loader->current, culprit);
    return false;
}

bool partition_loader_add(struct partition_loader *loader, const struct segment *segment,
                          struct origin origin, struct origin *culprit, struct error *err)
{
    bool is_checked_later = loader->sort == NULL && loader->current != NULL;
    if ((!is_checked_later &&
         !sequence_check_hierarchy(&loader->input, segment, loader->codepage, err)) ||
        (segment->type->parent == NULL &&
         !partitions_place(&loader->partitions, segment_key(segment), loader->codepage,
                           &loader->selected, err))) {
        *culprit = origin;
        return false;
    }
    if (loader->only != SIZE_MAX && loader->only != loader->selected)
        return true;
    return loader->sort != NULL
               ? root_sort_add(loader->sort,
                               &(struct placed_segment){*segment, loader->selected, origin}, err)
               : pass_on(loader, segment, loader->selected, origin, culprit, err);
}

static bool has_new_range(const struct partition_loader *loader, size_t index)
{
    return loader->loaders[index] != NULL &&
           (loader->partitions.list[index].flags & FLAG_INIT_NEEDED) != 0;
}

/* Old files lie by the old key ranges, so they can only be put back together. */
static bool keep_together(struct partition_loader *loader, struct error *err)
{
    bool keeps = false;
    for (size_t i = 0; i < loader->partitions.count; i++)
        keeps = keeps || (has_new_range(loader, i) && loader_keeps(loader->loaders[i]));
    for (size_t i = 0; keeps && i < loader->partitions.count; i++)
        if (has_new_range(loader, i) && !loader_keep_along(loader->loaders[i], err))
            return false;
    return true;
}

static bool apply_coverage(struct partition_loader *loader, struct error *err)
{
    const struct coverage *coverage = loader->each.coverage;
    struct origin none = {0};
    for (size_t i = 0; coverage != NULL && i < loader->partitions.count; i++) {
        bool is_emptied = loader->loaders[i] == NULL &&
                          (loader->only == SIZE_MAX || loader->only == i) &&
                          coverage_find(coverage, loader->partitions.list[i].name) != NULL;
        if ((is_emptied &&
             !(turn_to(loader, i, none, &none, err) && finish_current(loader, &none, err))) ||
            (loader->loaders[i] != NULL && !loader_displace(loader->loaders[i], err)))
            return false;
    }
    return coverage == NULL || keep_together(loader, err);
}

bool partition_loader_finish(struct partition_loader *loader, struct origin *culprit,
                             struct error *err)
{
    struct placed_segment placed = {0};
    for (bool goes_on = loader->sort != NULL; goes_on;) {
        if (!root_sort_next(loader->sort, &placed, err))
            return false;
        goes_on = placed.segment.type != NULL;
        if (goes_on &&
            !pass_on(loader, &placed.segment, placed.anchor, placed.origin, culprit, err))
            return false;
    }
    return finish_current(loader, culprit, err) && apply_coverage(loader, err);
}

bool partition_loader_record(const struct partition_loader *loader, struct recon *recon,
                             struct error *err)
{
    for (size_t i = 0; i < loader->partitions.count; i++)
        if (loader->loaders[i] != NULL && !loader_record(recon, loader->loaders[i], err))
            return false;
    return loader->each.is_selective ||
           provenance_record_moves(recon, loader->partitions.master_name,
                                   load_supply(&loader->each).input, err);
}

bool partition_loader_report(const struct partition_loader *loader)
{
    bool has_loaded = false;
    for (size_t i = 0; i < loader->partitions.count; i++) {
        const struct partition *partition = &loader->partitions.list[i];
        uint64_t count = 0;
        has_loaded = has_loaded || loader->loaders[i] != NULL;
        for (size_t set = 0;
             loader->loaders[i] != NULL && set < loader_set_count(loader->loaders[i]); set++)
            count += loader_header(loader->loaders[i], set)->segment_count;
        if (loader->loaders[i] != NULL && loader->partitions.master->access == ACCESS_PSINDEX)
            count = loader_header(loader->loaders[i], 0)->tree.entry_count;
        if (loader->loaders[i] != NULL)
            sink_say(loader->env->sink, MSG_PARTITION_NOTE,
                     "partition %s has been loaded with %" PRIu64 " segment%s", partition->name,
                     count, plural(count));
        else if ((partition->flags & FLAG_INIT_NEEDED) != 0 && loader->only == SIZE_MAX)
            sink_say(loader->env->sink, MSG_PARTITION_NOTE,
                     "partition %s got no segments, and still needs dfsupnt0", partition->name);
    }
    return has_loaded;
}

void partition_loader_close(struct partition_loader *loader)
{
    if (loader == NULL)
        return;
    for (size_t i = 0; i < loader->partitions.count; i++)
        loader_close(loader->loaders[i]);
    root_sort_close(loader->sort);
    free(loader);
}
