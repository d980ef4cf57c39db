#include "reorg/rewrite/former_partitions.h"

#include "dd/keep.h"
#include "io/path.h"
#include "recon/former.h"

/* The record's texts are copied, because they lapse when RECON is read again. */
static bool add_waiting(struct environment *env, struct former_partitions *formers,
                        struct recon_record former, struct error *err)
{
    former.path = arena_print(env->arena, err, "%s", former.path);
    former.members = arena_print(env->arena, err, "%s", former.members);
    former.operands = arena_print(env->arena, err, "%s", former.operands);
    formers->waiting =
        arena_extend(env->arena, formers->waiting, formers->count, sizeof former, err);
    if (former.path == NULL || former.members == NULL || former.operands == NULL ||
        formers->waiting == NULL)
        return false;
    formers->waiting[formers->count++] = former;
    return true;
}

/* A file whose header cannot be read passes here, since opening it gives the better message. */
static bool check_files(const struct recon *recon, const struct recon_record *former,
                        const char *path, struct error *err)
{
    const struct unit unit = unit_of_record(former);
    struct header header;
    const bool is_older = identity_is_known(&former->content.load) && header_peek(path, &header) &&
                          !lineage_holds(&recon->catalog, &unit, &header.content, &former->content);
    return (path_exists(path) && !is_older) ||
           fail(err, MSG_OUT_OF_DATE,
                "the records of the former partition %s are to be moved, but %s %s" HINT
                "put its latest files back; --force goes on without its records",
                former->key.name, path, is_older ? "is older than RECON says" : "is missing");
}

/* Decides whether the rewrite takes in the records of one former partition, or leaves them out. */
static bool consider(const struct part_list *parts, bool skips_lost,
                     struct former_partitions *formers, const struct recon_record *former,
                     struct error *err)
{
    struct environment *env = parts->env;
    const char *path = former_path(env->dbrc->recon, former, 'A', err);
    struct former_outcome outcome = {former->key, former_has_records(env->dbrc, former)};
    struct error loss;
    bool ok = path != NULL;
    if (ok && outcome.is_left_out && former_is_waiting(&parts->partitions, former)) {
        outcome.is_left_out = !check_files(env->dbrc->recon, former, path, err);
        ok = outcome.is_left_out ? skips_lost : add_waiting(env, formers, *former, err);
    } else if (ok && outcome.is_left_out && path_exists(path)) {
        ok = inheritance_describe_loss(env->dbrc->recon, former, &loss, err) &&
             dd_keep_replaced(env->dds, NULL, NULL, 0, &loss, err);
    }
    return ok && inheritance_add(env, &formers->settled, outcome, err);
}

bool former_partitions_find(const struct part_list *parts, bool skips_lost,
                            struct former_partitions *formers, struct error *err)
{
    struct recon_record former;
    formers->settled.time = clock_now();
    for (struct recon_scan scan =
             recon_scan(&parts->env->dbrc->recon->catalog, RECON_FORMER_PARTITION,
                        parts->partitions.master_name, NULL);
         recon_next(&scan, &former);)
        if (former.end_time == 0 && !consider(parts, skips_lost, formers, &former, err))
            return false;
    return true;
}

bool former_partitions_outrank_files(struct environment *env, const char *master,
                                     const char *partition)
{
    struct recon_record former;
    struct header header;
    if (!dbrc_peek(env->dbrc, partition, partition_dd(partition, 'A').text, &header))
        return false;
    if (header_is_empty(&header) && header.content.update_count == 0)
        return true;
    for (struct recon_scan scan =
             recon_scan(&env->dbrc->recon->catalog, RECON_FORMER_PARTITION, master, partition);
         recon_next(&scan, &former);)
        if (former.end_time != 0 && identity_equal(&former.state.load, &header.load))
            return true;
    return false;
}

bool former_partitions_record(struct recon *recon, const struct former_partitions *formers,
                              struct error *err)
{
    for (size_t i = 0; i < formers->count; i++) {
        const struct recon_record *moved = &formers->waiting[i];
        const struct unit unit = unit_of_record(moved);
        struct recon_record present;
        if (!recon_get(&recon->catalog, moved->key, &present) || present.end_time != 0)
            return fail(err, MSG_PARTITION_CHANGED,
                        "another job has dealt with the records of %s since the step began",
                        moved->key.name);
        if (!lineage_add_fork(recon, &unit, &moved->content.load, &moved->content, FLAG_MOVED, err))
            return false;
    }
    return inheritance_record(recon, &formers->settled, err);
}
