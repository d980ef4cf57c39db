#include "io/publish.h"

#include "base/clock.h"
#include "base/interrupt.h"
#include "base/text.h"
#include "io/attributes.h"
#include "io/intent.h"
#include "io/journal_recovery.h"
#include "io/lock.h"
#include "io/path.h"

#include <assert.h>
#include <errno.h>
#include <limits.h>
#include <string.h>

struct shadow {
    struct shadow *next;
    enum shadow_kind kind;
    struct file file;
    struct file replaced; /* held for its lock */
    void *parked[2];      /* in place of those two */
    const char *target;   /* NULL if the file is written directly */
    const char *path;
    const char *kept_suffix; /* see publication_keep */
    bool is_decided; /* an intent may refer to it, or it has been renamed: never remove it */
    bool is_withdrawn;
    bool lacks_journal; /* the old file may hold half a transaction */
};

bool publication_is_direct(const char *path)
{
    struct file_status status;
    return path_descriptor(path) >= 0 || (path_get_status(path, &status) && !status.is_regular);
}

static void discard(struct shadow *shadow)
{
    struct error unused;
    struct file_status status;
    bool is_kept =
        shadow->is_decided || (shadow->kind == SHADOW_RESUMABLE && shadow->file.is_open &&
                               file_get_status(&shadow->file, &status) && status.size > 0);
    if ((shadow->file.is_open || shadow->parked[0] != NULL) && shadow->path != NULL && !is_kept)
        path_remove(shadow->path, &unused);
    file_close(&shadow->file);
    file_unpark(shadow->parked[0]);
    shadow->parked[0] = NULL;
}

/*
 * Closing the last handle of a replaced file deletes it, which can take long, so callers do this
 * last.
 */
static void release_replaced(struct shadow *shadow)
{
    file_close(&shadow->replaced);
    file_unpark(shadow->parked[1]);
}

static bool name_shadow(struct shadow *shadow, struct arena *arena, const char *path,
                        const char *label, struct error *err)
{
    struct path target;
    struct path hidden;
    if (!path_resolve(&target, path, label, err) ||
        !path_beside(&hidden, target.text, SHADOW_SUFFIX, err))
        return false;
    shadow->target = arena_print(arena, err, "%s", target.text);
    shadow->path = shadow->kind == SHADOW_RESUMABLE
                       ? arena_print(arena, err, "%s" PARTIAL_SUFFIX, target.text)
                       : arena_print(arena, err, "%s", hidden.text);
    return shadow->target != NULL && shadow->path != NULL;
}

/* The old file is backed out first, since it stays if the publication fails. */
static bool lock_replaced(struct shadow *shadow, const char *label, struct error *err)
{
    if (shadow->replaced.is_open)
        return true;
    shadow->lacks_journal = !journal_settle(shadow->target, label, err);
    if (shadow->lacks_journal && err->id != MSG_JOURNAL_LOST)
        return false;
    return lock_open(&shadow->replaced, shadow->target, FILE_UPDATE, label, err) &&
           (shadow->lacks_journal || journal_check_absent(shadow->target, label, err));
}

/*
 * A partial file that another user's job left, and that we may not write, cannot be resumed, and is
 * removed.
 */
static bool lock_shadow(struct shadow *shadow, const char *label, struct error *err)
{
    struct file leftover;
    struct error unused;
    if (lock_open(&shadow->file, shadow->path, FILE_UPDATE_OR_CREATE, label, err))
        return true;
    if (shadow->kind != SHADOW_RESUMABLE || err->id != MSG_IO || errno != EACCES)
        return false;
    const bool is_gone =
        lock_leftover(&leftover, shadow->path, LEFTOVER_WORTHLESS, label, &unused) &&
        path_remove(shadow->path, &unused);
    file_close(&leftover);
    return is_gone && lock_open(&shadow->file, shadow->path, FILE_UPDATE_OR_CREATE, label, err);
}

