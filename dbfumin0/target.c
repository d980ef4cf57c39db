#include "target.h"

#include "base/text.h"
#include "database/dedb/formatter.h"
#include "database/dedb/mirroring.h"
#include "database/parts.h"
#include "dd/claim.h"
#include "fastpath/old_file.h"
#include "recon/history.h"

static struct recon_key area_key(const struct target *target)
{
    return recon_key(RECON_DATA_SET, target->layout.dbd->name, target_name(target));
}

static bool lock_files(struct step *step, struct target *target, struct publication *publication,
                       struct error *err)
{
    if (!mirroring_find(&step->env, &target->layout, CLAIM_DATA_SET, &target->copies, err))
        return false;
    for (size_t i = 0; i < target->copies.count; i++) {
        target->files[i] = dd_create_claimed(&step->dds, target->copies.list[i].file,
                                             SHADOW_EXCLUSIVE, publication, err);
        if (target->files[i] == NULL)
            return false;
    }
    return true;
}

static bool check_state(const struct target *target, const struct area_copies *copies,
                        struct error *err)
{
    const char *database = target->layout.dbd->name;
    const char *area = target_name(target);
    if (!target->needs_recovery)
        return fail(err, MSG_AREA_STATE,
                    "area %s of %s is in service: RECON does not have RECOV NEEDED on for it" HINT
                    "to discard its contents, give CHANGE.DBDS DBD(%s) AREA(%s) RECOV and "
                    "CHANGE.ADS UNAVAIL, or --force; dbfumri0 adds a copy",
                    area, database, database, area);
    for (size_t i = 0; i < copies->count; i++)
        if (copies->list[i].is_available)
            return fail(err, MSG_AREA_STATE,
                        "data set %s of area %s is available in RECON" HINT
                        "give CHANGE.ADS DBD(%s) AREA(%s) ADDN(%s) UNAVAIL, or --force",
                        copies->list[i].name, area, database, area, copies->list[i].name);
    return true;
}

/* RECON is read again, since it may have changed while the locks were waited for. */
static bool check_recon(struct step *step, const struct format_control *control,
                        struct target *target, struct error *err)
{
    struct recon_record area = {0};
    struct area_copies copies;
    if (!definition_authorize(&step->env, &target->layout, USE_RECOVERY, err))
        return false;
    const struct recon *recon =
        dbrc_registry(&step->dbrc, target->layout.dbd->name, target_name(target));
    target->is_registered = recon != NULL && recon_get(&recon->catalog, area_key(target), &area);
    target->needs_recovery = (area.flags & FLAG_RECOVERY_NEEDED) != 0;
    if (!target->is_registered)
        return true;
    if (!dbrc_list_copies(&step->dbrc, target->layout.dbd->name, target_name(target), &copies, err))
        return false;
    bool is_same = copies.count == target->copies.count;
    for (size_t i = 0; is_same && i < copies.count; i++)
        is_same = text_equal(copies.list[i].file->path, target->copies.list[i].file->path);
    if (!is_same)
        return fail(err, MSG_AREA_STATE,
                    "another job has just changed the data sets of area %s in RECON" HINT
                    "run the step again",
                    target_name(target));
    return (target->needs_recovery ||
            definition_authorize(&step->env, &target->layout, USE_REORGANIZATION, err)) &&
           (control->is_forced || check_state(target, &copies, err));
}

static bool check_old_file(const struct old_file *old, const struct dd_value *file,
                           struct error *err)
{
    if (old->kind == OLD_FILE_UNKNOWN)
        return fail(err, MSG_AREA_IN_USE,
                    "%s is not empty, and is either a damaged area or no area at all", file->label);
    if (old_file_has_data(old))
        return fail(err, MSG_AREA_IN_USE,
                    "%s holds data, which formatting would destroy" HINT
                    "unload it with dfsurgu0 if it is wanted; --force discards it",
                    file->label);
    return true;
}

/*
 * Checks each copy's old file, and gives the largest. The area takes that size by default, so that
 * no space that was set aside for it is lost.
 */
