#include "recon/registration.h"

#include "base/text.h"
#include "io/attributes.h"
#include "recon/partitions.h"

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

/* Best effort: the file may not exist, and a reader may not write it. */
static void registration_tag(const struct recon *recon, const char *dsn)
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

void registration_tag_pending(const struct dbrc *dbrc)
{
    for (const struct pending_tag *pending = dbrc->pending_tags; pending != NULL;
         pending = pending->next)
        registration_tag(pending->recon, pending->dsn);
}

bool registration_keep_tagged(struct recon *recon, const char *dsn, struct error *err)
{
    struct dbrc *dbrc = recon->dbrc;
    struct pending_tag *pending = arena_allocate(dbrc->arena, sizeof *pending, err);
    if (pending == NULL)
        return false;
    registration_tag(recon, dsn);
    *pending =
        (struct pending_tag){dbrc->pending_tags, recon, arena_print(dbrc->arena, err, "%s", dsn)};
    if (pending->dsn != NULL)
        dbrc->pending_tags = pending;
    return pending->dsn != NULL;
}

static bool names_tagged_file(const struct catalog *catalog, const struct recon_record *record)
{
    struct recon_record partition;
    return (record->key.kind == RECON_DATA_SET || record->key.kind == RECON_AREA_COPY) &&
           record->path[0] != '\0' && !partition_get(catalog, record->key.database, &partition);
}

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
    if (names_tagged_file(&recon->catalog, record) && !is_current(recon, record) &&
        recon_resolve(recon, record->path, &target, &unused))
        tag_remove(target.text, TAG_RECON);
}

static void tag_if_current(void *context, const struct recon_record *record)
{
    const struct recon *recon = context;
    if (names_tagged_file(&recon->catalog, record) && is_current(recon, record))
        registration_tag(recon, record->path);
}

/* A file may have passed from one record to another, so its new tag comes last. */
void registration_follow_changes(struct recon *recon, uint64_t mark)
{
    recon_visit_changes(&recon->catalog, mark, untag_if_gone, recon);
    recon_visit_changes(&recon->catalog, mark, tag_if_current, recon);
}

bool registration_read(const char *path, struct recon_places *places)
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

bool registration_exists(const struct recon *recon, const char *path)
{
    struct recon_record record;
    for (struct recon_scan scan = recon_scan(&recon->catalog, 0, NULL, NULL);
         recon_next(&scan, &record);)
        if (names_tagged_file(&recon->catalog, &record) && recon_is_at(recon, record.path, path))
            return true;
    return false;
}

static bool is_in_use(const struct recon *recon, const struct recon_places *places)
{
    for (size_t i = 0; recon != NULL && recon->generation > 0 && i < RECON_FILES; i++)
        if (recon->files[i].path != NULL && places->paths[i].text[0] != '\0' &&
            recon_is_at(recon, recon->files[i].dsn, places->paths[i].text))
            return true;
    return false;
}

/* The tag's own RECON has the last word on whether the file is registered. */
bool registration_check(struct dbrc *dbrc, const struct dd_value *file, struct error *err)
{
    struct recon_places places;
    if (dbrc->options.choice == DBRC_OFF || file->kind != DD_PATH ||
        !registration_read(file->path, &places) || is_in_use(dbrc->recon, &places))
        return true;
    return fail(err, MSG_RECON_ELSEWHERE, "%s is registered in %s, which this step %s", file->label,
                places.paths[0].text,
                dbrc->recon != NULL && dbrc->recon->generation > 0 ? "is not using"
                                                                   : "has not found");
}