static bool open_shadow(struct shadow *shadow, const char *label, struct error *err)
{
    if (!intent_settle(shadow->target, label, err) ||
        !path_check_replaceable(shadow->target, label, err) || !lock_shadow(shadow, label, err))
        return false;
    if (!intent_check_absent(shadow->target, label, err)) {
        shadow->is_decided = true; /* it may be the shadow of that intent */
        return false;
    }
    if (shadow->kind == SHADOW_EXCLUSIVE && !lock_replaced(shadow, label, err))
        return false;
    if (!file_copy_attributes(&shadow->file, shadow->target, err) ||
        !file_sync_along(&shadow->file, err))
        return false;
    return shadow->kind == SHADOW_RESUMABLE ? path_sync_directory(shadow->path, err)
                                            : file_truncate(&shadow->file, 0, err);
}

static struct file *enlist(struct publication *publication, struct shadow *shadow)
{
    struct shadow **last = &publication->shadows;
    while (*last != NULL)
        last = &(*last)->next;
    *last = shadow;
    return &shadow->file;
}

bool publication_inherit_lock(struct publication *publication, const struct file *file,
                              struct error *err)
{
    struct shadow *shadow = arena_allocate(&publication->arena, sizeof *shadow, err);
    if (shadow == NULL)
        return false;
    shadow->next = publication->inherited;
    publication->inherited = shadow;
    return file_duplicate(&shadow->replaced, file, err);
}

static struct shadow *take_inherited(struct publication *publication, const char *path)
{
    for (struct shadow **link = &publication->inherited; *link != NULL; link = &(*link)->next) {
        struct shadow *shadow = *link;
        if (file_is_at(&shadow->replaced, path)) {
            *link = shadow->next;
            shadow->next = NULL;
            return shadow;
        }
    }
    return NULL;
}

struct file *publication_add(struct publication *publication, const char *path,
                             enum shadow_kind kind, const char *label, struct error *err)
{
    struct shadow *shadow = take_inherited(publication, path);
    if (shadow == NULL)
        shadow = arena_allocate(&publication->arena, sizeof *shadow, err);
    if (shadow == NULL)
        return NULL;
    shadow->kind = kind;

    bool ok = false;
    if (!publication_is_direct(path))
        ok = name_shadow(shadow, &publication->arena, path, label, err) &&
             open_shadow(shadow, label, err);
    else if (kind == SHADOW_SEQUENTIAL && path_descriptor(path) >= 0)
        ok = file_share_descriptor(&shadow->file, path_descriptor(path), label, err);
    else if (kind == SHADOW_SEQUENTIAL)
        ok = file_open(&shadow->file, path, FILE_APPEND, label, err);
    else
        error_set(err, MSG_DD_VALUE,
                  "%s must be a regular file" HINT "name a file, not a directory, pipe or device",
                  label);
    if (ok)
        return enlist(publication, shadow);
    discard(shadow);
    release_replaced(shadow);
    return NULL;
}

struct file *publication_add_standard_output(struct publication *publication, const char *label,
                                             struct error *err)
{
    struct shadow *shadow = arena_allocate(&publication->arena, sizeof *shadow, err);
    if (shadow == NULL)
        return NULL;
    shadow->file = file_standard(STANDARD_OUTPUT, label);
    return enlist(publication, shadow);
}

void publication_withdraw(struct publication *publication, const struct file *file)
{
    for (struct shadow *shadow = publication->shadows; shadow != NULL; shadow = shadow->next)
        shadow->is_withdrawn = shadow->is_withdrawn || &shadow->file == file;
}

static struct shadow *shadow_of(const struct publication *publication, const struct file *file)
{
    struct shadow *shadow = publication->shadows;
    while (shadow != NULL && &shadow->file != file)
        shadow = shadow->next;
    assert(shadow != NULL);
    return shadow;
}

const char *publication_target(const struct publication *publication, const struct file *file)
{
    return shadow_of(publication, file)->target;
}

bool publication_lacks_journal(const struct publication *publication, const struct file *file)
{
    return shadow_of(publication, file)->lacks_journal;
}

bool publication_keep(struct publication *publication, const struct file *file, const char *suffix,
                      const char **kept, struct error *err)
{
    struct shadow *shadow = shadow_of(publication, file);
    *kept = NULL;
    if (shadow->target == NULL || !path_exists(shadow->target))
        return true;
    if (strlen(path_name(shadow->target)) + strlen(suffix) > NAME_MAX)
        return fail(err, MSG_IO,
                    "%s has to be kept, and its name is too long for the suffix %s" HINT
                    "rename the file, or give --force to discard it",
                    file->label, suffix);
    shadow->kept_suffix = suffix;
    *kept = arena_print(&publication->arena, err, "%s%s", shadow->target, suffix);
    return *kept != NULL;
}

