#include "family.h"

#include "database/load/loader.h"
#include "database/relations/pairing.h"
#include "indexes.h"
#include "products.h"
#include "reorg/extractor.h"
#include "reorg/planning.h"
#include "reorg/prefix_update.h"
#include "reorg/resolver.h"
#include "restructure.h"
#include "rewrite.h"
#include "step/step.h"
#include "store/hd/cursor.h"

/* Both lists of databases go by their numbers in the plan, and `fresh` goes on with the indexes. */
struct family {
    struct job *job;
    struct database **old;
    struct database **fresh;
    size_t fresh_count;
    struct sources sources;
    struct resolver *resolver; /* NULL without relationships */
    struct indexes indexes;
};

static bool check_indexes_are_planned(const struct job *job, struct error *err)
{
    for (const struct new_source *source = job->sources; source < job->sources + job->source_count;
         source++) {
        const char *indexed = source->dbd->access == ACCESS_INDEX
                                  ? source->dbd->segments[0]->lchildren->child.database
                                  : source->dbd->name;
        size_t number = control_find_database(&job->control, indexed);
        if (number == job->control.database_count ||
            job->control.databases[number].role == ROLE_SCANNED)
            return fail(err, MSG_RESTRUCTURE_REFUSED,
                        "%s is an index of %s, which is not being reorganized" HINT "leave it out",
                        source->dbd->name, indexed);
    }
    return true;
}

bool family_plan(struct job *job, enum database_role role, struct error *err)
{
    job->control = (struct control){0};
    bool ok = plan_name_database(&job->step->env, job->library, &job->control, job->parts.dbd->name,
                                 role, err);
    for (const struct new_source *source = job->sources;
         ok && source < job->sources + job->source_count; source++)
        ok = source->dbd->access == ACCESS_INDEX ||
             plan_name_database(&job->step->env, job->library, &job->control, source->dbd->name,
                                role, err);
    return ok && plan_complete(&job->step->env, job->library, &job->control, err) &&
           check_indexes_are_planned(job, err);
}

static bool is_scanned(const struct family *family, size_t number)
{
    return family->job->control.databases[number].role == ROLE_SCANNED;
}

static bool open_old(struct family *family, struct error *err)
{
    struct job *job = family->job;
    const size_t count = job->control.database_count;
    for (size_t i = 0; i < count; i++) {
        family->old[i] = database_prepare(&job->step->env,
                                          is_scanned(family, i) ? job->library : job->old_library,
                                          job->control.databases[i].name, USE_REORGANIZATION, err);
        if (family->old[i] == NULL)
            return false;
    }
    bool ok = databases_open(family->old, count, err);
    for (size_t i = 0; ok && i < count; i++)
        ok = database_hand_over(family->old[i], &job->publication, err);
    return ok;
}

/* Old addresses are no guide if the pointers have never been set, or if they are to be others. */
static bool choose_matching(struct family *family, struct error *err)
{
    struct job *job = family->job;
    bool by_key = restructure_changes_relationships(job);
    for (size_t i = 0; i < job->control.relationship_count && !by_key; i++) {
        const struct planned_end *ends = job->control.relationships[i].ends;
        const struct database *parent = family->old[ends[SIDE_PARENT].database];
        const struct database *child = family->old[ends[SIDE_CHILD].database];
        by_key = ties_value(store_ties(&parent->store), child->dbd->name) == 0 ||
                 ties_value(store_ties(&child->store), parent->dbd->name) == 0;
        if (!by_key && !pairing_check_related(parent, child, err))
            return false;
    }
    if (by_key && job->control.relationship_count > 0)
        step_say(job->step, MSG_REORGANIZATION_NOTE,
                 "logical children are matched to their parents by key, as under DBIL");
    return !by_key || family_plan(job, ROLE_LOADED, err);
}

static bool take_record(void *context, const uint8_t *record, size_t length, struct error *err)
{
    struct family *family = context;
    struct work_source source;
    if (record[0] == WORK_ENTRY)
        return index_build_add(&family->indexes.by_number[get16(record + WORK_NUMBER)]->build,
                               record + WORK_BODY, err);
    if (record[0] != WORK_SOURCE)
        return resolver_add(family->resolver, record, length, err);
    return !work_unpack_source(record, length, &source) ||
           sources_add(&family->sources, &source,
                       family->job->control.databases[source.database].name, err);
}

static struct extractor *open_extractor(struct family *family, const struct dbd *dbd,
                                        const struct codepage *codepage,
                                        const struct header *header, struct error *err)
{
    struct job *job = family->job;
    const struct extraction extraction = {&job->control, dbd, codepage, NULL, take_record, family};
    struct extractor *extractor = extractor_open(&job->step->env, job->library, &extraction, err);
    return extractor != NULL && extractor_begin(extractor, header, err) ? extractor : NULL;
}

