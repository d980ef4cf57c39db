#include "io/intent.h"

#include "base/clock.h"
#include "base/packet.h"
#include "io/attributes.h"
#include "io/lock.h"
#include "io/path.h"

#include <string.h>

#define INTENT_SUFFIX "intent"

/* With this feature each path is followed by the suffix of its old file, which may be empty. */
enum { INTENT_KEEPS_FILES = 1 };

static const struct format INTENT_FORMAT = {"IMSUINTN", "an intent record", 1, INTENT_KEEPS_FILES};

/* The stamp, the identity, terminated paths, and a CRC of all that. */
enum {
    INTENT_PATHS = FORMAT_STAMP_SIZE + IDENTITY_SIZE,
    INTENT_CRC_SIZE = 4,
    INTENT_LIMIT = 1 << 26
};

static bool share_directory(const struct replacement *changes, size_t count)
{
    const char *first = changes[0].target;
    size_t length = (size_t)(path_name(first) - first);
    for (size_t i = 1; i < count; i++)
        if (path_name(changes[i].target) != changes[i].target + length ||
            memcmp(changes[i].target, first, length) != 0)
            return false;
    return true;
}

static bool encode(struct buffer *intent, const struct replacement *changes, size_t count,
                   struct error *err)
{
    struct identity identity;
    bool keeps = false;
    if (!identity_create(&identity, err))
        return false;
    for (size_t i = 0; i < count; i++)
        keeps = keeps || changes[i].kept_suffix != NULL;
    packet_begin_with(intent, &INTENT_FORMAT, keeps ? INTENT_KEEPS_FILES : 0);
    buffer_add(intent, identity.bytes, IDENTITY_SIZE);

    /* Bare names let a directory be moved or copied between the crash and the recovery. */
    bool bare = share_directory(changes, count);
    for (const struct replacement *change = changes; change < changes + count; change++) {
        const char *entry = bare ? path_name(change->target) : change->target;
        const char *suffix = change->kept_suffix != NULL ? change->kept_suffix : "";
        buffer_add(intent, entry, strlen(entry) + 1);
        if (keeps)
            buffer_add(intent, suffix, strlen(suffix) + 1);
    }
    packet_seal(intent);
    return buffer_check(intent, err);
}

static bool is_whole(const struct buffer *intent)
{
    return intent->length > INTENT_PATHS + INTENT_CRC_SIZE && packet_is_whole(intent) &&
           intent->bytes[intent->length - INTENT_CRC_SIZE - 1] == '\0';
}

/* A whole intent has at least one path. */
static const char *first_entry(const struct buffer *intent)
{
    return intent->bytes + INTENT_PATHS;
}

static const char *next_text(const struct buffer *intent, const char *text)
{
    text += strlen(text) + 1;
    return text < intent->bytes + intent->length - INTENT_CRC_SIZE ? text : NULL;
}

/* NULL if the intent has no suffixes. */
static const char *suffix_of(const struct buffer *intent, const char *entry)
{
    return format_has_feature((const uint8_t *)intent->bytes, INTENT_KEEPS_FILES)
               ? next_text(intent, entry)
               : NULL;
}

static const char *next_entry(const struct buffer *intent, const char *entry)
{
    const char *suffix = suffix_of(intent, entry);
    return next_text(intent, suffix != NULL ? suffix : entry);
}

/* One file of a change. */
struct member {
    struct path target;
    struct path shadow;
    struct path intent;
};

/* `neighbour` is any file of the change, and places a bare name. */
static bool find_member(struct member *member, const char *entry, const char *neighbour,
                        struct error *err)
{
    int directory_length = entry[0] == '/' ? 0 : (int)(path_name(neighbour) - neighbour);
    return path_format(&member->target, err, "%.*s%s", directory_length, neighbour, entry) &&
           path_beside(&member->shadow, member->target.text, SHADOW_SUFFIX, err) &&
           path_beside(&member->intent, member->target.text, INTENT_SUFFIX, err);
}

/* An empty one is not opened, since its job may have died before it made it readable. */
static bool read_intent(const char *path, struct buffer *intent, struct error *err)
{
    struct file file = {0};
    struct file_status status;
    bool ok = (path_get_status(path, &status) && status.size == 0) ||
              (file_open_if_present(&file, path, FILE_READ, path, err) &&
               (!file.is_open || file_read_rest(&file, INTENT_LIMIT, intent, err)));
    file_close(&file);
    return ok;
}

static bool holds_intent(const char *path, const struct buffer *intent, bool *holds,
                         struct error *err)
{
    struct buffer found = {0};
    bool ok = read_intent(path, &found, err);
    *holds = ok && found.length == intent->length &&
             memcmp(buffer_text(&found), intent->bytes, found.length) == 0;
    buffer_free(&found);
    return ok;
}

static bool write_intent(const char *target, const struct buffer *intent, struct error *err)
{
    struct path path;
    struct file file;
    if (!path_beside(&path, target, INTENT_SUFFIX, err) ||
        !file_open(&file, path.text, FILE_UPDATE_OR_CREATE, path.text, err))
        return false;
    file_make_readable(&file);
    bool ok = file_write_at(&file, 0, intent->bytes, intent->length, err) &&
              file_sync(&file, err) && path_sync_directory(path.text, err);
    file_close(&file);
    return ok;
}

static bool remove_intent(const char *target, struct error *err)
{
    struct path path;
    return path_beside(&path, target, INTENT_SUFFIX, err) && path_remove(path.text, err) &&
           path_sync_directory(path.text, err);
}

