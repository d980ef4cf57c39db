#include "recon/tag.h"

#include "base/text.h"
#include "io/attributes.h"
#include "recon/names.h"

#include <string.h>

/*
 * The tag has a line for each of RECON's files. Where RECON finds the data set by a relative DSN,
 * the way back is relative too, so that a site which is moved or copied whole has its own RECON.
 */
static bool compose_tag(const struct recon *recon, const char *dsn, const char *target,
                        struct tag_text *tag)
{
    struct error unused;
    tag->text[0] = '\0';
    for (const struct recon_file *file = recon->files; file < recon->files + RECON_FILES; file++) {
        struct path place = {""};
        struct path way;
        if (file->path != NULL && !path_resolve_directory(&place, file->path, &unused))
            place.text[0] = '\0';
        const bool is_relative = dsn[0] != '/' && text_starts_with(place.text, recon->home.text) &&
                                 path_relative(&way, target, place.text, &unused);
        if (!text_append(tag->text, sizeof tag->text, "%s\n", is_relative ? way.text : place.text))
            return false;
    }
    return true;
}

void recon_tag_write(const struct recon *recon, const char *dsn)
{
    struct path target;
    struct tag_text wanted;
    struct tag_text present;
    struct error unused;
    if (recon_resolve(recon, dsn, &target, &unused) &&
        compose_tag(recon, dsn, target.text, &wanted) &&
        !(tag_read(target.text, TAG_RECON, &present) && text_equal(present.text, wanted.text)))
        (void)tag_write(target.text, TAG_RECON, wanted.text);
}

struct pending_tag {
    const struct pending_tag *next;
    const struct recon *recon;
    const char *dsn;
};

void recon_tag_write_pending(const struct dbrc *dbrc)
{
    for (const struct pending_tag *pending = dbrc->pending_tags; pending != NULL;
         pending = pending->next)
        recon_tag_write(pending->recon, pending->dsn);
}

bool recon_tag_keep(struct recon *recon, const char *dsn, struct error *err)
{
    struct dbrc *dbrc = recon->dbrc;
    struct pending_tag *pending = arena_allocate(dbrc->arena, sizeof *pending, err);
    if (pending == NULL)
        return false;
    recon_tag_write(recon, dsn);
    *pending =
        (struct pending_tag){dbrc->pending_tags, recon, arena_print(dbrc->arena, err, "%s", dsn)};
    if (pending->dsn != NULL)
        dbrc->pending_tags = pending;
    return pending->dsn != NULL;
}

bool recon_tag_applies(const struct catalog *catalog, const struct recon_record *record)
{
    struct recon_record partition;
    return (record->key.kind == RECON_DATA_SET || record->key.kind == RECON_AREA_COPY) &&
           record->path[0] != '\0' && !partition_get(catalog, record->key.database, &partition);
}

bool recon_tag_read(const char *path, struct recon_places *places)
{
    struct tag_text tag;
    struct path target;
    struct error unused;
    if (!tag_read(path, TAG_RECON, &tag) || !path_resolve(&target, path, path, &unused))
        return false;
    char *rest = tag.text;
    for (struct path *place = places->paths; place < places->paths + RECON_FILES; place++) {
        const char *line = rest != NULL ? strsep(&rest, "\n") : "";
        const bool is_relative = line[0] != '/' && line[0] != '\0';
        if (!path_format(place, &unused, "%s%s%s",
                         is_relative ? path_directory(target.text).text : "",
                         is_relative ? "/" : "", line))
            return false;
    }
    return true;
}

bool recon_tag_is_valid(const struct recon *recon, const char *path)
{
    struct recon_record record;
    for (struct recon_scan scan = recon_scan(&recon->catalog, 0, NULL, NULL);
         recon_next(&scan, &record);)
        if (recon_tag_applies(&recon->catalog, &record) && recon_is_at(recon, record.path, path))
            return true;
    return false;
}
