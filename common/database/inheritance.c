#include "database/inheritance.h"

#include "database/displacement.h"
#include "recon/former.h"
#include "recon/unloads.h"
#include "step/keep.h"

/* A walk over the former partitions of the HALDB that a displaced partition belongs to. */
struct estate {
    const struct displaced *old;
    struct recon_scan scan;
    struct arena arena;
    struct partitions partitions;
    struct recon_record former;
};

/* `former` then has the first. A failure sets `ok` to false. */
static bool estate_open(struct estate *estate, const struct displaced *old, bool *ok,
                        struct error *err)
{
    const struct dbd *dbd = old->layout->dbd;
    *estate = (struct estate){.old = old};
    if (dbd->range == NULL || old->set > 0 || old->step->recon == NULL)
        return false;
    estate->scan =
        recon_scan(&old->step->recon->catalog, RECON_FORMER_PARTITION, dbd->master, NULL);
    return recon_next(&estate->scan, &estate->former) &&
           (*ok = partitions_read_into(old->step, dbd, &estate->arena, &estate->partitions, err));
}

static bool is_heir(const struct estate *estate)
{
    const struct partitions *partitions = &estate->partitions;
    return !partitions_have_exit(partitions) &&
           partitions_find_heir(partitions, &estate->former) ==
               partitions_index(partitions, estate->old->layout->dbd->name);
}

static bool add_former(const struct estate *estate, struct inheritance *inheritance,
                       struct error *err)
{
    inheritance->formers = arena_extend(&estate->old->step->arena, inheritance->formers,
                                        inheritance->count, sizeof *inheritance->formers, err);
    if (inheritance->formers != NULL)
        inheritance->formers[inheritance->count++] = estate->former.key;
    return inheritance->formers != NULL;
}

/* Its own files stay where they are. With those of its heirs put back, its records wait again. */
static bool keep_heir(const struct estate *estate, const char *path, struct error *err)
{
    const struct displaced *old = estate->old;
    struct error loss;
    error_set(
        &loss, MSG_PARTITION_HAS_DATA,
        "the former partition %s has commits that this step leaves out; they are still in %s" HINT
        "to have them, put the kept files back, and run imsreorg %s",
        estate->former.key.name, path, estate->former.key.database);
    return step_keep(old->step, old->publication, old->shadows,
                     publication_keeps(old->publication, old->shadows[0]) ? 0 : old->count, &loss,
                     err);
}

/* `scope` is what the input has of it, or NULL. */
static bool judge_records(const struct estate *estate, const struct supply *supply,
                          const struct scope *scope, struct error *err)
{
    struct step *step = estate->old->step;
    const struct catalog *catalog = &step->recon->catalog;
    const struct unit unit = unit_of_record(&estate->former);
    const char *path = former_path(step->recon, &estate->former, 'A', err);
    const char *holder = NULL;
    struct header header;
    if (path == NULL || !former_has_records(path, &header) ||
        (scope != NULL && lineage_holds(catalog, &unit, &scope->content, &header.content)))
        return path != NULL;
    if (!former_is_waiting(step, &estate->partitions, &estate->former, &header))
        return scope == NULL || !lineage_holds(catalog, &unit, &header.content, &scope->content) ||
               keep_heir(estate, path, err);
    if (supply->supplier != SUPPLIER_UNLOAD &&
        !unloads_find_holder(step->recon, &unit, &header.content, &holder, err))
        return false;
    return holder != NULL || keep_heir(estate, path, err);
}

bool inheritance_judge(const struct displaced *old, const struct supply *supply, bool is_refresh,
                       struct inheritance *inheritance, struct error *err)
{
    const bool is_harmless =
        is_refresh || supply->input->is_present || old->layout->is_secondary_index;
    struct estate estate;
    bool ok = true;
    for (bool has_one = estate_open(&estate, old, &ok, err); has_one && ok;
         has_one = recon_next(&estate.scan, &estate.former)) {
        const struct scope *scope = coverage_find(supply->input, estate.former.key.name);
        if (scope != NULL && scope->range.id != estate.former.size)
            scope = NULL;
        if (scope != NULL || is_heir(&estate))
            ok = (is_harmless || judge_records(&estate, supply, scope, err)) &&
                 (estate.former.end_time != 0 || add_former(&estate, inheritance, err));
    }
    arena_free(&estate.arena);
    return ok;
}

bool inheritance_undo(const struct displaced *old, const struct header *header,
                      struct inheritance *inheritance, struct error *err)
{
    struct estate estate;
    bool ok = true;
    for (bool has_one = estate_open(&estate, old, &ok, err); has_one && ok;
         has_one = recon_next(&estate.scan, &estate.former))
        if (estate.former.end_time > header->loaded_at &&
            (partitions_have_exit(&estate.partitions) || is_heir(&estate)))
            ok = add_former(&estate, inheritance, err);
    arena_free(&estate.arena);
    return ok;
}

bool inheritance_record(struct recon *recon, const struct inheritance *inheritance,
                        struct error *err)
{
    for (size_t i = 0; i < inheritance->count; i++)
        if (!former_settle(recon, inheritance->formers[i], inheritance->time, err))
            return false;
    return true;
}
