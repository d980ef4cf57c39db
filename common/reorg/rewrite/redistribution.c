#include "reorg/rewrite/redistribution.h"

#include "recon/partition_exit.h"
#include "recon/setbacks.h"
#include "reorg/rewrite/new_files.h"
#include "schema/relations.h"

#include <assert.h>

static bool needs_init(const struct partition *partition)
{
    return (partition->flags & FLAG_INIT_NEEDED) != 0;
}

static bool open_indexer(struct redistribution *work, struct error *err)
{
    struct rewrite *rewrite = work->moves.rewrite;
    struct arena *arena = rewrite->env->arena;
    const struct dbd *index = rewrite->parts.dbd;
    const struct dbd *indexed =
        library_require_dbd(rewrite->library, index->segments[0]->lchildren->child.database, err);
    struct relations relations = {0};
    struct codepage codepage;
    if (indexed == NULL || !relations_add(&relations, rewrite->library, indexed, arena, err))
        return false;
    const struct secondary_index *found = relations.indexes;
    while (found < relations.indexes + relations.index_count && found->index_dbd != index)
        found++;
    if (found == relations.indexes + relations.index_count)
        return fail(err, MSG_DBD_NOT_FOUND,
                    "%s has no LCHILD for the index %s" HINT "add the index to its DBD",
                    indexed->name, index->name);
    parts_find_codepage(rewrite->env, indexed, work->moves.codepage);
    work->moves.indexer = arena_allocate(arena, sizeof *work->moves.indexer, err);
    return work->moves.indexer != NULL &&
           codepage_choose(&rewrite->env->codepages, work->moves.codepage, indexed->encoding,
                           &codepage, err) &&
           indexer_open(work->moves.indexer, rewrite->env, found, &codepage, err);
}

/*
 * Decides whether a PSINDEX is built anew. One that may be out of date must be. A sound one keeps
 * its entries instead if a build would lose its user data, or lacks an exit or a DBD.
 */
static bool plan_index(struct redistribution *work, bool has_pinit, bool spares_sound_index,
                       struct error *err)
{
    struct environment *env = work->moves.rewrite->env;
    const struct dbd *index = work->moves.rewrite->parts.dbd;
    const bool is_in_doubt =
        has_pinit || setback_is_open(&env->dbrc->recon->catalog, index->name,
                                     index->segments[0]->lchildren->child.database);
    work->is_needed = is_in_doubt || !spares_sound_index;
    if (!work->is_needed)
        return true;
    if (open_indexer(work, err)) {
        work->moves.coverage.lacks_user_data =
            index->segments[0]->max_length > work->moves.indexer->system_length;
        if (is_in_doubt || !work->moves.coverage.lacks_user_data)
            return true;
        error_set(err, MSG_REORGANIZATION_NOTE, "it has user data");
    } else if (is_in_doubt || (err->id != MSG_EXIT_ROUTINE && err->id != MSG_DBD_NOT_FOUND)) {
        return false;
    }
    sink_say(env->sink, MSG_REORGANIZATION_NOTE, "%s is reorganized, and not built anew: %s",
             index->name, err->text);
    work->is_needed = false;
    return true;
}

bool redistribution_plan(struct redistribution *work, struct rewrite *rewrite,
                         struct redistribution_options options, struct error *err)
{
    struct environment *env = rewrite->env;
    struct partitions *partitions = &rewrite->parts.partitions;
    struct move_sort *moves = &work->moves;
    assert(dbd_is_master(rewrite->parts.dbd) && rewrite->new_dbd_count == 0);
    *work = (struct redistribution){.moves = {.rewrite = rewrite, .formers = &work->formers},
                                    .first_event = env->dbrc->recon->catalog.last_event};
    moves->keeps_records = arena_allocate(env->arena, partitions->count * sizeof(bool), err);
    if (moves->keeps_records == NULL)
        return false;
    bool has_pinit = false;
    for (size_t i = 0; i < partitions->count; i++)
        has_pinit = has_pinit || needs_init(&partitions->list[i]);
    if (rewrite->parts.dbd->access == ACCESS_PSINDEX) {
        if (!plan_index(work, has_pinit, options.spares_sound_index, err))
            return false;
    } else {
        if (!former_partitions_find(&rewrite->parts, options.skips_lost_partitions, &work->formers,
                                    err))
            return false;
        work->is_needed = has_pinit || work->formers.count > 0;
    }
    if (!work->is_needed)
        return true;
    if (moves->indexer == NULL)
        parts_find_codepage(env, rewrite->parts.dbd, moves->codepage);
    for (size_t i = 0; i < partitions->count; i++)
        moves->keeps_records[i] = moves->indexer == NULL && !partitions_have_exit(partitions) &&
                                  !needs_init(&partitions->list[i]);
    return partition_exit_open(env->dbrc, partitions, env->arena, err);
}

