#include "formers.h"

#include "dd/keep.h"
#include "io/path.h"
#include "recon/former.h"
#include "step/step.h"

/* Its texts are copied, since RECON may be read again. */
static bool add_waiting(struct step *step, struct formers *formers, struct recon_record former,
                        struct error *err)
{
    former.path = arena_print(&step->arena, err, "%s", former.path);
    former.members = arena_print(&step->arena, err, "%s", former.members);
    former.operands = arena_print(&step->arena, err, "%s", former.operands);
    formers->waiting =
        arena_extend(&step->arena, formers->waiting, formers->count, sizeof former, err);
    if (former.path == NULL || former.members == NULL || former.operands == NULL ||
        formers->waiting == NULL)
        return false;
    formers->waiting[formers->count++] = former;
    return true;
}

/* A file that cannot be read is left for the opening to explain. */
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

static bool consider(struct job *job, struct formers *formers, const struct recon_record *former,
                     struct error *err)
{
    struct step *step = job->step;
    const char *path = former_path(step->dbrc.recon, former, 'A', err);
    struct former_outcome outcome = {former->key, former_has_records(&step->dbrc, former)};
    struct error loss;
    bool ok = path != NULL;
    if (ok && outcome.is_left_out && former_is_waiting(&job->parts.partitions, former)) {
        outcome.is_left_out = !check_files(step->dbrc.recon, former, path, err);
        ok = outcome.is_left_out ? step_option(step, "force") != NULL
                                 : add_waiting(step, formers, *former, err);
    } else if (ok && outcome.is_left_out && path_exists(path)) {
        ok = inheritance_describe_loss(step->dbrc.recon, former, &loss, err) &&
             dd_keep_replaced(&step->dds, NULL, NULL, 0, &loss, err);
    }
    return ok && inheritance_add(&step->env, &formers->settled, outcome, err);
}

bool formers_find(struct job *job, struct formers *formers, struct error *err)
{
    struct recon_record former;
    formers->settled.time = clock_now();
    for (struct recon_scan scan =
             recon_scan(&job->step->dbrc.recon->catalog, RECON_FORMER_PARTITION,
                        job->parts.partitions.master_name, NULL);
         recon_next(&scan, &former);)
        if (former.end_time == 0 && !consider(job, formers, &former, err))
            return false;
    return true;
}

bool formers_outrank_files(struct step *step, const char *master, const char *partition)
{
    struct recon_record former;
    struct header header;
    if (!dbrc_peek(&step->dbrc, partition, partition_dd(partition, 'A').text, &header))
        return false;
    if (header_is_empty(&header) && header.content.update_count == 0)
        return true;
    for (struct recon_scan scan =
             recon_scan(&step->dbrc.recon->catalog, RECON_FORMER_PARTITION, master, partition);
         recon_next(&scan, &former);)
        if (former.end_time != 0 && identity_equal(&former.state.load, &header.load))
            return true;
    return false;
}

bool formers_record(struct recon *recon, const struct formers *formers, struct error *err)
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
