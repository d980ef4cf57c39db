#include "reorg/rewrite/part_rewrite.h"

#include "reorg/rewrite/new_files.h"
#include "store/dedb/sdep.h"
#include "store/dedb/unit.h"
#include "store/transaction.h"

#include <assert.h>

static struct database *load_partition(struct rewrite *rewrite, struct database *old,
                                       struct error *err)
{
    struct loader *loader = rewrite_open_loader(rewrite, old, 0, err);
    struct database *fresh =
        loader != NULL && rewrite_segments(rewrite, old, loader, err) && loader_finish(loader, err)
            ? rewrite_open_loaded(rewrite, loader, 0, err)
            : NULL;
    loader_close(loader);
    return fresh;
}

static bool reorganize_units(struct rewrite *rewrite, struct database *area, struct error *err)
{
    struct store *store = &area->store;
    const uint32_t count = area_unit_count(&store_header(store)->area);
    struct identity stamp;
    struct transaction *transaction = transaction_open_private(rewrite->env->memory / 8, err);
    bool ok = transaction != NULL && identity_create(&stamp, err) &&
              database_open_randomizer(area, err) &&
              transaction_add(transaction, store_data_set(store, 0), 1, err);
    for (uint32_t unit = 0; ok && unit < count; unit++) {
        ok = unit_reorganize(store, unit, err) && transaction_relieve(transaction, err);
        sink_progress(rewrite->env->sink, store->layout.sets[0].dd, unit, count);
    }
    ok = ok && transaction_commit(transaction, get64(stamp.bytes), err);
    transaction_close(transaction);
    rewrite->segments += database_segment_count(area);
    return ok;
}

static bool make_other_copies(struct rewrite *rewrite, const struct area_copies *copies,
                              const struct data_set *first, struct error *err)
{
    size_t made = 0;
    for (const struct area_copy *copy = copies->list; copy < copies->list + copies->count; copy++) {
        if (!copy->is_available || made++ == 0)
            continue;
        const struct file *file = rewrite_create(rewrite, copy->file, err);
        if (file == NULL || !file_copy_start(&first->file, file, area_size(&first->header), err))
            return false;
    }
    return true;
}

/*
 * An area is copied and then reorganized unit by unit. A load would move its SDEPs, and so void the
 * positions that scans have given out.
 */
static struct database *rearrange_area(struct rewrite *rewrite, struct database *old,
                                       struct error *err)
{
    struct database *fresh = rewrite_copy(rewrite, old, err);
    if (fresh != NULL && reorganize_units(rewrite, fresh, err) &&
        make_other_copies(rewrite, &old->copies, store_data_set(&fresh->store, 0), err))
        return fresh;
    database_close(fresh);
    return NULL;
}

bool part_rewrite_one(struct rewrite *rewrite, size_t part, struct error *err)
{
    assert(rewrite_is_by_part(rewrite));
    struct database *old =
        database_open_prepared(parts_prepare(&rewrite->parts, part, USE_REORGANIZATION, err), err);
    struct database *fresh =
        old != NULL && database_hand_over(old, &rewrite->publication, err)
            ? (old->dbd->access == ACCESS_DEDB ? rearrange_area : load_partition)(rewrite, old, err)
            : NULL;
    database_close(old);
    return new_files_accept_part(rewrite, fresh, REWRITE_REORGANIZED, true, err);
}

static bool check_sdeps(const struct database *area, struct error *err)
{
    const struct header *header = store_header(&area->store);
    return header->area.scanned <= header->area.begin ||
           header->area.first_serial == header->area.next_serial ||
           fail(err, MSG_RESTRUCTURE_REFUSED,
                "area %s has SDEPs that have been scanned but not deleted, which the next scan "
                "would deliver again" HINT "delete them with dbfumdl0 and LASTSCAN first",
                header->dd);
}

static bool load_areas(struct rewrite *rewrite, struct database **areas, struct error *err)
{
    const size_t count = rewrite->parts.count;
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++)
        ok = (areas[i] = parts_prepare(&rewrite->parts, i, USE_REORGANIZATION, err)) != NULL;
    for (size_t i = 0; ok && i < count; i++)
        areas[i]->cache = larger(rewrite->env->memory / 8 / count, 1);
    ok = ok && databases_open(areas, count, err);
    for (size_t i = 0; ok && i < count; i++)
        ok = check_sdeps(areas[i], err) && database_hand_over(areas[i], &rewrite->publication, err);
    struct loader *loader = ok ? rewrite_open_loader(rewrite, areas[0], 0, err) : NULL;
    ok = loader != NULL;
    for (size_t i = 0; ok && i < count; i++)
        ok = rewrite_segments(rewrite, areas[i], loader, err);
    ok = ok && loader_finish(loader, err);
    for (size_t i = 0; ok && i < loader_dbd(loader)->data_set_count; i++)
        ok = new_files_accept_part(rewrite, rewrite_open_loaded(rewrite, loader, i, err),
                                   REWRITE_REORGANIZED, false, err);
    loader_close(loader);
    return ok;
}

bool part_rewrite_all_areas(struct rewrite *rewrite, struct error *err)
{
    struct database **areas =
        arena_allocate(rewrite->env->arena, rewrite->parts.count * sizeof(struct database *), err);
    bool ok = areas != NULL && load_areas(rewrite, areas, err);
    for (size_t i = 0; areas != NULL && i < rewrite->parts.count; i++)
        database_close(areas[i]);
    return ok;
}