static bool examine_files(const struct format_control *control, struct target *target,
                          const struct dd_value **largest, uint64_t *size, struct error *err)
{
    for (size_t i = 0; i < target->copies.count; i++) {
        const struct dd_value *file = target->copies.list[i].file;
        struct old_file old;
        if (!old_file_examine(file, &target->layout.sets[0], &old, err) ||
            !old_file_check_other(&old, file, err) ||
            (!control->is_forced && !target->needs_recovery && !check_old_file(&old, file, err)))
            return false;
        target->discards_data = target->discards_data || old_file_has_data(&old);
        if (old.kind == OLD_FILE_AREA)
            text_copy(target->old_codepage, sizeof target->old_codepage, old.header.codepage);
        if (old.size > *size) {
            *size = old.size;
            *largest = file;
        }
    }
    return true;
}

static bool plan_size(struct step *step, const struct format_control *control,
                      struct target *target, struct error *err)
{
    const struct dd_value *largest = NULL;
    uint64_t size = 0;
    if (!examine_files(control, target, &largest, &size, err))
        return false;
    target->size_origin = control->size != 0 ? SIZE_BY_OPTION
                          : largest != NULL  ? SIZE_BY_FILE
                                             : SIZE_BY_DEFAULT;
    if (area_plan_header(&step->env, &target->definition, &target->layout,
                         control->size != 0 ? control->size : size, &target->header, err))
        return true;
    if (err->id == MSG_AREA_SIZE && control->size == 0 && largest != NULL)
        error_locate(err, "the size of %s", largest->label);
    return false;
}

/*
 * Unless the user chooses another, the area keeps its code page, or takes that of the other areas.
 */
static bool keep_codepage(struct step *step, struct target *target, struct error *err)
{
    const struct dbd *dbd = target->layout.dbd;
    char present[CODEPAGE_NAME_SIZE];
    struct codepage codepage;
    text_copy(present, sizeof present, target->old_codepage);
    if (present[0] == '\0')
        parts_find_codepage(&step->env, dbd, present);
    if (!codepage_choose(&step->env.codepages, present, dbd->encoding, &codepage, err))
        return false;
    text_copy(target->header.codepage, sizeof target->header.codepage, codepage.name);
    return true;
}

/* Formatting is a load of no segments, so the rules of a load decide whether old files are kept. */
static bool displace(struct step *step, struct target *target, struct publication *publication,
                     struct error *err)
{
    static const struct coverage nothing = {0};
    const struct displaced old = {.env = &step->env,
                                  .layout = &target->layout,
                                  .publication = publication,
                                  .shadows = (const struct file *const *)target->files,
                                  .count = target->copies.count};
    return displace_by_load(&old, &(struct supply){.input = &nothing}, &target->header,
                            &target->succession, err);
}

static bool fail_with(struct step *step, int return_code)
{
    step_raise(step, return_code);
    return false;
}

bool target_prepare(struct step *step, const struct format_control *control, struct target *target,
                    struct publication *publication, struct error *err)
{
    if (!lock_files(step, target, publication, err))
        return fail_with(step, err->id == MSG_NO_AREA_COPY ? RC_DEFINITION : RC_DATA_SET);
    if (!check_recon(step, control, target, err))
        return fail_with(step, RC_DEFINITION);
    return (plan_size(step, control, target, err) && keep_codepage(step, target, err) &&
            displace(step, target, publication, err)) ||
           fail_with(step, err->id == MSG_CODEPAGE ? RC_PARAMETERS : RC_DATA_SET);
}

/*
 * The record of a load keeps recovery from using earlier image copies. A new copy is only
 * recommended, not required, because the area is empty and is about to be filled.
 */
bool target_record(struct recon *recon, const struct target *target, struct error *err)
{
    struct recon_record area;
    if (!history_add_load(recon, &target->header, err) ||
        !succession_record(recon, &target->succession, err))
        return false;
    if (!recon_get(&recon->catalog, area_key(target), &area))
        return fail(err, MSG_AREA_STATE,
                    "another job has just deleted area %s from RECON" HINT "run the step again",
                    target_name(target));
    area.flags =
        (area.flags & ~(uint64_t)(FLAG_RECOVERY_NEEDED | FLAG_COPY_NEEDED)) | FLAG_COPY_RECOMMENDED;
    return recon_put(&recon->catalog, &area, err) &&
           recon_mark_copies(recon, target->layout.dbd->name, target_name(target),
                             (1U << target->copies.count) - 1, 0, err);
}
