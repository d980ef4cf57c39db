#include "recon/location.h"

#include "recon/names.h"
#include "recon/tag.h"

bool dbrc_find_registered(struct recon *recon, const struct recon_record *record, const char *dd,
                          const struct dd_value **file, struct error *err)
{
    struct arena *arena = recon->dbrc->arena;
    const struct dd *given = NULL;
    if (!dd_find(recon->dbrc->dds, dd, &given, err) ||
        (given != NULL && !dd_check_single(given, err)))
        return false;
    if (given != NULL && given->values[0].kind != DD_DUMMY &&
        (given->values[0].kind != DD_PATH ||
         !recon_is_at(recon, record->path, given->values[0].path)))
        return fail(err, MSG_DSN_DIFFERS,
                    "%s is not the file that RECON has for %s of %s, which is %s",
                    given->values[0].label, dd, record->key.database, record->path);
    struct dd_value *value = arena_allocate(arena, sizeof *value, err);
    const char *path = value != NULL ? recon_path(recon, record->path, err) : NULL;
    if (path == NULL)
        return false;
    *value = (struct dd_value){DD_PATH, path, arena_print(arena, err, "%s (%s)", dd, path)};
    *file = value;
    struct recon_record partition;
    return value->label != NULL &&
           (partition_get(&recon->catalog, record->key.database, &partition) ||
            recon_tag_keep(recon, record->path, err));
}

bool dbrc_find_unregistered(struct dbrc *dbrc, const char *dd, const struct dd_value **file,
                            struct error *err)
{
    const struct dd *found = NULL;
    if (!dd_find_at_home(dbrc->dds, dd, &found, err) ||
        (found != NULL && !dd_check_single(found, err)))
        return false;
    *file = found != NULL ? &found->values[0] : NULL;
    return true;
}
