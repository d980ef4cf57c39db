#include "recon/recon.h"

#include "dd/claim.h"
#include "io/lock.h"
#include "recon/copies.h"
#include "recon/tag.h"

#include <assert.h>
#include <string.h>

/* Jobs hold RECON only for moments, so they wait for it even without --wait. */
enum { LEAST_WAIT_MS = 60000 };

static bool take_file(struct recon *recon, struct recon_file *file, const struct dd_value *value,
                      struct error *err)
{
    struct path resolved;
    struct error unused;
    *file = (struct recon_file){.path = value->path, .label = value->label};
    if (recon->home.text[0] == '\0')
        recon->home = path_directory(
            path_resolve_directory(&resolved, file->path, &unused) ? resolved.text : file->path);
    file->dsn = recon_dsn(recon, file->path, &unused);
    if (file->dsn == NULL)
        file->dsn = file->path;
    return claim_value(recon->dbrc->dds, value, CLAIM_RECON, err) != NULL;
}

static bool find_file(struct recon *recon, size_t number, struct error *err)
{
    struct dbrc *dbrc = recon->dbrc;
    const char name[] = {'R', 'E', 'C', 'O', 'N', (char)('1' + number), '\0'};
    const struct dd *dd = NULL;
    if (!dd_find_at_home(dbrc->dds, name, &dd, err))
        return false;
    if (dd == NULL || dd_is_dummy(dd))
        return true;
    if (!dd_check_single(dd, err))
        return false;
    if (dd->values[0].kind != DD_PATH)
        return fail(err, MSG_DD_VALUE, "%s must be a file" HINT "give %s=path", dd->values[0].label,
                    name);
    return take_file(recon, &recon->files[number], &dd->values[0], err);
}

static bool has_bad_copy(const struct recon *recon)
{
    for (size_t i = 0; i < RECON_FILES; i++)
        if (recon->files[i].role == RECON_BAD)
            return true;
    return false;
}

/*
 * Replaces a bad copy by committing an empty change. recon_begin reads all the files again, so a
 * copy that only seemed out of date, because another job was committing, causes no repair. A
 * failure is only a warning, since the job has a sound copy.
 */
static void repair(struct recon *recon)
{
    struct publication publication = {0};
    struct error failure;
    if (!(recon_begin(recon, &publication, &failure) && recon_commit(recon, &failure))) {
        error_locate(&failure, "a copy of RECON is bad, and cannot be replaced");
        failure.id = MSG_RECON_REPAIRED;
        sink_alert(recon->dbrc->sink, &failure);
    }
    publication_close(&publication);
}

static struct recon *create(struct dbrc *dbrc, struct error *err)
{
    struct recon *recon = arena_allocate(dbrc->arena, sizeof *recon, err);
    if (recon == NULL)
        return NULL;
    recon->dbrc = dbrc;
    recon->tried_before = dbrc->latest_tried;
    dbrc->latest_tried = recon;
    return recon;
}

static bool read_and_repair(struct recon *recon, struct error *err)
{
    if (!recon_read_copies(recon, err))
        return false;
    if (!has_bad_copy(recon))
        return true;
    repair(recon);
    return recon->generation > 0 || recon_read_copies(recon, err);
}

struct recon *recon_open_or_prepare(struct dbrc *dbrc, struct error *err)
{
    if (dbrc->recon != NULL)
        return dbrc->recon;
    struct recon *recon = create(dbrc, err);
    for (size_t i = 0; recon != NULL && i < RECON_FILES; i++)
        if (!find_file(recon, i, err))
            return NULL;
    dbrc->recon = recon != NULL && read_and_repair(recon, err) ? recon : NULL;
    return dbrc->recon;
}

/* Opens the RECON that a tag names. Fails if there is none, or if it lacks the data set. */
static struct recon *open_by_tag(struct dbrc *dbrc, const char *data_set,
                                 const struct recon_places *places, struct error *err)
{
    struct recon *recon = create(dbrc, err);
    for (size_t i = 0; recon != NULL && i < RECON_FILES; i++) {
        const char *place = places->paths[i].text;
        const struct dd_value value = {
            DD_PATH, arena_print(dbrc->arena, err, "%s", place),
            arena_print(dbrc->arena, err, "RECON%zu (%s)", i + 1, place)};
        if (value.path == NULL || value.label == NULL)
            return NULL;
        claim_drop(dbrc->dds, value.path, CLAIM_RECON);
        if (place[0] != '\0' && !take_file(recon, &recon->files[i], &value, err))
            return NULL;
    }
    if (recon == NULL || !read_and_repair(recon, err))
        return NULL;
    if (recon_tag_is_valid(recon, data_set))
        return recon;
    error_set(err, MSG_NOT_REGISTERED, "%s is not registered", data_set);
    return NULL;
}

