/*
 * To avoid resolving every DSN for every command, the session builds an index on first use. It is a
 * second catalog, in memory only, keyed by a checksum of the resolved path. Each hit is verified
 * against RECON, so collisions do no harm, and nor do entries that a later command or an undo has
 * made stale. An undo cannot restore a DSN that the index lacks, because a command that uses the
 * index does so before it replaces or deletes any DSN.
 */
#include "files.h"

#include "base/crc32c.h"
#include "base/text.h"
#include "records.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static struct recon_key key_for(const struct path *resolved)
{
    struct recon_key key = {.kind = RECON_DATA_SET};
    snprintf(key.database, sizeof key.database, "%08" PRIX32,
             crc32c(0, resolved->text, strlen(resolved->text)));
    return key;
}

/* Adds an index entry. Its `link` is the event number of an area's data set, and else 0. */
static bool add_file(struct session *session, const struct recon_record *data_set,
                     struct error *err)
{
    struct path resolved;
    char member[2 * NAME_SIZE];
    if (!recon_resolve(session->recon, data_set->path, &resolved, err))
        return false;
    snprintf(member, sizeof member, "%s.%s", data_set->key.database, data_set->key.name);
    struct recon_record entry = {
        .key = key_for(&resolved), .members = member, .link = data_set->key.event};
    entry.key.event = recon_next_event(&session->files);
    return recon_put(&session->files, &entry, err);
}

static bool index_files(struct session *session, struct error *err)
{
    struct recon_scan scan = recon_scan(session->catalog, 0, NULL, NULL);
    struct recon_record data_set;
    while (!session->has_indexed_files && recon_next(&scan, &data_set))
        if ((data_set.key.kind == RECON_AREA_COPY ||
             (data_set.key.kind == RECON_DATA_SET && !is_fast_path(&data_set))) &&
            !add_file(session, &data_set, err))
            return false;
    session->has_indexed_files = true;
    return true;
}

static bool is_owner(const struct recon_key *owner, const struct recon_key *key)
{
    return owner != NULL && text_equal(owner->database, key->database) &&
           text_equal(owner->name, key->name) && owner->event == key->event;
}

bool files_check(struct session *session, const char *dsn, const struct recon_key *owner,
                 struct error *err)
{
    const struct recon *recon = session->recon;
    struct path resolved;
    if (!index_files(session, err) || !recon_resolve(recon, dsn, &resolved, err))
        return false;
    if (path_name(dsn)[0] == '\0' || path_is_directory(resolved.text))
        return fail(err, MSG_FILE_TAKEN, "%s is a directory" HINT "name a file in it", dsn);
    const char *plain = recon_dsn(recon, resolved.text, err);
    if (plain == NULL)
        return false;
    for (const struct recon_file *file = recon->files; file < recon->files + RECON_FILES; file++)
        if (file->path != NULL && text_equal(file->dsn, plain))
            return fail(err, MSG_FILE_TAKEN, "%s is the file of %s", dsn, file->label);

    const struct recon_key wanted = key_for(&resolved);
    struct recon_scan scan = recon_scan(&session->files, wanted.kind, wanted.database, "");
    struct recon_record entry;
    struct recon_record other;
    struct recon_key key;
    while (recon_next(&scan, &entry) && next_member(&entry.members, &key)) {
        key.kind = entry.link != 0 ? RECON_AREA_COPY : RECON_DATA_SET;
        key.event = entry.link;
        if (is_owner(owner, &key) || !recon_get(session->catalog, key, &other) ||
            !recon_is_at(recon, other.path, resolved.text))
            continue;
        if (key.kind == RECON_AREA_COPY)
            return fail(err, MSG_FILE_TAKEN, "%s is already the file of %s in area %s of %s", dsn,
                        other.members, key.name, key.database);
        return fail(err, MSG_FILE_TAKEN, "%s is already the file of data set %s of %s", dsn,
                    key.name, key.database);
    }
    return true;
}

bool files_claim(struct session *session, const struct recon_record *data_set, struct error *err)
{
    return files_check(session, data_set->path, &data_set->key, err) &&
           add_file(session, data_set, err);
}

bool files_assign(struct session *session, const struct command *command, const char *keyword,
                  struct recon_record *data_set, struct error *err)
{
    return !command_has(command, keyword) ||
           (command_path(command, command_value(command, keyword), &data_set->path, err) &&
            files_claim(session, data_set, err));
}