static bool reload(struct family *family, size_t number, struct error *err)
{
    struct job *job = family->job;
    struct database *old = family->old[number];
    const bool has_ties = job->control.relationship_count + job->control.index_count > 0;
    struct loader *loader =
        rewrite_open_loader(job, old, has_ties ? job->step->env.memory / 4 : 0, err);
    if (loader == NULL)
        return false;
    struct extractor *extractor =
        has_ties ? open_extractor(family, loader_dbd(loader), &old->store.codepage,
                                  &loader_part(loader, 0)->headers[0], err)
                 : NULL;
    loader_observe(loader, has_ties ? extractor_add : NULL, extractor);
    if ((!has_ties || extractor != NULL) &&
        indexes_begin(&family->indexes, job, number, &loader_part(loader, 0)->headers[0], err) &&
        rewrite_segments(job, old, loader, err) && loader_finish(loader, err))
        family->fresh[number] = rewrite_open_loaded(job, loader, 0, err);
    loader_close(loader);
    return family->fresh[number] != NULL;
}

static bool extract_in_place(void *extractor, const struct segment *segment, struct error *err)
{
    return extractor_add(extractor, segment, segment->addresses.own, err);
}

/* Its pointers are changed in a copy, so that it goes in with all the rest. */
static bool scan(struct family *family, size_t number, struct error *err)
{
    struct database *old = family->old[number];
    struct extractor *extractor =
        open_extractor(family, old->dbd, &old->store.codepage, store_header(&old->store), err);
    if (extractor != NULL && cursor_for_each(&old->store, extract_in_place, extractor, err))
        family->fresh[number] = rewrite_copy(family->job, old, err);
    return family->fresh[number] != NULL;
}

static bool apply_updates(struct family *family, struct prefix_update *update, struct error *err)
{
    const uint64_t fingerprint = sources_fingerprint(&family->sources);
    size_t length = 0;
    for (const uint8_t *record = NULL;
         resolver_next_update(family->resolver, &record, &length, err);) {
        if (record == NULL)
            return prefix_update_finish(update, fingerprint, err) &&
                   transaction_commit(update->transaction, fingerprint, err);
        if (!prefix_update_apply(update, record, length, err))
            break;
    }
    return false;
}

static bool resolve(struct family *family, struct error *err)
{
    struct job *job = family->job;
    struct prefix_update update = {&job->control, family->fresh,
                                   transaction_open_private(job->step->env.memory / 8, err), NULL,
                                   0};
    bool ok = update.transaction != NULL && resolver_match(family->resolver, false, err);
    for (size_t i = 0; ok && i < job->control.database_count; i++)
        ok = transaction_add(update.transaction, store_data_set(&family->fresh[i]->store, 0),
                             family->fresh[i]->store.layout.set_count, err);
    ok = ok && prefix_update_open(&update, &job->step->env, job->library, err) &&
         apply_updates(family, &update, err);
    transaction_close(update.transaction);
    resolver_close(family->resolver);
    family->resolver = NULL;
    return ok;
}

static bool write_all(struct family *family, struct error *err)
{
    struct job *job = family->job;
    struct step *step = job->step;
    if (!open_old(family, err) || !choose_matching(family, err) ||
        !sources_open(&family->sources, &job->control, &step->arena, err) ||
        !indexes_open(&family->indexes, job, step->env.memory / 4, err) ||
        (job->control.relationship_count > 0 &&
         (family->resolver =
              resolver_open(&step->env, &family->sources, step->env.memory / 2, err)) == NULL))
        return false;
    for (; family->fresh_count < job->control.database_count; family->fresh_count++)
        if (!(is_scanned(family, family->fresh_count) ? scan : reload)(family, family->fresh_count,
                                                                       err))
            return false;
    for (size_t i = 0; i < family->indexes.count; i++)
        if ((family->fresh[family->fresh_count++] =
                 indexes_finish(&family->indexes.files[i], job, err)) == NULL)
            return false;
    return family->resolver == NULL || resolve(family, err);
}

static bool accept_all(struct family *family, struct error *err)
{
    struct job *job = family->job;
    const size_t count = job->control.database_count;
    for (size_t i = 0; i < count; i++)
        if (!is_scanned(family, i) &&
            !products_check(job, family->fresh[i], family->fresh, family->fresh_count, err))
            return false;
    for (size_t i = 0; i < family->fresh_count; i++)
        if (!products_add(job, family->fresh[i],
                          i >= count              ? "rebuilt"
                          : is_scanned(family, i) ? "updated"
                                                  : "reorganized",
                          err))
            return false;
    return true;
}

bool family_reorganize(struct job *job, struct error *err)
{
    const size_t count = job->control.database_count;
    const size_t total = 2 * count + job->control.index_count;
    struct family family = {
        .job = job,
        .old = arena_allocate(&job->step->arena, total * sizeof(struct database *), err)};
    if (family.old == NULL)
        return false;
    family.fresh = family.old + count;
    bool ok = write_all(&family, err) && accept_all(&family, err);
    resolver_close(family.resolver);
    indexes_close(&family.indexes);
    for (size_t i = 0; i < total; i++)
        database_close(family.old[i]);
    return ok;
}