bool publication_keeps(const struct publication *publication, const struct file *file)
{
    return shadow_of(publication, file)->kept_suffix != NULL;
}

static bool park(struct shadow *shadow, struct error *err)
{
    return file_sync(&shadow->file, err) && file_park(&shadow->file, &shadow->parked[0], err) &&
           (!shadow->replaced.is_open || file_park(&shadow->replaced, &shadow->parked[1], err));
}

bool publication_park(struct publication *publication, const struct file *file, struct error *err)
{
    for (struct shadow *shadow = publication->shadows; shadow != NULL; shadow = shadow->next)
        if ((file != NULL ? &shadow->file == file : shadow->file.is_open) && !park(shadow, err))
            return false;
    return true;
}

bool publication_sync(struct publication *publication, struct error *err)
{
    for (struct shadow *shadow = publication->shadows; shadow != NULL; shadow = shadow->next)
        if (!shadow->is_withdrawn && shadow->parked[0] == NULL && !file_sync(&shadow->file, err))
            return false;
    return true;
}

static bool is_replacement(const struct shadow *shadow)
{
    return shadow->target != NULL && !shadow->is_withdrawn;
}

/* One rename is atomic by itself, and needs no intent. */
static bool replace_one(const struct publication *publication, bool *is_renamed, struct error *err)
{
    const struct shadow *shadow = publication->shadows;
    while (!is_replacement(shadow))
        shadow = shadow->next;
    *is_renamed = path_rename(shadow->path, shadow->target, shadow->file.label, err);
    return *is_renamed && path_sync_directory(shadow->target, err);
}

/*
 * A decided change cannot be given up, so a rename that failed after the decision would make all
 * its files unusable until the cause is mended. Whatever can be foreseen is therefore checked
 * before.
 */
static bool check_renames(const struct publication *publication, struct error *err)
{
    for (const struct shadow *shadow = publication->shadows; shadow != NULL;
         shadow = shadow->next) {
        if (!is_replacement(shadow))
            continue;
        if (shadow->file.is_open ? !file_is_at(&shadow->file, shadow->path)
                                 : !path_exists(shadow->path))
            return fail(err, MSG_IO,
                        "%s was removed while the step was writing it" HINT "run the step again",
                        shadow->path);
        if (!path_check_replaceable(shadow->target, shadow->file.label, err))
            return false;
    }
    return true;
}

static bool list_replacements(struct publication *publication, struct intent *intent,
                              struct error *err)
{
    for (const struct shadow *shadow = publication->shadows; shadow != NULL;
         shadow = shadow->next) {
        if (!is_replacement(shadow))
            continue;
        intent->replacements = arena_extend(&publication->arena, intent->replacements,
                                            intent->count, sizeof *intent->replacements, err);
        if (intent->replacements == NULL)
            return false;
        intent->replacements[intent->count++] = (struct replacement){
            shadow->target, shadow->kept_suffix, shadow->kind == SHADOW_RESUMABLE};
    }
    return true;
}

/*
 * The log decides if there is one. The journal's own record follows it before any rename, and is
 * named too, so that the verdict stays the same if the log is archived before the next opener
 * comes.
 *
 * Without an open transaction the journal has no record to name, and the log alone would be too
 * frail a proof. Then there is nothing to keep the renames in step with, and their first intent
 * decides.
 */
static bool link_to_transaction(const struct coordinator *coordinator, struct intent *intent,
                                struct error *err)
{
    struct commit_record number;
    if (!journal_next_commit(coordinator->journal, &number))
        return true;
    assert(coordinator->log_count < MOST_COMMIT_RECORDS);
    for (size_t i = 0; i < coordinator->log_count; i++)
        intent->records[intent->record_count++] = coordinator->log_records[i];
    intent->records[intent->record_count++] = number;
    return journal_list_replacement(coordinator->journal, intent->replacements[0].target, err);
}

static bool replace_all(const struct publication *publication, struct intent *intent,
                        const struct coordinator *coordinator, bool *keeps_shadows,
                        struct error *err)
{
    if (coordinator != NULL && intent->count > 0 && !link_to_transaction(coordinator, intent, err))
        return false;
    if (coordinator != NULL && intent->record_count > 0)
        return intent_carry_out(intent, coordinator->commit, coordinator->context, keeps_shadows,
                                err);

