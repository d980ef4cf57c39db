#include "recon/unloads.h"

#include "base/text.h"
#include "dataset/unload_digest.h"

#include <inttypes.h>
#include <string.h>

/*
 * A RECON_UNLOAD has the digest in `link`, the file's size in `size`, the unit's count of segments
 * in `most_kept`, and the unit's first data set in `members`. A unit keeps this many records, and
 * also any older one with commits that the unit has since lost. Of the other unloads only the
 * digests stay, as lines of a RECON_OLD_UNLOADS, so that none is ever mistaken for an unload from a
 * mainframe.
 */
enum { MOST_REMEMBERED = 16 };

struct digest_line {
    char text[2 * 8 + 2];
};

static struct digest_line line_of(uint64_t digest)
{
    struct digest_line line = {""};
    text_append(line.text, sizeof line.text, "%016" PRIX64 "\n", digest);
    return line;
}

static struct recon_scan scan_unloads(const struct catalog *catalog, const struct unit *unit)
{
    return recon_scan(catalog, RECON_UNLOAD, unit->whole, unit->part);
}

static bool retire(struct catalog *catalog, const struct recon_record *unload, struct error *err)
{
    struct recon_record old = {.key = recon_key(RECON_OLD_UNLOADS, unload->key.database, ""),
                               .operands = ""};
    struct buffer lines = {0};
    (void)recon_get(catalog, old.key, &old);
    const bool is_listed = strstr(old.operands, line_of(unload->link).text) != NULL;
    buffer_print(&lines, "%s%s", old.operands, line_of(unload->link).text);
    old.operands = buffer_text(&lines);
    const bool ok = (is_listed || (buffer_check(&lines, err) && recon_put(catalog, &old, err))) &&
                    recon_delete(catalog, unload->key, err);
    buffer_free(&lines);
    return ok;
}

/* An unload with the same digest is the same unload, and gives way to the new record. */
static bool make_room(struct catalog *catalog, const struct unit *unit,
                      const struct recon_record *added, struct error *err)
{
    struct recon_record unload;
    for (struct recon_scan scan = scan_unloads(catalog, unit); recon_next(&scan, &unload);) {
        const bool is_spent = unload.key.event + MOST_REMEMBERED <= added->key.event &&
                              (!identity_is_known(&unload.content.load) ||
                               lineage_holds(catalog, unit, &added->content, &unload.content));
        if (unload.link == added->link ? !recon_delete(catalog, unload.key, err)
                                       : is_spent && !retire(catalog, &unload, err))
            return false;
    }
    return true;
}

struct unload_recording {
    struct recon_record common; /* what the records of all units share */
    const struct unloaded_unit *units;
    size_t count;
};

static bool add_records(struct recon *recon, void *context, struct error *err)
{
    const struct unload_recording *recording = context;
    for (const struct unloaded_unit *each = recording->units;
         each < recording->units + recording->count; each++) {
        char first[2 * NAME_SIZE] = "";
        struct recon_record record = recording->common;
        text_append(first, sizeof first, "%s.%s", each->database, each->dd);
        record.key = recon_key(RECON_UNLOAD, each->unit.whole, each->unit.part);
        record.key.event = recon_next_serial(&recon->catalog, record.key);
        record.content = each->content;
        record.most_kept = each->segment_count;
        record.members = first;
        if (!make_room(&recon->catalog, &each->unit, &record, err) ||
            !recon_put(&recon->catalog, &record, err))
            return false;
    }
    return true;
}

bool unloads_record(struct recon *recon, const struct copies *copies,
                    const struct unloaded_unit *units, size_t count, struct error *err)
{
    struct unload_recording recording = {
        {.time = clock_now(), .link = copies->digest}, units, count};
    const char **dsn = &recording.common.path;
    bool is_recorded = false;
    for (const struct copy *copy = copies->list; copy < copies->list + copies->count; copy++) {
        if (!copy->is_live || copy->dd->values[0].kind == DD_DUMMY)
            continue;
        recording.common.size = output_offset(&copy->writer.output);
        if (copy->file->is_stream)
            continue;
        *dsn = recon_dsn(recon, copy->dd->values[0].path, err);
        if (*dsn == NULL)
            return false;
        dsn = &recording.common.second_path;
    }
    if (recording.common.size == 0)
        return true;
    if (!recon_update_if_permitted(recon, add_records, &recording, &is_recorded, err))
        return false;
    if (!is_recorded) {
        struct error warning;
        error_set(
            &warning, MSG_UNLOAD_UNRECORDED,
            "RECON does not have this unload, so a reload cannot tell when it is out of date: %s",
            err->text);
        sink_alert(recon->dbrc->sink, &warning);
    }
    return true;
}

static bool has_digest(const struct recon_record *record, uint64_t digest)
{
    return record->key.kind == RECON_UNLOAD
               ? record->link == digest
               : record->key.kind == RECON_OLD_UNLOADS &&
                     strstr(record->operands, line_of(digest).text) != NULL;
}

/* `database` is NULL for any. */
static bool find_digest(const struct catalog *catalog, const char *database, uint64_t digest,
                        struct recon_record *record)
{
    for (struct recon_scan scan = recon_scan(catalog, 0, database, NULL);
         recon_next(&scan, record);)
        if (has_digest(record, digest))
            return true;
    return false;
}

