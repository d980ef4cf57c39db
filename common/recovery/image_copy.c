#include "recovery/image_copy.h"

#include "base/timestamp.h"
#include "recon/history.h"

#include <inttypes.h>
#include <string.h>

bool image_copy_check_outputs(struct environment *env, const struct set_layout *set,
                              const struct copies *copies, struct error *err)
{
    const struct recon_key own = recon_key(RECON_COPY, set->database, set->dd);
    for (size_t i = 0; i < copies->count; i++)
        if (!history_check_output(env->dbrc, &copies->list[i].dd->values[0], &own, err))
            return false;
    return true;
}

struct recon_record image_copy_record(const struct image *image, const char *database,
                                      const char *dd)
{
    return (struct recon_record){.key = recon_key(RECON_COPY, database, dd),
                                 .time = image->taken_at,
                                 .end_time = clock_now(),
                                 .size = image->header.block_count,
                                 .file = image->identity,
                                 .state = header_state(&image->header)};
}

static void note_retirement(void *context, const struct recon_record *copy)
{
    struct copy_registration *registration = context;
    buffer_add(&registration->retired, copy, sizeof *copy);
}

bool image_copy_register(struct recon *recon, void *registration, struct error *err)
{
    struct copy_registration *own = registration;
    return history_add_copy(recon, &own->record, note_retirement, own, err) &&
           lineage_see(recon, own->record.key.database, own->record.key.name, own->header, 0, NULL,
                       err) &&
           buffer_check(&own->retired, err);
}

/* A file is deleted only if it still is the copy that the record was of. */
static bool holds_copy(const char *path, const struct recon_record *copy)
{
    struct file file = {0};
    struct file_status status;
    struct error unused;
    uint8_t head[FRAMES_HEAD_SIZE] = {0};
    size_t length = 0;
    bool holds = path_get_status(path, &status) && status.is_regular &&
                 file_open(&file, path, FILE_READ, path, &unused) &&
                 file_read_at(&file, 0, head, sizeof head, &length, &unused) &&
                 format_has_magic(head, length, &IMAGE_FORMAT) &&
                 memcmp(head + FORMAT_STAMP_SIZE, copy->file.bytes, IDENTITY_SIZE) == 0;
    file_close(&file);
    return holds && (copy->flags & FLAG_SHARES_FILE) == 0;
}

static bool retire(const struct recon *recon, const struct recon_record *copy, bool prunes,
                   struct error *err)
{
    const char *const dsns[] = {copy->path, copy->second_path};
    for (size_t i = 0; i < COUNT_OF(dsns) && dsns[i][0] != '\0'; i++) {
        const char *path = recon_path(recon, dsns[i], err);
        bool is_deleted = path != NULL && prunes && holds_copy(path, copy);
        if (path == NULL || (is_deleted && !path_remove(path, err)))
            return false;
        sink_say(recon->dbrc->sink, MSG_COPY_NOTE,
                 "the copy of %s is retired from RECON, and %s is %s",
                 timestamp_format(copy->time).text, path, is_deleted ? "deleted" : "left as it is");
    }
    return true;
}

bool image_copy_retire(const struct recon *recon, const struct copy_registration *registration,
                       bool prunes, struct error *err)
{
    const struct recon_record *retired =
        (const struct recon_record *)(const void *)registration->retired.bytes;
    for (size_t i = 0; i < registration->retired.length / sizeof *retired; i++)
        if (!retire(recon, &retired[i], prunes, err))
            return false;
    return true;
}

bool image_copy_notify(struct recon *recon, const struct set_layout *set, const struct image *image,
                       const struct copies *copies, bool prunes, struct error *err)
{
    struct copy_registration registration = {
        .record = image_copy_record(image, set->database, set->dd), .header = &image->header};
    const char **dsn = &registration.record.path;
    for (const struct copy *copy = copies->list; copy < copies->list + copies->count; copy++) {
        if (!copy->is_live || copy->file->is_stream)
            continue;
        *dsn = recon_dsn(recon, copy->dd->values[0].path, err);
        if (*dsn == NULL)
            return false;
        dsn = &registration.record.second_path;
    }
    if (registration.record.path == NULL) {
        sink_say(recon->dbrc->sink, MSG_RECON_NOTE,
                 "the copy is not in a file, so RECON does not have it" HINT
                 "once it is stored, record it with NOTIFY.IC");
        return true;
    }
    bool ok = recon_update(recon, NULL, image_copy_register, &registration, err);
    if (ok)
        sink_say(recon->dbrc->sink, MSG_RECON_NOTE, "RECON has the copy as of %s",
                 timestamp_format(image->taken_at).text);
    ok = ok && image_copy_retire(recon, &registration, prunes, err);
    buffer_free(&registration.retired);
    return ok;
}

bool image_copy_take(const struct set_layout *set, const struct data_set *source,
                     struct copies *copies, struct image *image, struct error *err)
{
    const struct header *header = &source->header;
    if (!image_begin(image, header, err) ||
        !image_write(image, &source->file, source->mirrors, copies, err) ||
        !copies_publish(copies, err))
        return false;
    sink_say(copies->sink, MSG_COPY_NOTE,
             "%s of %s is copied: %" PRIu64 " blocks of %" PRIu32 " bytes, all verified", set->dd,
             set->database, header->block_count, header->block_size);
    return true;
}