/* The sync keeps a power cut from leaving the shadow's rename without this one. */
static bool set_aside(const char *target, const char *suffix, struct error *err)
{
    struct path kept;
    if (suffix == NULL || suffix[0] == '\0' || strchr(suffix, '/') != NULL)
        return true;
    return path_format(&kept, err, "%s%s", target, suffix) &&
           (!path_exists(target) || path_exists(kept.text) ||
            path_rename(target, kept.text, kept.text, err)) &&
           path_sync_directory(target, err);
}

static bool put_in_place(const struct member *member, const char *suffix, struct error *err)
{
    const char *target = member->target.text;
    if (path_exists(member->shadow.text) &&
        !(set_aside(target, suffix, err) && path_rename(member->shadow.text, target, target, err)))
        return false;
    return path_sync_directory(target, err);
}

/*
 * Finishes a decided change; repeating it is harmless. A member without the intent is done, and
 * any shadow that it has is a later job's. The first member's intent goes last, as it is the proof.
 */
static bool complete(const struct buffer *intent, const char *neighbour, struct error *err)
{
    struct member member;
    bool pending = false;
    const char *first = first_entry(intent);
    const char *entry = first;
    do {
        if (!find_member(&member, entry, neighbour, err) ||
            !holds_intent(member.intent.text, intent, &pending, err))
            return false;
        if (!path_is_directory(path_directory(member.target.text).text))
            return fail(err, MSG_IO, "cannot finish replacing %s: its directory is missing",
                        member.target.text);
        if (pending && (!put_in_place(&member, suffix_of(intent, entry), err) ||
                        (entry != first && !remove_intent(member.target.text, err))))
            return false;
    } while ((entry = next_entry(intent, entry)) != NULL);
    return find_member(&member, first, neighbour, err) && remove_intent(member.target.text, err);
}

static bool record(const struct buffer *intent, const struct replacement *changes, size_t count,
                   bool *decided, struct error *err)
{
    size_t remaining = count;
    while (remaining > 0 && write_intent(changes[remaining - 1].target, intent, err))
        remaining--;
    *decided = remaining == 0;
    if (*decided)
        return true;

    /* If the first intent may have reached the disk and cannot be withdrawn, the shadows stay. */
    struct error unused;
    *decided = remaining == 1 && !remove_intent(changes[0].target, &unused);
    for (size_t i = 1; i < count && !*decided; i++)
        remove_intent(changes[i].target, &unused);
    return false;
}

bool intent_carry_out(const struct replacement *changes, size_t count, bool *decided,
                      struct error *err)
{
    *decided = false;

    struct buffer intent = {0};
    bool ok = encode(&intent, changes, count, err) &&
              record(&intent, changes, count, decided, err) &&
              complete(&intent, changes[0].target, err);
    if (!ok && *decided)
        error_set_hint(err, "the new files are safe; mend the cause, and the next step that opens "
                            "one settles them all");
    buffer_free(&intent);
    return ok;
}

static bool busy(const char *label, struct error *err)
{
    return fail(err, MSG_LOCKED, "%s is being replaced by another process", label);
}

/*
 * Completes the change if its first member says that it was decided. A dead process may have left
 * that word in memory only, so it is synced before anything is done on it.
 */
static bool complete_if_decided(const struct buffer *intent, const struct member *own,
                                struct error *err)
{
    struct member first;
    if (!format_check_stamp((const uint8_t *)intent->bytes, intent->length, &INTENT_FORMAT,
                            own->intent.text, err) ||
        !find_member(&first, first_entry(intent), own->target.text, err))
        return false;
    if (!path_is_directory(path_directory(first.target.text).text))
        return fail(err, MSG_IO,
                    "%s was being replaced together with %s, whose directory is missing",
                    own->target.text, first.target.text);

    /* The lock on the first intent keeps two rescuers apart. */
    struct file proof = {0};
    bool is_own = strcmp(first.intent.text, own->intent.text) == 0;
    bool decided = false;
    bool ok = (is_own ||
               lock_leftover(&proof, first.intent.text, LEFTOVER_NEEDED, first.intent.text, err)) &&
              (!proof.is_open || file_sync(&proof, err)) &&
              path_sync_directory(first.intent.text, err) &&
              holds_intent(first.intent.text, intent, &decided, err) &&
              (!decided || complete(intent, own->target.text, err));
    file_close(&proof);
    return ok;
}

static bool settle_intent(const struct member *own, const char *label, struct error *err)
{
    /* A live writer holds its shadow, and the same file once it is the target. */
    if (lock_is_held(own->shadow.text) || lock_is_held(own->target.text))
        return busy(label, err);

    struct file file;
    if (!lock_leftover(&file, own->intent.text, LEFTOVER_NEEDED, own->intent.text, err))
        return false;
    struct buffer intent = {0};
    bool ok = !file.is_open ||
              (file_sync(&file, err) && file_read_rest(&file, INTENT_LIMIT, &intent, err) &&
               (!is_whole(&intent) || complete_if_decided(&intent, own, err)) &&
               (!file_is_at(&file, own->intent.text) || remove_intent(own->target.text, err)));
    buffer_free(&intent);
    file_close(&file);
    return ok;
}

/* Best effort: a shadow that stays does no harm, and the next writer takes it over. */
static void discard_dead_shadow(const struct member *own)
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
    struct member own;
    if (!find_member(&own, target, target, err))
        return false;
    if (path_exists(own.intent.text) && !settle_intent(&own, label, err))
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