bool unloads_find(const struct catalog *catalog, const struct unit *unit, uint64_t digest,
                  struct unloaded_unit *found)
{
    struct recon_record record;
    *found = (struct unloaded_unit){.unit = *unit};
    for (struct recon_scan scan = scan_unloads(catalog, unit); recon_next(&scan, &record);) {
        if (record.link != digest)
            continue;
        found->content = record.content;
        found->segment_count = record.most_kept;
        return true;
    }
    return find_digest(catalog, unit->whole, digest, &record);
}

bool unloads_find_owner(const struct catalog *catalog, uint64_t digest, char name[NAME_SIZE])
{
    struct recon_record record;
    return find_digest(catalog, NULL, digest, &record) &&
           text_copy(name, NAME_SIZE, record.key.database);
}

/*
 * Sets `path` if the file at the DSN still is the unload. One unload may hold a thousand
 * partitions, so the file that was last verified is not read again.
 */
static bool is_still_there(struct recon *recon, const struct recon_record *unload, const char *dsn,
                           const char **path, struct error *err)
{
    struct file_status status;
    struct unload_summary summary;
    enum unload_extent extent = UNLOAD_WHOLE;
    const char *candidate = recon_path(recon, dsn, err);
    if (candidate == NULL)
        return false;
    if (dsn[0] == '\0' || !path_get_status(candidate, &status) || status.size != unload->size)
        return true;
    if (recon->verified_unload != unload->link || !same_file(&recon->verified_file, &status)) {
        if (!unload_summarize(candidate, &extent, &summary, err))
            return false;
        if (summary.digest != unload->link)
            return true;
    }
    recon->verified_unload = unload->link;
    recon->verified_file = status;
    *path = candidate;
    return true;
}

bool unloads_find_holder(struct recon *recon, const struct unit *unit,
                         const struct data_state *content, const char **path, struct error *err)
{
    struct recon_record unload;
    *path = NULL;
    for (struct recon_scan scan = scan_unloads(&recon->catalog, unit);
         *path == NULL && recon_next(&scan, &unload);)
        if (lineage_holds(&recon->catalog, unit, &unload.content, content) &&
            !(is_still_there(recon, &unload, unload.path, path, err) &&
              (*path != NULL || is_still_there(recon, &unload, unload.second_path, path, err))))
            return false;
    return true;
}

/*
 * Whether the data set at a DSN has all commits of the unload. The file's own header is read, since
 * the file may have been removed or replaced without RECON's knowledge.
 */
static bool file_holds(const struct recon *recon, const char *dsn,
                       const struct recon_record *unload)
{
    const struct unit unit = unit_of_record(unload);
    struct path path;
    struct header header;
    struct error unused;
    return dsn[0] != '\0' && recon_resolve(recon, dsn, &path, &unused) &&
           header_peek(path.text, &header) &&
           lineage_holds(&recon->catalog, &unit, &header.content, &unload->content);
}

static bool database_holds(const struct recon *recon, const struct recon_record *unload)
{
    const struct unit unit = unit_of_record(unload);
    const char *members = unload->members;
    struct recon_key first;
    struct recon_record record;
    if (!identity_is_known(&unload->content.load) || !next_member(&members, &first) ||
        lineage_was_moved(&recon->catalog, &unit, &unload->content) ||
        (recon_get(&recon->catalog, first, &record) && file_holds(recon, record.path, unload)))
        return true;
    for (struct recon_scan scan =
             recon_scan(&recon->catalog, RECON_AREA_COPY, first.database, first.name);
         recon_next(&scan, &record);)
        if (file_holds(recon, record.path, unload))
            return true;
    return false;
}

/* The file is read to its end only if RECON has an unload of its size that would be missed. */
bool unloads_find_only_copy(struct dbrc *dbrc, const struct dd_value *value, bool *is_only_copy,
                            struct error *loss, struct error *err)
{
    struct recon *recon = NULL;
    struct recon_record unload;
    struct file_status status;
    struct unload_summary summary;
    enum unload_extent extent = UNLOAD_START;
    *is_only_copy = false;
    if (value->kind != DD_PATH || dbrc->options.choice == DBRC_OFF ||
        !path_get_status(value->path, &status))
        return true;
    if (!unload_summarize(value->path, &extent, &summary, err) ||
        (summary.has_segments && !recon_find(dbrc, &recon, err)))
        return false;
    if (recon == NULL)
        return true;
    for (struct recon_scan scan = recon_scan(&recon->catalog, RECON_UNLOAD, NULL, NULL);
         !*is_only_copy && recon_next(&scan, &unload);) {
        if (unload.size != status.size || database_holds(recon, &unload))
            continue;
        if (extent == UNLOAD_START) {
            extent = UNLOAD_WHOLE;
            if (!unload_summarize(value->path, &extent, &summary, err))
                return false;
        }
        *is_only_copy = summary.digest == unload.link;
    }
    if (*is_only_copy)
        error_set(loss, MSG_ONLY_COPY,
                  "the output %s is in place of an unload of %s, with commits that the database no "
                  "longer has",
                  value->label, unload.key.database);
    return true;
}