/*
 * For a job that was given no RECON: takes the RECON of the first registered data set among its
 * DDs. A tag that leads to no usable RECON is passed over, so that a reader can go on. An update of
 * that data set is refused later, by registration_check.
 */
static bool find_by_data_sets(struct dbrc *dbrc, struct error *err)
{
    for (const struct dd *dd = dbrc->dds->first; dd != NULL; dd = dd->next) {
        struct recon_places places;
        if (!recon_tag_read(dd->texts[0], &places))
            continue;
        struct recon *recon = open_by_tag(dbrc, dd->texts[0], &places, err);
        if (recon == NULL && error_is_fatal(err))
            return false;
        if (recon == NULL)
            continue;
        dbrc->recon = recon;
        sink_say(dbrc->sink, MSG_RECON_NOTE, "%s is registered in %s, so DBRC is on", dd->name,
                 places.paths[0].text);
        break;
    }
    return true;
}

bool recon_find(struct dbrc *dbrc, struct recon **recon, struct error *err)
{
    *recon = NULL;
    if (dbrc->options.choice == DBRC_OFF)
        return true;
    const bool is_first_search = dbrc->recon == NULL;
    if (recon_open_or_prepare(dbrc, err) == NULL ||
        (is_first_search && dbrc->recon->generation == 0 && !find_by_data_sets(dbrc, err)))
        return false;
    struct recon *found = dbrc->recon;
    *recon = found->generation > 0 ? found : NULL;
    if (*recon == NULL && found->files[0].path != NULL && found->files[1].path == NULL &&
        path_exists(found->files[0].path))
        return fail(err, MSG_RECON_MISSING,
                    "%s is empty, as a spare is, and there is no DD RECON2" HINT
                    "give all three RECON DDs, or --no-dbrc",
                    found->files[0].label);
    if (*recon != NULL || dbrc->options.choice == DBRC_IF_FOUND)
        return true;
    if (found->files[0].path == NULL)
        return fail(err, MSG_RECON_MISSING,
                    "DBRC is needed, but there is no DD RECON1, and no IMS_HOME to hold it");
    return fail(err, MSG_RECON_MISSING, "DBRC is needed, but %s %s", found->files[0].label,
                found->files[0].fault);
}

struct recon *recon_require(struct dbrc *dbrc, struct error *err)
{
    struct recon *recon = NULL;
    if (dbrc->options.choice == DBRC_OFF) {
        error_set(err, MSG_RECON_MISSING,
                  "DBRC is needed, but it is turned off" HINT
                  "leave out --no-dbrc, or give Y in the PARM");
        return NULL;
    }
    dbrc->options.choice = DBRC_ON;
    if (!recon_find(dbrc, &recon, err) && err->id == MSG_RECON_MISSING)
        error_set_hint(err, "create RECON with dspurx00 and INIT.RECON");
    return recon;
}

bool recon_refresh(struct recon *recon, struct error *err)
{
    bool existed = recon->generation > 0;
    return recon_is_current(recon) ||
           (recon_read_copies(recon, err) &&
            (!existed || recon->generation > 0 ||
             fail(err, MSG_RECON_LOST, "all copies of RECON have vanished")));
}

/* Leaves the shadow NULL for a file whose directory is gone, so that a lost disk stops no job. */
static bool lock_file(struct recon *recon, struct recon_file *file, uint64_t deadline,
                      struct error *err)
{
    file->shadow = NULL;
    if (file->path == NULL ||
        (recon->generation > 0 && !path_is_directory(path_directory(file->path).text)))
        return true;
    do
        file->shadow =
            publication_add(recon->publication, file->path, SHADOW_SEQUENTIAL, file->label, err);
    while (file->shadow == NULL && lock_should_retry(deadline, err));
    return file->shadow != NULL;
}

bool recon_begin(struct recon *recon, struct publication *publication, struct error *err)
{
    if (!publication_sync(publication, err))
        return false; /* the sync may be slow, so it comes before the lock */
    uint64_t deadline = larger(dd_lock_deadline(recon->dbrc->dds), clock_elapsed() + LEAST_WAIT_MS);
    recon->publication = publication;
    for (size_t i = 0; i < RECON_FILES; i++)
        if (!lock_file(recon, &recon->files[i], deadline, err))
            return false;
    if (recon->generation == 0 && recon->files[0].path == NULL)
        return fail(err, MSG_RECON_MISSING,
                    "there is no DD RECON1" HINT "give RECON1, RECON2 and RECON3, or set IMS_HOME");
    return has_bad_copy(recon) ? recon_read_copies(recon, err) : recon_refresh(recon, err);
}

/*
 * Chooses up to two files to be active: first those that already are, then the spare, and only then
 * a bad one, which is written anew. This relies on the order of enum recon_role.
 */
