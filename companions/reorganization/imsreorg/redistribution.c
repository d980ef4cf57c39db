#include "redistribution.h"

#include "gathering.h"
#include "products.h"
#include "recon/partition_exit.h"
#include "recon/setbacks.h"
#include "rewrite.h"
#include "schema/relations.h"
#include "step/step.h"

static bool has_flag(const struct partition *partition)
{
    return (partition->flags & FLAG_INIT_NEEDED) != 0;
}

static bool open_indexer(struct redistribution *work, struct error *err)
{
    struct job *job = work->job;
    struct arena *arena = &job->step->arena;
    const struct dbd *index = job->parts.dbd;
    const struct dbd *indexed =
        library_require_dbd(job->library, index->segments[0]->lchildren->child.database, err);
    struct relations relations = {0};
    struct codepage codepage;
    if (indexed == NULL || !relations_add(&relations, job->library, indexed, arena, err))
        return false;
    const struct secondary_index *found = relations.indexes;
    while (found < relations.indexes + relations.index_count && found->index_dbd != index)
        found++;
    if (found == relations.indexes + relations.index_count)
        return fail(err, MSG_DBD_NOT_FOUND,
                    "%s has no LCHILD for the index %s" HINT "add the index to its DBD",
                    indexed->name, index->name);
    parts_find_codepage(&job->step->env, indexed, work->codepage);
    work->indexer = arena_allocate(arena, sizeof *work->indexer, err);
    return work->indexer != NULL &&
           codepage_choose(&job->step->env.codepages, work->codepage, indexed->encoding, &codepage,
                           err) &&
           indexer_open(work->indexer, &job->step->env, found, &codepage, err);
}

/* An index that nothing is wrong with is reorganized by itself, where it cannot be built whole. */
static bool plan_index(struct redistribution *work, bool has_flags, bool *is_needed,
                       struct error *err)
{
    struct step *step = work->job->step;
    const struct dbd *index = work->job->parts.dbd;
    const bool is_in_doubt =
        has_flags || setback_is_open(&step->dbrc.recon->catalog, index->name,
                                     index->segments[0]->lchildren->child.database);
    *is_needed = is_in_doubt || step_option(step, "if-needed") == NULL;
    if (!*is_needed)
        return true;
    if (open_indexer(work, err)) {
        work->coverage.lacks_user_data =
            index->segments[0]->max_length > work->indexer->system_length;
        if (is_in_doubt || !work->coverage.lacks_user_data)
            return true;
        error_set(err, MSG_REORGANIZATION_NOTE, "it has user data");
    } else if (is_in_doubt || (err->id != MSG_EXIT_ROUTINE && err->id != MSG_DBD_NOT_FOUND)) {
        return false;
    }
    step_say(step, MSG_REORGANIZATION_NOTE, "%s is reorganized, and not built anew: %s",
             index->name, err->text);
    *is_needed = false;
    return true;
}

bool redistribution_plan(struct job *job, struct error *err)
{
    struct step *step = job->step;
    struct partitions *partitions = &job->parts.partitions;
    if (!dbd_is_master(job->parts.dbd) || job->source_count > 0 ||
        step_option(step, "partition") != NULL)
        return true;
    struct redistribution *work = arena_allocate(&step->arena, sizeof *work, err);
    bool *is_settled = arena_allocate(&step->arena, partitions->count * sizeof *is_settled, err);
    bool has_flags = false;
    if (work == NULL || is_settled == NULL)
        return false;
    *work = (struct redistribution){job, partitions, is_settled,
                                    .first_event = step->dbrc.recon->catalog.last_event};
    for (size_t i = 0; i < partitions->count; i++)
        has_flags = has_flags || has_flag(&partitions->list[i]);
    bool is_needed = has_flags;
    if (!(job->parts.dbd->access == ACCESS_PSINDEX ? plan_index(work, has_flags, &is_needed, err)
                                                   : formers_find(job, job->formers, err)))
        return false;
    if (!is_needed && job->formers->count == 0)
        return true;
    if (work->indexer == NULL)
        parts_find_codepage(&step->env, job->parts.dbd, work->codepage);
    for (size_t i = 0; i < partitions->count; i++)
        is_settled[i] = work->indexer == NULL && !partitions_have_exit(partitions) &&
                        !has_flag(&partitions->list[i]);
    job->redistribution = work;
    return partition_exit_open(&step->dbrc, partitions, &step->arena, err);
}

