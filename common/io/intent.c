#include "io/intent.h"

#include "base/bytes.h"
#include "io/attributes.h"
#include "io/intent_move.h"
#include "io/journal_file.h"
#include "io/lock.h"
#include "io/path.h"

#include <assert.h>
#include <string.h>

#define READY_SUFFIX "ready"

enum { INTENT_LIMIT = 1 << 26 };

/* The files that go with one target. */
struct companions {
    struct path shadow;
    struct path partial;
    struct path ready; /* the partial file, while its commit is being decided */
    struct path intent;
};

static bool find_companions(struct companions *companions, const char *target, struct error *err)
{
    return path_beside(&companions->shadow, target, SHADOW_SUFFIX, err) &&
           path_format(&companions->partial, err, "%s" PARTIAL_SUFFIX, target) &&
           path_beside(&companions->ready, target, READY_SUFFIX, err) &&
           path_beside(&companions->intent, target, INTENT_SUFFIX, err);
}

static const char *new_file_of(const struct replacement *replacement,
                               const struct companions *companions)
{
    if (!replacement->is_partial)
        return companions->shadow.text;
    return path_exists(companions->ready.text) ? companions->ready.text : companions->partial.text;
}

/*
 * An operator takes a partial file for the rubbish of a failed run, and may remove it. So before it
 * comes to hold committed records it is hidden, and it is shown again if the commit does not
 * happen.
 */
static bool hide_partial(const char *target, struct error *err)
{
    struct companions own;
    return find_companions(&own, target, err) &&
           path_rename(own.partial.text, own.ready.text, own.partial.text, err) &&
           path_sync_directory(target, err);
}

static bool show_partial(const char *target, struct error *err)
{
    struct companions own;
    if (!find_companions(&own, target, err))
        return false;
    if (!path_exists(own.ready.text))
        return true;
    return path_rename(own.ready.text, own.partial.text, own.ready.text, err) &&
           path_sync_directory(target, err);
}

/* An empty intent is not opened, since its job may have died before making it readable. */
static bool read_intent(const char *path, struct buffer *bytes, struct error *err)
{
    struct file file = {0};
    struct file_status status;
    bool ok = (path_get_status(path, &status) && status.size == 0) ||
              (file_open_if_present(&file, path, FILE_READ, path, err) &&
               (!file.is_open || file_read_rest(&file, INTENT_LIMIT, bytes, err)));
    file_close(&file);
    return ok;
}

static bool holds_intent(const char *path, const struct buffer *bytes, bool *holds,
                         struct error *err)
{
    struct buffer found = {0};
    bool ok = read_intent(path, &found, err);
    *holds = ok && found.length == bytes->length &&
             memcmp(buffer_text(&found), bytes->bytes, found.length) == 0;
    buffer_free(&found);
    return ok;
}

static bool write_intent(const char *target, const struct buffer *bytes, struct error *err)
{
    struct path path;
    struct file file;
    if (!path_beside(&path, target, INTENT_SUFFIX, err) ||
        !file_open(&file, path.text, FILE_UPDATE_OR_CREATE, path.text, err))
        return false;
    file_make_readable(&file);
    bool ok = file_write_at(&file, 0, bytes->bytes, bytes->length, err) && file_sync(&file, err) &&
              path_sync_directory(path.text, err);
    file_close(&file);
    return ok;
}

static bool remove_intent(const char *target, struct error *err)
{
    struct path path;
    return path_beside(&path, target, INTENT_SUFFIX, err) && path_remove(path.text, err) &&
           path_sync_directory(path.text, err);
}

/* Without the sync, a power cut could keep the shadow's rename and lose this one, with the old
 * file. */
static bool set_aside(const char *target, const char *suffix, struct error *err)
{
    struct path kept;
    return path_format(&kept, err, "%s%s", target, suffix) &&
           (!path_exists(target) || path_exists(kept.text) ||
            path_rename(target, kept.text, kept.text, err)) &&
           path_sync_directory(target, err);
}

static bool put_in_place(const struct replacement *replacement, const char *shadow,
                         struct error *err)
{
    const char *target = replacement->target;
    if (path_exists(shadow) &&
        !((replacement->kept_suffix == NULL || set_aside(target, replacement->kept_suffix, err)) &&
          path_rename(shadow, target, target, err)))
        return false;
    return path_sync_directory(target, err);
}

