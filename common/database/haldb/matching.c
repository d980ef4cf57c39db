#include "database/haldb/matching.h"

#include "database/check/check.h"
#include "io/lock.h"
#include "recon/setbacks.h"
#include "schema/relations.h"

struct matches {
    const struct dbd *master;
    const struct dbd **others;
    size_t count;
    uint64_t event;
};

static bool add_matches(struct recon *recon, void *context, struct error *err)
{
    const struct matches *matches = context;
    for (size_t i = 0; i < matches->count; i++)
        if (!setback_add_match(recon, matches->master->name, matches->others[i]->name,
                               matches->event, err))
            return false;
    return true;
}

/* One who may not write RECON leaves the comparison to be made again. */
static bool record(struct recon *recon, struct matches *matches, struct error *err)
{
    bool is_recorded = false;
    return matches->count == 0 ||
           recon_update_if_permitted(recon, add_matches, matches, &is_recorded, err);
}

bool matching_record_all(struct environment *env, struct library *library, const struct dbd *master,
                         uint64_t event, struct error *err)
{
    struct relations relations = {0};
    if (!relations_add(&relations, library, master, env->arena, err))
        return false;
    const size_t total = relations.index_count + relations.relationship_count;
    struct matches matches = {
        master, arena_allocate(env->arena, (total + 1) * sizeof(struct dbd *), err), 0, event};
    for (size_t i = 0; matches.others != NULL && i < total; i++) {
        const struct dbd *other =
            i < relations.index_count
                ? relations.indexes[i].index_dbd
                : relationship_partner(&relations.relationships[i - relations.index_count], master);
        if (setback_is_open(&env->dbrc->recon->catalog, master->name, other->name))
            matches.others[matches.count++] = other;
    }
    return matches.others != NULL && record(env->dbrc->recon, &matches, err);
}

/*
 * Whether every partition is disabled or needs initialization. Calls on it then get BA, so no match
 * is needed.
 */
static bool is_out_of_service(const struct catalog *catalog, const struct dbd *master)
{
    struct recon_record partition;
    for (struct recon_scan scan = recon_scan(catalog, RECON_PARTITION, master->name, NULL);
         recon_next(&scan, &partition);)
        if ((partition.flags & (FLAG_INIT_NEEDED | FLAG_DISABLED)) == 0)
            return false;
    return true;
}

static bool is_in_doubt(const struct catalog *catalog, const struct dbd *master,
                        const struct dbd *other)
{
    return setback_is_open(catalog, master->name, other->name) &&
           !is_out_of_service(catalog, master) && !is_out_of_service(catalog, other);
}

static bool refuse(const struct dbd *master, const struct dbd *other, struct error *err)
{
    if (other->access == ACCESS_PSINDEX)
        return fail(err, MSG_INDEX_STALE,
                    "index %s is not from the same moment as %s: one has been set back, emptied or "
                    "loaded without the other" HINT
                    "rebuild it with imsreorg %s, or recover both to the same point",
                    other->name, master->name, other->name);
    return fail(err, MSG_UNRESOLVED,
                "the related partitions of %s and %s are not from the same moment: some have been "
                "set back, emptied or loaded without the others" HINT
                "recover or reload them to the same point; imscheck %s names the segments",
                master->name, other->name, master->name);
}

static bool compare(struct environment *env, struct library *library, const struct dbd *master,
                    const struct dbd *other, struct error *err)
{
    struct matches matches = {master, &other, 1, env->dbrc->recon->catalog.last_event};
    bool do_match = false;
    sink_say(env->sink, MSG_PARTITION_NOTE,
             "%s and %s are compared, since one has been loaded or set back", master->name,
             other->name);
    if (check_match(env, library, master, other, &do_match, err))
        return do_match ? record(env->dbrc->recon, &matches, err) : refuse(master, other, err);
    error_locate(err, "comparing %s with %s", master->name, other->name);
    if (err->id != MSG_EXIT_ROUTINE)
        return false;
    err->id = MSG_NOT_CHECKED; /* a program that only reads has never needed the index's exit */
    sink_alert(env->sink, err);
    return true;
}

/*
 * Jobs that start together take turns, so the second finds the first's answer, and does not hold
 * partitions that the first goes on to update.
 */
bool matching_require(struct environment *env, struct library *library, const struct dbd *master,
                      const struct dbd *other, struct error *err)
{
    struct recon *recon = env->dbrc->recon;
    struct file turn = {0};
    if (!recon_refresh(recon, err))
        return false;
    if (!is_in_doubt(&recon->catalog, master, other))
        return true;
    while (!lock_directory(&turn, recon->home.text, err))
        if (!lock_should_retry(UINT64_MAX, err))
            return false;
    const bool ok = recon_refresh(recon, err) && (!is_in_doubt(&recon->catalog, master, other) ||
                                                  compare(env, library, master, other, err));
    file_close(&turn);
    return ok;
}