static size_t choose_active(const struct recon *recon, bool is_active[RECON_FILES])
{
    size_t count = 0;
    for (enum recon_role role = RECON_ACTIVE; role <= RECON_BAD; role++) {
        for (size_t i = 0; i < RECON_FILES && count < 2; i++) {
            if (recon->files[i].role != role || recon->files[i].shadow == NULL)
                continue;
            is_active[i] = true;
            count++;
        }
    }
    return count;
}

static void encode(const struct recon *recon, const struct format *format, uint64_t generation,
                   const bool is_active[RECON_FILES], struct buffer *to)
{
    packet_begin_with(to, format, FEATURE_LINEAGE);
    buffer_add(to, recon->identity.bytes, IDENTITY_SIZE);
    pack_number(to, 8, generation);
    for (size_t i = 0; i < RECON_FILES; i++) {
        const char *dsn = recon->files[i].path != NULL ? recon->files[i].dsn : "";
        pack_number(to, 1, is_active[i]);
        buffer_add(to, dsn, strlen(dsn) + 1);
    }
    catalog_encode(&recon->catalog, to);
    packet_seal(to);
}

void recon_encode(const struct recon *recon, struct buffer *to)
{
    /*
     * A backup keeps the generation that was read, even if it has uncommitted changes. With the
     * next number it could pass for the copy that their commit writes.
     */
    encode(recon, &RECON_BACKUP_FORMAT, larger(recon->generation, 1),
           (const bool[RECON_FILES]){true, true}, to);
}

/* After a commit: gives each file its new role, and warns of each bad one. */
static void take_roles(struct recon *recon, const bool is_active[RECON_FILES], size_t active_count)
{
    const char *successor = "";
    for (size_t i = 0; i < RECON_FILES; i++)
        if (is_active[i] && recon->files[i].role != RECON_ACTIVE)
            successor = recon->files[i].label;
    for (size_t i = 0; i < RECON_FILES; i++) {
        struct recon_file *file = &recon->files[i];
        struct error warning;
        if (file->role == RECON_BAD) {
            error_set(&warning, MSG_RECON_REPAIRED,
                      "%s %s, so the good copy of RECON was used; %s%s", file->label, file->fault,
                      successor,
                      active_count < 2       ? "it is now the only one"
                      : successor[0] != '\0' ? " has taken over as the other copy"
                                             : "there are still two");
            sink_alert(recon->dbrc->sink, &warning);
        }
        file->role = is_active[i]           ? RECON_ACTIVE
                     : file->shadow != NULL ? RECON_SPARE
                                            : RECON_UNUSED;
    }
}

bool recon_commit(struct recon *recon, struct error *err)
{
    assert(recon->publication != NULL);
    bool is_active[RECON_FILES] = {false};
    size_t active_count = choose_active(recon, is_active);
    if (recon->catalog.change_count == recon->changes_committed && !has_bad_copy(recon)) {
        for (size_t i = 0; i < RECON_FILES; i++)
            publication_withdraw(recon->publication, recon->files[i].shadow);
        return publication_commit(recon->publication, err);
    }
    if (active_count == 0)
        return fail(err, MSG_RECON_LOST, "no copy of RECON can be written");

    struct buffer content = {0};
    bool ok = recon->generation > 0 || identity_create(&recon->identity, err);
    encode(recon, &RECON_FORMAT, recon->generation + 1, is_active, &content);
    ok = ok && buffer_check(&content, err);
    /* Any other file gets its empty shadow and so becomes a spare, unless it is one already. */
    for (size_t i = 0; ok && i < RECON_FILES; i++) {
        const struct recon_file *file = &recon->files[i];
        if (is_active[i])
            ok = file_write_at(file->shadow, 0, content.bytes, content.length, err);
        else if (file->role == RECON_SPARE && path_exists(file->path))
            publication_withdraw(recon->publication, file->shadow);
    }
    buffer_free(&content);
    if (!ok || !publication_commit(recon->publication, err))
        return false;
    recon->generation++;
    recon->changes_committed = recon->catalog.change_count;
    take_roles(recon, is_active, active_count);
    return true;
}

bool recon_update(struct recon *recon, struct publication *publication, recon_change *change,
                  void *context, struct error *err)
{
    struct publication own = {0};
    publication = publication != NULL ? publication : &own;
    for (size_t i = 0; i < RECON_FILES; i++)
        recon->files[i].shadow = NULL;
    const bool ok = recon_begin(recon, publication, err) && change(recon, context, err) &&
                    recon_commit(recon, err);

    /* The caller's publication may stay open, and must not go on holding RECON. */
    for (size_t i = 0; i < RECON_FILES; i++)
        if (recon->files[i].shadow != NULL)
            publication_release(publication, recon->files[i].shadow);
    publication_close(&own);
    return ok;
}

bool recon_update_if_permitted(struct recon *recon, recon_change *change, void *context,
                               bool *is_done, struct error *err)
{
    *is_done = recon_update(recon, NULL, change, context, err);
    return *is_done || (err->id == MSG_IO && err->is_forbidden);
}