/* Loads a partition's records from the sort. `next` is the first segment not yet loaded. */
static bool add_share(struct redistribution *work, size_t part, struct placed_segment *next,
                      struct loader *loader, struct error *err)
{
    while (next->segment.type != NULL && next->anchor == part) {
        work->moves.rewrite->segments++;
        if (!loader_add(loader, &next->segment, (struct origin){0}, err) ||
            !root_sort_next(work->moves.sort, next, err))
            return false;
    }
    return true;
}

static struct loader *open_loader(struct redistribution *work, size_t part,
                                  const struct database *old, bool has_share, struct error *err)
{
    struct rewrite *rewrite = work->moves.rewrite;
    const struct header *header = old != NULL ? store_header(&old->store) : NULL;
    const uint64_t size = header != NULL ? (uint64_t)header->anchored_blocks * header->block_size
                                         : work->moves.sorted_bytes / rewrite->parts.count;
    const struct load_request request = {.name = parts_name(&rewrite->parts, part),
                                         .source = {.supplier = SUPPLIER_UNLOAD,
                                                    .coverage = &work->moves.coverage,
                                                    .size = size,
                                                    .is_unsorted = old != NULL && has_share,
                                                    .is_routed = true},
                                         .target.codepage = work->moves.codepage,
                                         .memory = rewrite->env->memory / 2};
    struct loader *loader =
        loader_open(rewrite->env, rewrite->library, &request, &rewrite->publication, err);
    if (loader == NULL || parts_confirm(&rewrite->parts, part, loader_dbd(loader), err))
        return loader;
    loader_close(loader);
    return NULL;
}

static bool load_partition(struct redistribution *work, size_t part, struct placed_segment *next,
                           struct error *err)
{
    struct rewrite *rewrite = work->moves.rewrite;
    struct database *old =
        work->moves.keeps_records[part] ? move_sort_open_partition(&work->moves, part, err) : NULL;
    struct loader *loader =
        old != NULL || !work->moves.keeps_records[part]
            ? open_loader(work, part, old, next->segment.type != NULL && next->anchor == part, err)
            : NULL;
    const bool is_loaded = loader != NULL &&
                           (old == NULL || rewrite_segments(rewrite, old, loader, err)) &&
                           add_share(work, part, next, loader, err) && loader_finish(loader, err);
    struct database *fresh = is_loaded ? rewrite_open_loaded(rewrite, loader, 0, err) : NULL;
    if (is_loaded) {
        work->successions[part] = loader_part(loader, 0)->succession;
        /* An index that was built while a former partition had these records lacks them. */
        work->successions[part].is_setback |=
            work->formers.count > 0 && !work->moves.keeps_records[part];
    }
    loader_close(loader);
    database_close(old);
    return new_files_accept_part(
        rewrite, fresh, work->moves.indexer != NULL ? REWRITE_REBUILT : REWRITE_REORGANIZED, true,
        err);
}

bool redistribution_run(struct redistribution *work, struct error *err)
{
    assert(work->is_needed);
    struct rewrite *rewrite = work->moves.rewrite;
    struct environment *env = rewrite->env;
    struct placed_segment next = {0};
    work->moves.coverage.is_present = true;
    work->successions =
        arena_allocate(env->arena, rewrite->parts.count * sizeof *work->successions, err);
    work->moves.sort = work->successions != NULL
                           ? root_sort_open(env, rewrite->parts.dbd, env->memory / 4, err)
                           : NULL;
    bool ok = work->moves.sort != NULL && move_sort_fill(&work->moves, err) &&
              root_sort_next(work->moves.sort, &next, err);
    for (size_t part = 0; ok && part < rewrite->parts.count; part++)
        ok = load_partition(work, part, &next, err);
    if (!ok && err->id == MSG_KEY_REPEATS && work->moves.indexer == NULL)
        error_set_hint(err, "two partitions hold this record; if one was split from the other "
                            "after that was loaded, empty the new one "
                            "with dfsupnt0; if one is deleted, remove its files and give --force");
    if (!ok && err->id == MSG_PARTITION_UNCOVERED)
        error_set(err, MSG_PARTITION_CHANGED,
                  "another job has loaded partitions of %s since the step began",
                  rewrite->parts.partitions.master_name);
    return ok;
}

bool redistribution_record(struct recon *recon, const struct redistribution *work,
                           struct error *err)
{
    if (!former_partitions_record(recon, &work->formers, err))
        return false;
    if (!work->is_needed)
        return true;
    const struct partitions *partitions = &work->moves.rewrite->parts.partitions;
    const char *master = partitions->master_name;
    if (work->moves.indexer != NULL)
        return setback_add_match(recon, work->moves.indexer->index->dbd->name, master,
                                 work->first_event, err);
    for (size_t part = 0; part < partitions->count; part++)
        if (!succession_record(recon, &work->successions[part], err))
            return false;
    return provenance_record_moves(recon, master, &work->moves.coverage, err);
}

void redistribution_close(struct redistribution *work)
{
    root_sort_close(work->moves.sort);
    coverage_free(&work->moves.coverage);
}
