#include "parts.h"

#include "database/load/loader.h"
#include "products.h"
#include "rewrite.h"
#include "step/output/listing.h"
#include "step/step.h"
#include "store/dedb/sdep.h"
#include "store/dedb/unit.h"
#include "store/transaction.h"

static struct database *load_partition(struct job *job, struct database *old, struct error *err)
{
    struct loader *loader = rewrite_open_loader(job, old, 0, err);
    struct database *fresh =
        loader != NULL && rewrite_segments(job, old, loader, err) && loader_finish(loader, err)
            ? rewrite_open_loaded(job, loader, 0, err)
            : NULL;
    loader_close(loader);
    return fresh;
}

static bool reorganize_units(struct job *job, struct database *area, struct error *err)
{
    struct store *store = &area->store;
    const uint32_t count = area_unit_count(&store_header(store)->area);
    struct identity stamp;
    struct transaction *transaction = transaction_open_private(job->step->env.memory / 8, err);
    bool ok = transaction != NULL && identity_create(&stamp, err) &&
              database_open_randomizer(area, err) &&
              transaction_add(transaction, store_data_set(store, 0), 1, err);
    for (uint32_t unit = 0; ok && unit < count; unit++) {
        ok = unit_reorganize(store, unit, err) && transaction_relieve(transaction, err);
        listing_progress(&job->step->listing, store->layout.sets[0].dd, unit, count);
    }
    ok = ok && transaction_commit(transaction, get64(stamp.bytes), err);
    transaction_close(transaction);
    job->segments += database_segment_count(area);
    return ok;
}

static bool make_other_copies(struct job *job, const struct area_copies *copies,
                              const struct data_set *first, struct error *err)
{
    size_t made = 0;
    for (const struct area_copy *copy = copies->list; copy < copies->list + copies->count; copy++) {
        if (!copy->is_available || made++ == 0)
            continue;
        const struct file *file = rewrite_create(job, copy->file, err);
        if (file == NULL || !file_copy_start(&first->file, file, area_size(&first->header), err))
            return false;
    }
    return true;
}

/* A load would move the SDEPs, and so void the positions that the scans have given out. */
static struct database *rearrange_area(struct job *job, struct database *old, struct error *err)
{
    struct database *fresh = rewrite_copy(job, old, err);
    if (fresh != NULL && reorganize_units(job, fresh, err) &&
        make_other_copies(job, &old->copies, store_data_set(&fresh->store, 0), err))
        return fresh;
    database_close(fresh);
    return NULL;
}

static bool reorganize_part(struct job *job, size_t part, struct error *err)
{
    struct database *old =
        database_open_prepared(parts_prepare(&job->parts, part, USE_REORGANIZATION, err), err);
    struct database *fresh =
        old != NULL && database_hand_over(old, &job->publication, err)
            ? (old->dbd->access == ACCESS_DEDB ? rearrange_area : load_partition)(job, old, err)
            : NULL;
    database_close(old);
    return products_accept_part(job, fresh, "reorganized", true, err);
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

/* Roots may change their areas, so all are loaded together. */
static bool load_areas(struct job *job, struct database **areas, struct error *err)
{
    const size_t count = job->parts.count;
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++)
        ok = (areas[i] = parts_prepare(&job->parts, i, USE_REORGANIZATION, err)) != NULL;
    for (size_t i = 0; ok && i < count; i++)
        areas[i]->cache = larger(job->step->env.memory / 8 / count, 1);
    ok = ok && databases_open(areas, count, err);
    for (size_t i = 0; ok && i < count; i++)
        ok = check_sdeps(areas[i], err) && database_hand_over(areas[i], &job->publication, err);
    struct loader *loader = ok ? rewrite_open_loader(job, areas[0], 0, err) : NULL;
    ok = loader != NULL;
    for (size_t i = 0; ok && i < count; i++)
        ok = rewrite_segments(job, areas[i], loader, err);
    ok = ok && loader_finish(loader, err);
    for (size_t i = 0; ok && i < loader_dbd(loader)->data_set_count; i++)
        ok = products_accept_part(job, rewrite_open_loaded(job, loader, i, err), "reorganized",
                                  false, err);
    loader_close(loader);
    return ok;
}

static bool restructure_areas(struct job *job, struct error *err)
{
    struct database **areas =
        arena_allocate(&job->step->arena, job->parts.count * sizeof(struct database *), err);
    bool ok = areas != NULL && load_areas(job, areas, err);
    for (size_t i = 0; areas != NULL && i < job->parts.count; i++)
        database_close(areas[i]);
    return ok;
}

bool parts_reorganize(struct job *job, struct error *err)
{
    if (job->parts.dbd->access == ACCESS_DEDB && job->source_count > 0)
        return restructure_areas(job, err);
    for (size_t part = 0; part < job->parts.count; part++)
        if (job->is_chosen[part] && !reorganize_part(job, part, err))
            return false;
    return true;
}
