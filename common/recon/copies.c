#include "recon/copies.h"

#include "base/text.h"

#include <string.h>

enum { HEAD_SIZE = FORMAT_STAMP_SIZE + IDENTITY_SIZE + 8 };

#define LARGEST_RECON (2048 * MIB)

struct file_reading {
    struct buffer content;
    uint64_t generation; /* 0 unless it is sound */
    bool is_missing;
    const struct format *format; /* NULL unless it at least starts as a RECON or a backup */
};

static const uint8_t *identity_in(const struct file_reading *reading)
{
    return (const uint8_t *)reading->content.bytes + FORMAT_STAMP_SIZE;
}

/*
 * A file that is missing, unreadable or damaged only gets a role and a fault, since another copy
 * may be sound. Any other trouble, such as a newer format, fails. A sound file is marked bad and
 * "out of date" here, and assign_roles makes it active if it has the highest generation.
 */
static bool read_copy(struct recon_file *copy, struct file_reading *reading, struct error *err)
{
    struct file file = {0};
    bool ok = published_wait(copy->path, copy->label, clock_elapsed() + 60000, err) &&
              file_open_if_present(&file, copy->path, FILE_READ, copy->label, err) &&
              (!file.is_open || file_read_rest(&file, LARGEST_RECON, &reading->content, err));
    reading->is_missing = ok && !file.is_open;
    file_close(&file);
    if (!ok && err->id != MSG_IO)
        return false;

    const uint8_t *bytes = (const uint8_t *)buffer_text(&reading->content);
    size_t length = reading->content.length;
    reading->format = format_has_magic(bytes, length, &RECON_FORMAT)          ? &RECON_FORMAT
                      : format_has_magic(bytes, length, &RECON_BACKUP_FORMAT) ? &RECON_BACKUP_FORMAT
                                                                              : NULL;
    copy->role = ok && length == 0 ? RECON_SPARE : RECON_BAD;
    copy->fault = !ok                   ? "cannot be read"
                  : reading->is_missing ? "is missing"
                  : length == 0         ? "is empty"
                                        : "is damaged";
    if (!ok || reading->format == NULL || length < HEAD_SIZE + 4 ||
        !packet_is_whole(&reading->content))
        return true;
    reading->generation = get64(bytes + HEAD_SIZE - 8);
    copy->fault = "is out of date";
    return format_check_stamp(bytes, length, reading->format, copy->label, err);
}

static bool choose_newest(const struct recon *recon, const struct file_reading *readings,
                          size_t *newest, struct error *err)
{
    *newest = 0;
    for (size_t i = 1; i < RECON_FILES; i++) {
        const struct file_reading *best = &readings[*newest];
        if (readings[i].generation > 0 && best->generation > 0 &&
            memcmp(identity_in(best), identity_in(&readings[i]), IDENTITY_SIZE) != 0)
            return fail(err, MSG_RECON_FOREIGN, "%s and %s are copies of different RECONs",
                        recon->files[*newest].label, recon->files[i].label);
        if (readings[i].generation > best->generation)
            *newest = i;
    }
    return true;
}

/*
 * The newest copy says which files were active, and where all three were. So a file that is empty
 * or missing is bad if it was active. A file with foreign content counts as a damaged copy only at
 * its recorded place. Anywhere else the DD is probably wrong, and a repair would destroy that file.
 */
static bool assign_roles(struct recon *recon, const struct file_reading *readings,
                         struct unpacker *fields, struct error *err)
{
    for (size_t i = 0; i < RECON_FILES; i++) {
        struct recon_file *copy = &recon->files[i];
        bool was_active = unpack_number(fields, 1) != 0;
        const char *dsn = unpack_text(fields);
        if (copy->path == NULL)
            continue;
        if (readings[i].generation == recon->generation)
            copy->role = RECON_ACTIVE;
        else if (was_active)
            copy->role = RECON_BAD;
        if (readings[i].content.length > 0 && readings[i].format == NULL &&
            !text_equal(dsn, copy->dsn))
            return fail(err, MSG_RECON_FOREIGN,
                        "%s is not a RECON, and is not where this one has kept its copy",
                        copy->label);
    }
    return true;
}

static bool adopt(struct recon *recon, struct file_reading *readings, size_t newest,
                  struct error *err)
{
    struct unpacker fields;
    if (!packet_open(&readings[newest].content, readings[newest].format, recon->files[newest].label,
                     &fields, err))
        return false;
    unpack_bytes(&fields, recon->identity.bytes, IDENTITY_SIZE);
    recon->generation = unpack_number(&fields, 8);
    if (!assign_roles(recon, readings, &fields, err))
        return false;
    recon->content = readings[newest].content;
    readings[newest].content = (struct buffer){0};
    if (catalog_decode(&recon->catalog, &fields, err))
        return true;
    error_locate(err, "%s", recon->files[newest].label);
    return false;
}

static bool check_all_empty(const struct recon *recon, struct error *err)
{
    for (const struct recon_file *copy = recon->files; copy < recon->files + RECON_FILES; copy++)
        if (copy->role == RECON_BAD)
            return fail(err, MSG_RECON_LOST, "%s %s, and no other copy of RECON is sound",
                        copy->label, copy->fault);
    return true;
}

bool recon_read_copies(struct recon *recon, struct error *err)
{
    struct file_reading readings[RECON_FILES] = {0};
    size_t newest = 0;
    bool ok = true;
    catalog_free(&recon->catalog);
    buffer_free(&recon->content);
    recon->generation = recon->changes_committed = 0;
    for (size_t i = 0; ok && i < RECON_FILES; i++)
        ok = recon->files[i].path == NULL || read_copy(&recon->files[i], &readings[i], err);
    ok = ok && choose_newest(recon, readings, &newest, err) &&
         (readings[newest].generation > 0 ? adopt(recon, readings, newest, err)
                                          : check_all_empty(recon, err));
    for (size_t i = 0; i < RECON_FILES; i++)
        buffer_free(&readings[i].content);
    return ok;
}

bool recon_is_current(const struct recon *recon)
{
    const struct recon_file *copy = recon->files;
    while (copy < recon->files + RECON_FILES && copy->role != RECON_ACTIVE)
        copy++;
    struct file file = {0};
    struct error unused;
    uint8_t head[HEAD_SIZE] = {0};
    size_t length = 0;
    bool is_current = copy < recon->files + RECON_FILES &&
                      recon->catalog.change_count == recon->changes_committed &&
                      published_settle(copy->path, copy->label, &unused) &&
                      file_open(&file, copy->path, FILE_READ, copy->label, &unused) &&
                      file_read_at(&file, 0, head, sizeof head, &length, &unused) &&
                      memcmp(head + FORMAT_STAMP_SIZE, recon->identity.bytes, IDENTITY_SIZE) == 0 &&
                      get64(head + HEAD_SIZE - 8) == recon->generation;
    file_close(&file);
    return is_current;
}
