#include "database/lineage/inheritance.h"

#include "dd/keep.h"
#include "recon/former.h"
#include "recon/unloads.h"

/* A walk over the former partitions of the HALDB that a displaced partition belongs to. */
struct former_walk {
    const struct displaced *old;
    struct recon_scan scan;
    struct arena arena;
    struct partitions partitions;
    struct recon_record former;
};

/*
 * Returns true with the first former partition in `walk->former`. Returns false if there is none,
 * or on a failure, which also clears `ok`.
 */
static bool former_walk_open(struct former_walk *walk, const struct displaced *old, bool *ok,
                             struct error *err)
{
    const struct dbd *dbd = old->layout->dbd;
    *walk = (struct former_walk){.old = old};
    if (dbd->range == NULL || old->set > 0 || old->env->dbrc->recon == NULL)
        return false;
    walk->scan =
        recon_scan(&old->env->dbrc->recon->catalog, RECON_FORMER_PARTITION, dbd->master, NULL);
    return recon_next(&walk->scan, &walk->former) &&
           (*ok = partitions_read_into(old->env->dbrc, dbd, &walk->arena, &walk->partitions, err));
}

static bool is_heir(const struct former_walk *walk)
{
    const struct partitions *partitions = &walk->partitions;
    return !partitions_have_exit(partitions) &&
           partitions_find_heir(partitions, &walk->former) ==
               partitions_index(partitions, walk->old->layout->dbd->name);
}

bool inheritance_add(struct environment *env, struct inheritance *inheritance,
                     struct former_outcome outcome, struct error *err)
{
    inheritance->list =
        arena_extend(env->arena, inheritance->list, inheritance->count, sizeof outcome, err);
    if (inheritance->list != NULL)
        inheritance->list[inheritance->count++] = outcome;
    return inheritance->list != NULL;
}

bool inheritance_describe_loss(const struct recon *recon, const struct recon_record *former,
                               struct error *loss, struct error *err)
{
    const char *path = former_path(recon, former, 'A', err);
    if (path != NULL)
        error_set(loss, MSG_PARTITION_HAS_DATA,
                  "the former partition %s has commits that this step leaves out; they were left "
                  "in %s" HINT "to have them, put back any kept files, give CHANGE.DB PINIT to the "
                  "partition that has their keys, "
                  "and run imsreorg %s",
                  former->key.name, path, former->key.database);
    return path != NULL;
}

/* Files that get some of its records have to go again before all can be moved in. */
static bool warn(const struct former_walk *walk, bool has_some, struct error *err)
{
    const struct displaced *old = walk->old;
    const bool keeps = has_some && !publication_keeps(old->publication, old->shadows[0]);
    struct error loss;
    return inheritance_describe_loss(old->env->dbrc->recon, &walk->former, &loss, err) &&
           dd_keep_replaced(old->env->dds, old->publication, old->shadows, keeps ? old->count : 0,
                            &loss, err);
}

/* Whether the input has all its commits. A run that died may have left more than RECON knows of. */
static bool is_supplied(const struct former_walk *walk, const struct scope *scope,
                        struct error *err)
{
    const struct recon *recon = walk->old->env->dbrc->recon;
    const struct unit unit = unit_of_record(&walk->former);
    const char *path = former_path(recon, &walk->former, 'A', err);
    struct header header;
    return scope != NULL &&
           lineage_holds(&recon->catalog, &unit, &scope->content, &walk->former.content) &&
           (path == NULL || !header_peek(path, &header) ||
            lineage_holds(&recon->catalog, &unit, &scope->content, &header.content));
}

/*
 * `scope` is what the input has under its name, or NULL. It lacks some of its commits. An
 * initialization leaves one that an unload holds to the next step, and clears `settles`.
 */
static bool judge_lack(const struct former_walk *walk, const struct supply *supply,
                       const struct scope *scope, bool *settles, struct error *err)
{
    struct recon *recon = walk->old->env->dbrc->recon;
    const struct recon_record *former = &walk->former;
    const struct unit unit = unit_of_record(former);
    const char *holder = NULL;
    if (former->end_time != 0) /* then the name may since have been given to another */
        return scope == NULL ||
               !lineage_holds(&recon->catalog, &unit, &former->content, &scope->content) ||
               warn(walk, true, err);
    if (supply->supplier != SUPPLIER_UNLOAD &&
        !unloads_find_holder(recon, &unit, &former->content, &holder, err))
        return false;
    *settles = holder == NULL;
    return holder != NULL || warn(walk, scope != NULL, err);
}

static bool judge_former(const struct former_walk *walk, const struct supply *supply,
                         bool is_harmless, struct inheritance *inheritance, struct error *err)
{
    struct environment *env = walk->old->env;
    const struct recon_record *former = &walk->former;
    const struct scope *scope = coverage_find(supply->input, former->key.name);
    if (scope == NULL && !is_heir(walk))
        return true;
    const bool is_left_out =
        !is_supplied(walk, scope, err) && former_has_records(env->dbrc, former);
    bool settles = former->end_time == 0 || ((former->flags & FLAG_LEFT_OUT) != 0 && scope != NULL);
    return (is_harmless || !is_left_out || judge_lack(walk, supply, scope, &settles, err)) &&
           (!settles || inheritance_add(env, inheritance,
                                        (struct former_outcome){former->key, is_left_out}, err));
}

/* A load from the partitions themselves is imsreorg's, which settles them by itself. */
bool inheritance_judge(const struct displaced *old, const struct supply *supply, bool is_refresh,
                       struct inheritance *inheritance, struct error *err)
{
    struct former_walk walk;
    bool ok = true;
    if (supply->input->is_present)
        return true;
    for (bool has_one = former_walk_open(&walk, old, &ok, err); has_one && ok;
         has_one = recon_next(&walk.scan, &walk.former))
        ok = judge_former(&walk, supply, is_refresh || old->layout->is_secondary_index, inheritance,
                          err);
    arena_free(&walk.arena);
    return ok;
}

bool inheritance_undo(const struct displaced *old, const struct header *header,
                      struct inheritance *inheritance, struct error *err)
{
    struct former_walk walk;
    bool ok = true;
    for (bool has_one = former_walk_open(&walk, old, &ok, err); has_one && ok;
         has_one = recon_next(&walk.scan, &walk.former))
        if (walk.former.end_time > header->loaded_at &&
            (partitions_have_exit(&walk.partitions) || is_heir(&walk)))
            ok = inheritance_add(old->env, inheritance,
                                 (struct former_outcome){walk.former.key, false}, err);
    arena_free(&walk.arena);
    return ok;
}

bool inheritance_record(struct recon *recon, const struct inheritance *inheritance,
                        struct error *err)
{
    for (size_t i = 0; i < inheritance->count; i++)
        if (!former_settle(recon, inheritance->list[i].former, inheritance->time,
                           inheritance->list[i].is_left_out, err))
            return false;
    return true;
}
