#include "reorg/rewrite/reorganization.h"

#include "reorg/rewrite/family.h"
#include "reorg/rewrite/install.h"
#include "reorg/rewrite/new_files.h"
#include "reorg/rewrite/part_rewrite.h"

#include <assert.h>

bool reorganization_open(struct reorganization *reorganization, struct environment *env,
                         struct library *library, const char *name, struct error *err)
{
    if (!rewrite_open(&reorganization->rewrite, env, library, name, err))
        return false;
    const size_t count = reorganization->rewrite.parts.count;
    reorganization->is_chosen = arena_allocate(env->arena, count * sizeof(bool), err);
    if (reorganization->is_chosen == NULL)
        return false;
    for (size_t part = 0; part < count; part++)
        reorganization->is_chosen[part] = true;
    return true;
}

bool reorganization_plan(struct reorganization *reorganization,
                         const struct redistribution_options *moves, struct error *err)
{
    struct rewrite *rewrite = &reorganization->rewrite;
    if (!rewrite_is_by_part(rewrite))
        return family_plan(rewrite, &reorganization->family, err);
    if (rewrite->new_dbd_count > 0)
        return rewrite->parts.partitions.disabled_count == 0 ||
               fail(err, MSG_RESTRUCTURE_REFUSED,
                    "a disabled partition of %s would not get the new structure" HINT
                    "enable it, or delete it, with dspurx00",
                    rewrite->parts.dbd->name);
    return moves == NULL || !dbd_is_master(rewrite->parts.dbd) ||
           redistribution_plan(&reorganization->redistribution, rewrite, *moves, err);
}

bool reorganization_reloads_areas(const struct reorganization *reorganization)
{
    const struct rewrite *rewrite = &reorganization->rewrite;
    return rewrite->parts.dbd->access == ACCESS_DEDB && rewrite->new_dbd_count > 0;
}

static bool write_files(struct reorganization *reorganization, struct error *err)
{
    struct rewrite *rewrite = &reorganization->rewrite;
    if (reorganization->redistribution.is_needed)
        return redistribution_run(&reorganization->redistribution, err);
    if (!rewrite_is_by_part(rewrite))
        return family_rewrite(rewrite, &reorganization->family, err);
    if (reorganization_reloads_areas(reorganization))
        return part_rewrite_all_areas(rewrite, err);
    for (size_t part = 0; part < rewrite->parts.count; part++) {
        /* A part that was left out would no longer match the DBD in IMS. */
        assert(reorganization->is_chosen[part] || rewrite->new_dbd_count == 0);
        if (reorganization->is_chosen[part] && !part_rewrite_one(rewrite, part, err))
            return false;
    }
    return true;
}

static bool record_moves(struct recon *recon, void *redistribution, struct error *err)
{
    return redistribution_record(recon, redistribution, err);
}

bool reorganization_run(struct reorganization *reorganization, struct error *err)
{
    struct rewrite *rewrite = &reorganization->rewrite;
    return write_files(reorganization, err) && install_sources(rewrite, err) &&
           new_files_commit(rewrite, record_moves, &reorganization->redistribution, err);
}

void reorganization_close(struct reorganization *reorganization)
{
    redistribution_close(&reorganization->redistribution);
    rewrite_close(&reorganization->rewrite);
}