static bool add_share(struct redistribution *work, size_t part, struct placed_segment *next,
                      struct loader *loader, struct error *err)
{
    while (next->segment.type != NULL && next->anchor == part) {
        work->job->segments++;
        if (!loader_add(loader, &next->segment, (struct origin){0}, err) ||
            !root_sort_next(work->sort, next, err))
            return false;
    }
    return true;
}

static struct loader *open_loader(struct redistribution *work, size_t part,
                                  const struct database *old, bool has_share, struct error *err)
{
    struct job *job = work->job;
    const struct header *header = old != NULL ? store_header(&old->store) : NULL;
    const uint64_t size = header != NULL ? (uint64_t)header->anchored_blocks * header->block_size
                                         : work->sorted_bytes / work->partitions->count;
    const struct load_request request = {.name = work->partitions->list[part].name,
                                         .source = {.supplier = SUPPLIER_UNLOAD,
                                                    .coverage = &work->coverage,
                                                    .size = size,
                                                    .is_unsorted = old != NULL && has_share,
                                                    .is_routed = true},
                                         .target.codepage = work->codepage,
                                         .memory = job->step->env.memory / 2};
    struct loader *loader =
        loader_open(&job->step->env, job->library, &request, &job->publication, err);
    if (loader == NULL || parts_confirm(&job->parts, part, loader_dbd(loader), err))
        return loader;
    loader_close(loader);
    return NULL;
}

static bool load_partition(struct redistribution *work, size_t part, struct placed_segment *next,
                           struct error *err)
{
    struct job *job = work->job;
    struct database *old = work->is_settled[part] ? gathering_open(work, part, err) : NULL;
    struct loader *loader =
        old != NULL || !work->is_settled[part]
            ? open_loader(work, part, old, next->segment.type != NULL && next->anchor == part, err)
            : NULL;
    const bool is_loaded = loader != NULL &&
                           (old == NULL || rewrite_segments(job, old, loader, err)) &&
                           add_share(work, part, next, loader, err) && loader_finish(loader, err);
    struct database *fresh = is_loaded ? rewrite_open_loaded(job, loader, 0, err) : NULL;
    if (is_loaded) {
        work->successions[part] = loader_part(loader, 0)->succession;
        /* An index may have been built while these records were away. */
        work->successions[part].is_setback |= job->formers->count > 0 && !work->is_settled[part];
    }
    loader_close(loader);
    database_close(old);
    return products_accept_part(job, fresh, work->indexer != NULL ? "rebuilt" : "reorganized", true,
                                err);
}

bool redistribution_run(struct job *job, struct error *err)
{
    struct redistribution *work = job->redistribution;
    struct step *step = job->step;
    struct placed_segment next = {0};
    work->coverage.is_present = true;
    work->successions =
        arena_allocate(&step->arena, work->partitions->count * sizeof *work->successions, err);
    work->sort = work->successions != NULL
                     ? root_sort_open(&step->env, job->parts.dbd, step->env.memory / 4, err)
                     : NULL;
    bool ok =
        work->sort != NULL && gathering_fill(work, err) && root_sort_next(work->sort, &next, err);
    for (size_t part = 0; ok && part < work->partitions->count; part++)
        ok = load_partition(work, part, &next, err);
    if (!ok && err->id == MSG_KEY_REPEATS && work->indexer == NULL)
        error_set_hint(err, "two partitions hold this record; if one was split from the other "
                            "after that was loaded, empty the new one "
                            "with dfsupnt0; if one is deleted, remove its files and give --force");
    if (!ok && err->id == MSG_PARTITION_UNCOVERED)
        error_set(err, MSG_PARTITION_CHANGED,
                  "another job has loaded partitions of %s since the step began",
                  work->partitions->master_name);
    return ok;
}

bool redistribution_record(struct recon *recon, const struct redistribution *work,
                           struct error *err)
{
    const char *master = work->partitions->master_name;
    if (work->indexer != NULL)
        return setback_add_match(recon, work->indexer->index->dbd->name, master, work->first_event,
                                 err);
    for (size_t part = 0; part < work->partitions->count; part++)
        if (!succession_record(recon, &work->successions[part], err))
            return false;
    return provenance_record_moves(recon, master, &work->coverage, err);
}

void redistribution_close(struct redistribution *work)
{
    if (work == NULL)
        return;
    root_sort_close(work->sort);
    coverage_free(&work->coverage);
}
