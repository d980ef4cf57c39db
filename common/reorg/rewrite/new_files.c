#include "reorg/rewrite/new_files.h"

#include "base/text.h"
#include "database/check/check.h"
#include "database/haldb/load_rules.h"
#include "recon/history.h"

#include <inttypes.h>

enum { MOST_FINDINGS = 20 };

bool new_files_check(struct rewrite *rewrite, struct database *database,
                     struct database *const *neighbours, size_t count, struct error *err)
{
    struct check check = {.database = database,
                          .library = rewrite->library,
                          .most_listed = MOST_FINDINGS,
                          .neighbours = neighbours,
                          .neighbour_count = count};
    return check_database(&check, err) &&
           (check.findings == 0 ||
            fail(err, MSG_RESULT_UNSOUND,
                 "the new files of %s have %" PRIu64 " fault%s, so the old ones stay",
                 database->dbd->name, check.findings, plural(check.findings)));
}

/* The copy is part of the one publication, so the new database is never without it. */
static bool take_copy(struct rewrite *rewrite, const struct data_set *set, struct new_file *file,
                      struct error *err)
{
    struct environment *env = rewrite->env;
    const struct header *header = &set->header;
    const char *name = arena_print(env->arena, err, "%s/%s.%s(+1)", rewrite->copy_directory,
                                   header->database, header->dd);
    struct copies copies = {.dds = env->dds,
                            .sink = env->sink,
                            .memory = env->memory,
                            .losses = {SEVERITY_NOTE},
                            .count = 1};
    struct dd_value value;
    struct image image;
    if (name == NULL || !dd_resolve_value(env->dds, "ICOUT", name, &value, err) ||
        claim_value(env->dds, &value, CLAIM_OUTPUT, err) == NULL)
        return false;
    copies.list[0].file =
        dd_create_claimed(env->dds, &value, SHADOW_SEQUENTIAL, &rewrite->publication, err);
    bool ok = copies.list[0].file != NULL && image_begin(&image, header, err) &&
              copies_start(&copies, NULL, err) &&
              image_write(&image, &set->file, NULL, &copies, err) &&
              output_flush(&copies.list[0].writer.output, err);
    copies_close(&copies);
    file->copy_path = value.path;
    if (ok)
        file->copy.record = image_copy_record(&image, header->database, header->dd);
    return ok;
}

static bool note_area_copies(struct rewrite *rewrite, struct new_file *file, struct error *err)
{
    struct area_copies copies;
    if (!dbrc_list_copies(rewrite->env->dbrc, file->header.database, file->header.dd, &copies, err))
        return false;
    for (size_t i = 0; i < copies.count; i++)
        file->area_copies |= (unsigned)copies.list[i].is_available << i;
    return true;
}

bool new_files_add(struct rewrite *rewrite, const struct database *database,
                   enum rewrite_action action, struct error *err)
{
    for (size_t set = 0; set < database->store.layout.set_count; set++) {
        const struct data_set *data_set = store_const_data_set(&database->store, set);
        struct new_file *file = arena_allocate(rewrite->env->arena, sizeof *file, err);
        if (file == NULL)
            return false;
        *file = (struct new_file){
            .header = data_set->header,
            .action = action,
            .partition = set == 0 && database->dbd->range != NULL ? database->dbd : NULL};
        *(rewrite->files != NULL ? &rewrite->last_file->next : &rewrite->files) = file;
        rewrite->last_file = file;
        if ((is_area(&file->header) && !note_area_copies(rewrite, file, err)) ||
            (rewrite->copy_directory != NULL && !take_copy(rewrite, data_set, file, err)))
            return false;
    }
    return true;
}

bool new_files_accept_part(struct rewrite *rewrite, struct database *fresh,
                           enum rewrite_action action, bool parks, struct error *err)
{
    bool ok = fresh != NULL && new_files_check(rewrite, fresh, NULL, 0, err) &&
              new_files_add(rewrite, fresh, action, err);
    database_close(fresh);
    return ok && (!parks || publication_park(&rewrite->publication, NULL, err));
}

static bool is_registered(const struct rewrite *rewrite, const struct new_file *file)
{
    return dbrc_registry(rewrite->env->dbrc, file->header.database, file->header.dd) != NULL;
}

static bool record_file(struct recon *recon, struct new_file *file, struct error *err)
{
    const struct header *header = &file->header;
    struct recon_record *copy = &file->copy.record;
    if ((file->partition != NULL && !partition_record_load(recon, file->partition, header, err)) ||
        !history_add_load(recon, header, err) ||
        (is_area(header) && !recon_mark_copies(recon, header->database, header->dd,
                                               file->area_copies, ~file->area_copies, err)))
        return false;
    if (file->copy_path == NULL)
        return true;
    /* The copy must be dated after the reorganization, or no recovery could start from it. */
    copy->time = copy->end_time = clock_now();
    file->copy.header = header;
    copy->path = recon_dsn(recon, file->copy_path, err);
    return copy->path != NULL && image_copy_register(recon, &file->copy, err);
}

struct recon_changes {
    struct rewrite *rewrite;
    recon_change *further;
    void *context;
};

static bool record_all(struct recon *recon, void *context, struct error *err)
{
    const struct recon_changes *changes = context;
    for (struct new_file *file = changes->rewrite->files; file != NULL; file = file->next)
        if (is_registered(changes->rewrite, file) && !record_file(recon, file, err))
            return false;
    return changes->further == NULL || changes->further(recon, changes->context, err);
}

bool new_files_commit(struct rewrite *rewrite, recon_change *further, void *context,
                      struct error *err)
{
    struct recon_changes changes = {rewrite, further, context};
    bool has_registered = false;
    for (const struct new_file *file = rewrite->files; file != NULL; file = file->next)
        has_registered = has_registered || is_registered(rewrite, file);
    if (!has_registered)
        return publication_commit(&rewrite->publication, err);
    rewrite->is_recorded =
        recon_update(rewrite->env->dbrc->recon, &rewrite->publication, record_all, &changes, err);
    return rewrite->is_recorded;
}

void new_files_retire_copies(const struct rewrite *rewrite, bool prunes)
{
    const struct environment *env = rewrite->env;
    for (const struct new_file *file = rewrite->files; rewrite->is_recorded && file != NULL;
         file = file->next) {
        struct error failure;
        if (image_copy_retire(env->dbrc->recon, &file->copy, prunes, &failure))
            continue;
        error_set_hint(&failure, "the reorganization stands; remove the file by hand");
        sink_report(env->sink, &failure);
        sink_degrade(env->sink, SEVERITY_WARNING);
    }
}