/*
 * Finishes a decided change. Repeating it is harmless: a target that no longer has the intent is
 * done, and any shadow that it has is a later job's. The first target's intent is removed last,
 * because the others count only while it exists.
 */
static bool complete(const struct intent *intent, const struct buffer *bytes, struct error *err)
{
    for (size_t i = 0; i < intent->count; i++) {
        const struct replacement *each = &intent->replacements[i];
        struct companions companions;
        bool is_pending = false;
        if (!find_companions(&companions, each->target, err) ||
            !holds_intent(companions.intent.text, bytes, &is_pending, err))
            return false;
        if (!path_is_directory(path_directory(each->target).text))
            return fail(err, MSG_IO, "cannot finish replacing %s: its directory is missing",
                        each->target);
        if (is_pending && (!put_in_place(each, new_file_of(each, &companions), err) ||
                           (i > 0 && !remove_intent(each->target, err))))
            return false;
    }
    return remove_intent(intent->replacements[0].target, err);
}

/* The verdict on a change whose first intent is durable. */
static bool find_verdict(const struct intent *intent, bool *is_decided, struct error *err)
{
    *is_decided = intent->record_count == 0;
    for (size_t i = 0; i < intent->record_count && !*is_decided; i++)
        if (!commit_record_exists(&intent->records[i], is_decided, err))
            return false;
    return true;
}

/*
 * The verdict for a dead run. If it died between its log's record and its journal's, the second is
 * written now. Otherwise the log could be gone by the time that the journal is looked at, which
 * would then back out the updates that belong with these renames.
 */
static bool recover_verdict(const struct intent *intent, bool *is_decided, struct error *err)
{
    if (!find_verdict(intent, is_decided, err))
        return false;
    if (*is_decided && intent->record_count > 1)
        journal_confirm_commit(&intent->records[intent->record_count - 1]);
    return true;
}

static bool give_up(const char *target, struct error *err)
{
    return show_partial(target, err) && remove_intent(target, err);
}

/* Gives up an undecided change. False if its first intent may still be on the disk. */
static bool withdraw(const struct intent *intent, bool has_first)
{
    struct error unused;
    if (has_first && !give_up(intent->replacements[0].target, &unused))
        return false;
    for (size_t i = 1; i < intent->count; i++)
        (void)give_up(intent->replacements[i].target, &unused);
    return true;
}

/*
 * The name of each new file must be durable before the change is decided. The sync of an intent's
 * directory sees to that, but for the first target it would come together with the decision. So
 * that directory is synced beforehand, unless another target's intent has it synced anyway.
 */
static bool sync_first_name(const struct intent *intent, struct error *err)
{
    if (intent->count == 1 || intent->record_count > 0)
        return true;
    const char *first = intent->replacements[0].target;
    for (size_t i = 1; i < intent->count; i++)
        if (strcmp(path_directory(intent->replacements[i].target).text,
                   path_directory(first).text) == 0)
            return true;
    return path_sync_directory(first, err);
}

static bool write_intents(const struct intent *intent, const struct buffer *bytes,
                          bool *keeps_shadows, struct error *err)
{
    size_t remaining = intent->count;
    while (remaining > 0 && write_intent(intent->replacements[remaining - 1].target, bytes, err))
        remaining--;
    *keeps_shadows = remaining == 0 || !withdraw(intent, remaining == 1);
    return remaining == 0;
}

/* A commit that fails may have left its record all the same, and then the change has happened. */
static bool await_commit(const struct intent *intent, commit_function *commit, void *context,
                         bool *keeps_shadows, struct error *err)
{
    struct error unused;
    bool is_decided = false;
    bool ok = true;
    for (size_t i = 0; ok && i < intent->count; i++)
        ok = !intent->replacements[i].is_partial ||
             hide_partial(intent->replacements[i].target, err);
    if (ok && commit(context, err))
        return true;
    *keeps_shadows =
        !find_verdict(intent, &is_decided, &unused) || is_decided || !withdraw(intent, true);
    return false;
}

