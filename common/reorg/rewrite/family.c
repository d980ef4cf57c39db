#include "reorg/rewrite/family.h"

#include "database/relations/pairing.h"
#include "reorg/extractor.h"
#include "reorg/planning.h"
#include "reorg/prefix_update.h"
#include "reorg/resolver.h"
#include "reorg/rewrite/compatibility.h"
#include "reorg/rewrite/indexes.h"
#include "reorg/rewrite/new_files.h"
#include "store/hd/cursor.h"

#include <assert.h>

struct family {
    struct rewrite *rewrite;
    struct control *control;
    struct database **old;   /* by their numbers in the plan */
    struct database **fresh; /* in the same order, and then the data sets of the indexes */
    size_t fresh_count;
    struct sources sources;
    struct resolver *resolver; /* NULL without relationships */
    struct family_indexes indexes;
};

static bool check_indexes_are_planned(const struct rewrite *rewrite, const struct control *control,
                                      struct error *err)
{
    for (const struct new_dbd *source = rewrite->new_dbds;
         source < rewrite->new_dbds + rewrite->new_dbd_count; source++) {
        const char *indexed = source->dbd->access == ACCESS_INDEX
                                  ? source->dbd->segments[0]->lchildren->child.database
                                  : source->dbd->name;
        size_t number = control_find_database(control, indexed);
        if (number == control->database_count || control->databases[number].role == ROLE_SCANNED)
            return fail(err, MSG_RESTRUCTURE_REFUSED,
                        "%s is an index of %s, which is not being reorganized" HINT "leave it out",
                        source->dbd->name, indexed);
    }
    return true;
}

static bool plan_with_role(const struct rewrite *rewrite, struct control *control,
                           enum database_role role, struct error *err)
{
    *control = (struct control){0};
    bool ok = plan_name_database(rewrite->env, rewrite->library, control, rewrite->parts.dbd->name,
                                 role, err);
    for (const struct new_dbd *source = rewrite->new_dbds;
         ok && source < rewrite->new_dbds + rewrite->new_dbd_count; source++)
        ok = source->dbd->access == ACCESS_INDEX ||
             plan_name_database(rewrite->env, rewrite->library, control, source->dbd->name, role,
                                err);
    return ok && plan_complete(rewrite->env, rewrite->library, control, err) &&
           check_indexes_are_planned(rewrite, control, err);
}

bool family_plan(const struct rewrite *rewrite, struct control *control, struct error *err)
{
    assert(!rewrite_is_by_part(rewrite));
    return plan_with_role(rewrite, control, ROLE_REORGANIZED, err);
}

static bool is_scanned(const struct family *family, size_t number)
{
    return family->control->databases[number].role == ROLE_SCANNED;
}

static bool open_old(struct family *family, struct error *err)
{
    struct rewrite *rewrite = family->rewrite;
    const size_t count = family->control->database_count;
    for (size_t i = 0; i < count; i++) {
        family->old[i] = database_prepare(
            rewrite->env, is_scanned(family, i) ? rewrite->library : rewrite->old_library,
            family->control->databases[i].name, USE_REORGANIZATION, err);
        if (family->old[i] == NULL)
            return false;
    }
    bool ok = databases_open(family->old, count, err);
    for (size_t i = 0; ok && i < count; i++)
        ok = database_hand_over(family->old[i], &rewrite->publication, err);
    return ok;
}

/*
 * Plans again, to match children to parents by key, if the old addresses are no guide. That is so
 * if a tie of 0 shows that the pointers have never been set, or if a new DBD changes the
 * relationships.
 */
static bool choose_matching(struct family *family, struct error *err)
{
    struct rewrite *rewrite = family->rewrite;
    bool by_key = compatibility_changes_relationships(rewrite);
    for (size_t i = 0; i < family->control->relationship_count && !by_key; i++) {
        const struct planned_end *ends = family->control->relationships[i].ends;
        const struct database *parent = family->old[ends[SIDE_PARENT].database];
        const struct database *child = family->old[ends[SIDE_CHILD].database];
        by_key = ties_value(store_ties(&parent->store), child->dbd->name) == 0 ||
                 ties_value(store_ties(&child->store), parent->dbd->name) == 0;
        if (!by_key && !pairing_check_related(parent, child, err))
            return false;
    }
    if (by_key && family->control->relationship_count > 0)
        sink_say(rewrite->env->sink, MSG_REORGANIZATION_NOTE,
                 "logical children are matched to their parents by key, as under DBIL");
    return !by_key || plan_with_role(rewrite, family->control, ROLE_LOADED, err);
}

/* Sends each work record where dfsurg10 would, but with no work file in between. */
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
           sources_add(&family->sources, &source, family->control->databases[source.database].name,
                       err);
}

