#include "database/inheritance.h"

#include "database/displacement.h"
#include "dd/keep.h"
#include "recon/former.h"
#include "recon/unloads.h"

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
    if (dbd->range == NULL || old->set > 0 || old->env->dbrc->recon == NULL)
        return false;
    estate->scan =
        recon_scan(&old->env->dbrc->recon->catalog, RECON_FORMER_PARTITION, dbd->master, NULL);
    return recon_next(&estate->scan, &estate->former) &&
           (*ok = partitions_read_into(old->env->dbrc, dbd, &estate->arena, &estate->partitions,
                                       err));
}

static bool is_heir(const struct estate *estate)
{
    const struct partitions *partitions = &estate->partitions;
    return !partitions_have_exit(partitions) &&
           partitions_find_heir(partitions, &estate->former) ==
               partitions_index(partitions, estate->old->layout->dbd->name);
}

bool inheritance_add(struct environment *env, struct inheritance *inheritance,
                     struct bequest bequest, struct error *err)
{
    inheritance->list =
        arena_extend(env->arena, inheritance->list, inheritance->count, sizeof bequest, err);
    if (inheritance->list != NULL)
        inheritance->list[inheritance->count++] = bequest;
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
static bool warn(const struct estate *estate, bool has_some, struct error *err)
{
    const struct displaced *old = estate->old;
    const bool keeps = has_some && !publication_keeps(old->publication, old->shadows[0]);
    struct error loss;
    return inheritance_describe_loss(old->env->dbrc->recon, &estate->former, &loss, err) &&
           dd_keep_replaced(old->env->dds, old->publication, old->shadows, keeps ? old->count : 0,
                            &loss, err);
}

/* Whether the input has all its commits. A run that died may have left more than RECON knows of. */
static bool is_supplied(const struct estate *estate, const struct scope *scope, struct error *err)
{
    const struct recon *recon = estate->old->env->dbrc->recon;
    const struct unit unit = unit_of_record(&estate->former);
    const char *path = former_path(recon, &estate->former, 'A', err);
    struct header header;
    return scope != NULL &&
           lineage_holds(&recon->catalog, &unit, &scope->content, &estate->former.content) &&
           (path == NULL || !header_peek(path, &header) ||
            lineage_holds(&recon->catalog, &unit, &scope->content, &header.content));
}

/*
 * `scope` is what the input has under its name, or NULL. It lacks some of its commits. An
 * initialization leaves one that an unload holds to the next step, and clears `settles`.
 */
static bool judge_lack(const struct estate *estate, const struct supply *supply,
                       const struct scope *scope, bool *settles, struct error *err)
{
    struct recon *recon = estate->old->env->dbrc->recon;
    const struct recon_record *former = &estate->former;
    const struct unit unit = unit_of_record(former);
    const char *holder = NULL;
    if (former->end_time != 0) /* then the name may since have been given to another */
        return scope == NULL ||
               !lineage_holds(&recon->catalog, &unit, &former->content, &scope->content) ||
               warn(estate, true, err);
    if (supply->supplier != SUPPLIER_UNLOAD &&
        !unloads_find_holder(recon, &unit, &former->content, &holder, err))
        return false;
    *settles = holder == NULL;
    return holder != NULL || warn(estate, scope != NULL, err);
}

static bool judge_former(const struct estate *estate, const struct supply *supply, bool is_harmless,
                         struct inheritance *inheritance, struct error *err)
{
    struct environment *env = estate->old->env;
    const struct recon_record *former = &estate->former;
    const struct scope *scope = coverage_find(supply->input, former->key.name);
    if (scope == NULL && !is_heir(estate))
        return true;
    const bool is_left_out =
        !is_supplied(estate, scope, err) && former_has_records(env->dbrc, former);
    bool settles = former->end_time == 0 || ((former->flags & FLAG_LEFT_OUT) != 0 && scope != NULL);
    return (is_harmless || !is_left_out || judge_lack(estate, supply, scope, &settles, err)) &&
           (!settles ||
            inheritance_add(env, inheritance, (struct bequest){former->key, is_left_out}, err));
}

/* A load from the partitions themselves is imsreorg's, which settles them by itself. */
bool inheritance_judge(const struct displaced *old, const struct supply *supply, bool is_refresh,
                       struct inheritance *inheritance, struct error *err)
{
    struct estate estate;
    bool ok = true;
    if (supply->input->is_present)
        return true;
    for (bool has_one = estate_open(&estate, old, &ok, err); has_one && ok;
         has_one = recon_next(&estate.scan, &estate.former))
        ok = judge_former(&estate, supply, is_refresh || old->layout->is_secondary_index,
                          inheritance, err);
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
            ok = inheritance_add(old->env, inheritance, (struct bequest){estate.former.key, false},
                                 err);
    arena_free(&estate.arena);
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