bool intent_carry_out(const struct intent *intent, commit_function *commit, void *context,
                      bool *keeps_shadows, struct error *err)
{
    struct buffer bytes = {0};
    assert(intent->count > 0 && (intent->record_count == 0 || commit != NULL));
    *keeps_shadows = false;
    bool ok =
        intent_encode(intent, &bytes, err) && sync_first_name(intent, err) &&
        write_intents(intent, &bytes, keeps_shadows, err) &&
        (intent->record_count == 0 || await_commit(intent, commit, context, keeps_shadows, err)) &&
        complete(intent, &bytes, err);
    if (!ok && *keeps_shadows)
        error_set_hint(err, "the new files are safe; mend the cause, and the next step that opens "
                            "one settles them all");
    buffer_free(&bytes);
    return ok;
}

static bool busy(const char *label, struct error *err)
{
    return fail(err, MSG_LOCKED, "%s is being replaced by another process", label);
}

/*
 * `own` is the intent that the caller holds locked, beside `target`. A dead process may have left
 * the first intent in the page cache only, so that is synced before anything is done on its word.
 */
static bool complete_if_decided(const struct intent *intent, const struct buffer *bytes,
                                const char *target, const char *own, struct error *err)
{
    const char *first_target = intent->replacements[0].target;
    struct path first;
    if (!path_beside(&first, first_target, INTENT_SUFFIX, err))
        return false;
    if (!path_is_directory(path_directory(first_target).text))
        return fail(err, MSG_IO,
                    "%s was being replaced together with %s, whose directory is missing", target,
                    first_target);

    /* The lock on the first intent keeps two recoveries apart. */
    struct file lock = {0};
    bool has_first = false;
    bool is_decided = false;
    bool ok = (strcmp(first.text, own) == 0 ||
               lock_leftover(&lock, first.text, LEFTOVER_NEEDED, first.text, err)) &&
              (!lock.is_open || file_sync(&lock, err)) && path_sync_directory(first.text, err) &&
              holds_intent(first.text, bytes, &has_first, err) &&
              (!has_first || recover_verdict(intent, &is_decided, err)) &&
              (!is_decided || complete(intent, bytes, err));
    file_close(&lock);
    return ok;
}

/* A live writer holds its new file locked, under whichever name that has by now. They are tried in
 * its order. */
static bool has_live_writer(const char *target, const struct companions *own)
{
    return lock_is_held(own->shadow.text) || lock_is_held(own->partial.text) ||
           lock_is_held(own->ready.text) || lock_is_held(target);
}

static bool settle_intent(const char *target, const struct companions *own, const char *label,
                          struct error *err)
{
    const char *path = own->intent.text;
    struct file file;
    if (has_live_writer(target, own))
        return busy(label, err);
    if (!lock_leftover(&file, path, LEFTOVER_NEEDED, path, err))
        return false;

    struct buffer bytes = {0};
    struct arena arena = {0};
    struct intent intent;
    bool ok =
        !file.is_open ||
        (file_sync(&file, err) && file_read_rest(&file, INTENT_LIMIT, &bytes, err) &&
         (!intent_is_whole(&bytes) || (intent_decode(&bytes, path, &arena, &intent, err) &&
                                       intent_follow_move(&intent, target, &arena, err) &&
                                       intent_locate_records(&intent, &arena, err) &&
                                       complete_if_decided(&intent, &bytes, target, path, err))) &&
         (!file_is_at(&file, path) || give_up(target, err)));
    arena_free(&arena);
    buffer_free(&bytes);
    file_close(&file);
    return ok;
}

/* Best effort: a shadow that stays does no harm, and the next writer takes it over. */
static void discard_dead_shadow(const struct companions *own)
{
    struct file shadow = {0};
    struct error unused;
    if (!path_exists(own->intent.text) &&
        lock_leftover(&shadow, own->shadow.text, LEFTOVER_WORTHLESS, own->shadow.text, &unused) &&
        shadow.is_open && !path_exists(own->intent.text))
        path_remove(own->shadow.text, &unused);
    file_close(&shadow);
}

bool intent_settle(const char *target, const char *label, struct error *err)
{
    struct companions own;
    if (!find_companions(&own, target, err) ||
        (path_exists(own.intent.text) && !settle_intent(target, &own, label, err)))
        return false;
    discard_dead_shadow(&own);
    return true;
}

bool intent_check_absent(const char *target, const char *label, struct error *err)
{
    struct path intent;
    return path_beside(&intent, target, INTENT_SUFFIX, err) &&
           (!path_exists(intent.text) || busy(label, err));
}
