#include "recon/registration.h"

#include "base/text.h"
#include "io/attributes.h"
#include "recon/tag.h"

static bool is_current(const struct recon *recon, const struct recon_record *record)
{
    struct recon_record present;
    return recon_get(&recon->catalog, record->key, &present) &&
           text_equal(present.path, record->path);
}

static void untag_if_gone(void *context, const struct recon_record *record)
{
    const struct recon *recon = context;
    struct path target;
    struct error unused;
    if (recon_tag_applies(&recon->catalog, record) && !is_current(recon, record) &&
        recon_resolve(recon, record->path, &target, &unused))
        tag_remove(target.text, TAG_RECON);
}

static void tag_if_current(void *context, const struct recon_record *record)
{
    const struct recon *recon = context;
    if (recon_tag_applies(&recon->catalog, record) && is_current(recon, record))
        recon_tag_write(recon, record->path);
}

/* A file may have passed from one record to another, so its new tag comes last. */
void registration_follow_changes(struct recon *recon, uint64_t mark)
{
    recon_visit_changes(&recon->catalog, mark, untag_if_gone, recon);
    recon_visit_changes(&recon->catalog, mark, tag_if_current, recon);
}

static bool is_in_use(const struct recon *recon, const struct recon_places *places)
{
    for (size_t i = 0; recon != NULL && recon->generation > 0 && i < RECON_FILES; i++)
        if (recon->files[i].path != NULL && places->paths[i].text[0] != '\0' &&
            recon_is_at(recon, recon->files[i].dsn, places->paths[i].text))
            return true;
    return false;
}

/*
 * If the tag names the RECON in use, the file passes even if the tag is stale, because
 * dbrc_authorize asks that RECON itself.
 */
bool registration_check(struct dbrc *dbrc, const struct dd_value *file, struct error *err)
{
    struct recon_places places;
    if (dbrc->options.choice == DBRC_OFF || file->kind != DD_PATH ||
        !recon_tag_read(file->path, &places) || is_in_use(dbrc->recon, &places))
        return true;
    return fail(err, MSG_RECON_ELSEWHERE, "%s is registered in %s, which this step %s", file->label,
                places.paths[0].text,
                dbrc->recon != NULL && dbrc->recon->generation > 0 ? "is not using"
                                                                   : "has not found");
}