static struct extractor *open_extractor(struct family *family, const struct dbd *dbd,
                                        const struct codepage *codepage,
                                        const struct header *header, struct error *err)
{
    struct rewrite *rewrite = family->rewrite;
    const struct extraction extraction = {.control = family->control,
                                          .dbd = dbd,
                                          .codepage = codepage,
                                          .handler = take_record,
                                          .context = family};
    struct extractor *extractor = extractor_open(rewrite->env, rewrite->library, &extraction, err);
    return extractor != NULL && extractor_begin(extractor, header, err) ? extractor : NULL;
}

static bool reload(struct family *family, size_t number, struct error *err)
{
    struct rewrite *rewrite = family->rewrite;
    struct database *old = family->old[number];
    const bool has_ties = family->control->relationship_count + family->control->index_count > 0;
    struct loader *loader =
        rewrite_open_loader(rewrite, old, has_ties ? rewrite->env->memory / 4 : 0, err);
    if (loader == NULL)
        return false;
    struct extractor *extractor =
        has_ties ? open_extractor(family, loader_dbd(loader), &old->store.codepage,
                                  &loader_part(loader, 0)->headers[0], err)
                 : NULL;
    loader_observe(loader, has_ties ? extractor_add : NULL, extractor);
    if ((!has_ties || extractor != NULL) &&
        indexes_begin(&family->indexes, family->control, number,
                      &loader_part(loader, 0)->headers[0], err) &&
        rewrite_segments(rewrite, old, loader, err) && loader_finish(loader, err))
        family->fresh[number] = rewrite_open_loaded(rewrite, loader, 0, err);
    loader_close(loader);
    return family->fresh[number] != NULL;
}

static bool extract_in_place(void *extractor, const struct segment *segment, struct error *err)
{
    return extractor_add(extractor, segment, segment->addresses.own, err);
}

/*
 * A scanned database gets its new pointers in a copy, since only shadows can be part of the one
 * commit.
 */
static bool scan(struct family *family, size_t number, struct error *err)
{
    struct database *old = family->old[number];
    struct extractor *extractor =
        open_extractor(family, old->dbd, &old->store.codepage, store_header(&old->store), err);
    if (extractor != NULL && cursor_for_each(&old->store, extract_in_place, extractor, err))
        family->fresh[number] = rewrite_copy(family->rewrite, old, err);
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
    struct rewrite *rewrite = family->rewrite;
    struct prefix_update update = {.control = family->control,
                                   .databases = family->fresh,
                                   .transaction =
                                       transaction_open_private(rewrite->env->memory / 8, err)};
    bool ok = update.transaction != NULL && resolver_match(family->resolver, false, err);
    for (size_t i = 0; ok && i < family->control->database_count; i++)
        ok = transaction_add(update.transaction, store_data_set(&family->fresh[i]->store, 0),
                             family->fresh[i]->store.layout.set_count, err);
    ok = ok && prefix_update_open(&update, rewrite->env, rewrite->library, err) &&
         apply_updates(family, &update, err);
    transaction_close(update.transaction);
    resolver_close(family->resolver);
    family->resolver = NULL;
    return ok;
}

static bool write_all(struct family *family, struct error *err)
{
    struct rewrite *rewrite = family->rewrite;
    struct environment *env = rewrite->env;
    if (!open_old(family, err) || !choose_matching(family, err) ||
        !sources_open(&family->sources, family->control, env->arena, err) ||
        !indexes_open(&family->indexes, rewrite, family->control, env->memory / 4, err) ||
        (family->control->relationship_count > 0 &&
         (family->resolver = resolver_open(env, &family->sources, env->memory / 2, err)) == NULL))
        return false;
    for (; family->fresh_count < family->control->database_count; family->fresh_count++)
        if (!(is_scanned(family, family->fresh_count) ? scan : reload)(family, family->fresh_count,
                                                                       err))
            return false;
    for (size_t i = 0; i < family->indexes.count; i++)
        if ((family->fresh[family->fresh_count++] =
                 indexes_finish(&family->indexes.files[i], rewrite, err)) == NULL)
            return false;
    return family->resolver == NULL || resolve(family, err);
}

/* The check of a reloaded database also covers its relationships and its indexes. */
static bool accept_all(struct family *family, struct error *err)
{
    struct rewrite *rewrite = family->rewrite;
    const size_t count = family->control->database_count;
    for (size_t i = 0; i < count; i++)
        if (!is_scanned(family, i) &&
            !new_files_check(rewrite, family->fresh[i], family->fresh, family->fresh_count, err))
            return false;
    for (size_t i = 0; i < family->fresh_count; i++)
        if (!new_files_add(rewrite, family->fresh[i],
                           i >= count              ? REWRITE_REBUILT
                           : is_scanned(family, i) ? REWRITE_UPDATED
                                                   : REWRITE_REORGANIZED,
                           err))
            return false;
    return true;
}

bool family_rewrite(struct rewrite *rewrite, struct control *control, struct error *err)
{
    const size_t count = control->database_count;
    const size_t total = 2 * count + control->index_count;
    struct family family = {
        .rewrite = rewrite,
        .control = control,
        .old = arena_allocate(rewrite->env->arena, total * sizeof(struct database *), err)};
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