    /* Here either the renames or the transaction have nothing to do, so their order is of no
     * account. */
    const bool is_single = intent->count == 1 && intent->replacements[0].kept_suffix == NULL;
    return (intent->count == 0 ||
            (is_single ? replace_one(publication, keeps_shadows, err)
                       : intent_carry_out(intent, NULL, NULL, keeps_shadows, err))) &&
           (coordinator == NULL || coordinator->commit(coordinator->context, err));
}

bool publication_commit(struct publication *publication, struct error *err)
{
    struct intent intent = {0};
    if (!publication_sync(publication, err) || !check_renames(publication, err) ||
        !list_replacements(publication, &intent, err) || !interrupt_check(err))
        return false;

    const bool was_held = interrupt_hold(true);
    bool keeps_shadows = false;
    bool ok = replace_all(publication, &intent, publication->coordinator, &keeps_shadows, err);
    for (struct shadow *shadow = publication->shadows; shadow != NULL; shadow = shadow->next) {
        shadow->is_decided = keeps_shadows && !shadow->is_withdrawn;
        ok = ok && (!shadow->lacks_journal || journal_forget(shadow->target, err));
    }
    (void)interrupt_hold(was_held);
    return ok;
}

bool publication_is_decided(const struct publication *publication, const struct file *file)
{
    return shadow_of(publication, file)->is_decided;
}

void publication_release(struct publication *publication, const struct file *file)
{
    struct shadow *shadow = shadow_of(publication, file);
    discard(shadow);
    shadow->is_withdrawn = true;
}

void publication_close(struct publication *publication)
{
    for (struct shadow *shadow = publication->shadows; shadow != NULL; shadow = shadow->next)
        discard(shadow);
    for (struct shadow *shadow = publication->shadows; shadow != NULL; shadow = shadow->next)
        release_replaced(shadow);
    for (struct shadow *shadow = publication->inherited; shadow != NULL; shadow = shadow->next)
        release_replaced(shadow);
    arena_free(&publication->arena);
    publication->shadows = publication->inherited = NULL;
}

bool published_open(struct file *file, const char *path, enum file_mode mode, const char *label,
                    struct error *err)
{
    *file = (struct file){.label = label};
    if (publication_is_direct(path))
        return fail(err, MSG_DD_VALUE,
                    "%s must be a regular file" HINT "name a file, not a directory, pipe or device",
                    label);
    struct path target;
    if (!path_resolve(&target, path, label, err) || !intent_settle(target.text, label, err) ||
        !journal_settle(target.text, label, err) || !lock_open(file, target.text, mode, label, err))
        return false;
    if (intent_check_absent(target.text, label, err) &&
        journal_check_absent(target.text, label, err))
        return true;
    file_close(file);
    return false;
}

bool published_settle(const char *path, const char *label, struct error *err)
{
    return published_wait(path, label, clock_elapsed() + 2000, err);
}

bool published_wait(const char *path, const char *label, uint64_t deadline, struct error *err)
{
    struct path target;
    struct error unused;
    /* A path that cannot be resolved is for the open to report. */
    if (publication_is_direct(path) || !path_resolve(&target, path, label, &unused))
        return true;

    while (!intent_settle(target.text, label, err))
        if (!lock_should_retry(deadline, err))
            return false;
    return true;
}

bool published_settle_all(const char *prefix, struct error *err)
{
    const char *start = path_name(prefix);
    const struct path folder = path_directory(prefix);
    struct arena arena = {0};
    struct directory hidden;
    bool ok = directory_read_hidden(&hidden, folder.text, &arena, err);
    for (size_t i = 0; ok && i < hidden.count; i++) {
        const char *name = hidden.names[i] + 1;
        const char *suffix = strrchr(name, '.');
        struct path target;
        if (suffix != NULL && text_equal(suffix + 1, INTENT_SUFFIX) &&
            text_starts_with(name, start))
            ok = path_format(&target, err, "%s/%.*s", folder.text, (int)(suffix - name), name) &&
                 (published_wait(target.text, target.text, 0, err) || err->id == MSG_LOCKED);
    }
    arena_free(&arena);
    return ok;
}
