#include "io/intent_file.h"

#include "base/bytes.h"
#include "base/clock.h"
#include "base/packet.h"
#include "io/path.h"

#include <string.h>

enum { INTENT_KEEPS_FILES = 1, INTENT_HAS_PARTIALS = 2, INTENT_HAS_COMMIT_RECORDS = 4 };

static const struct format INTENT_FORMAT = {"IMSUINTN", "an intent record", 1,
                                            INTENT_KEEPS_FILES | INTENT_HAS_PARTIALS |
                                                INTENT_HAS_COMMIT_RECORDS};

enum { INTENT_BODY = FORMAT_STAMP_SIZE + IDENTITY_SIZE, INTENT_CRC_SIZE = 4 };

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

static uint32_t features_of(const struct intent *intent)
{
    uint32_t features = intent->record_count > 0 ? INTENT_HAS_COMMIT_RECORDS : 0;
    for (size_t i = 0; i < intent->count; i++)
        features |= (intent->replacements[i].kept_suffix != NULL ? INTENT_KEEPS_FILES : 0U) |
                    (intent->replacements[i].is_partial ? INTENT_HAS_PARTIALS : 0U);
    return features;
}

static void pack_text(struct buffer *bytes, const char *text)
{
    buffer_add(bytes, text, strlen(text) + 1);
}

/* Each path is relative to the first target, so that it holds if the whole site is moved. */
static bool pack_records(struct buffer *bytes, const struct intent *intent, struct error *err)
{
    pack_number(bytes, 1, intent->record_count);
    for (const struct commit_record *record = intent->records;
         record < intent->records + intent->record_count; record++) {
        struct path resolved;
        struct path relative;
        if (!path_resolve(&resolved, record->path, record->path, err) ||
            !path_relative(&relative, intent->replacements[0].target, resolved.text, err))
            return false;
        pack_text(bytes, relative.text);
        pack_number(bytes, 8, record->offset);
        pack_number(bytes, 2, record->length);
        buffer_add(bytes, record->bytes, record->length);
    }
    return true;
}

bool intent_encode(const struct intent *intent, struct buffer *bytes, struct error *err)
{
    const uint32_t features = features_of(intent);
    struct identity identity;
    if (!identity_create(&identity, err))
        return false;
    packet_begin_with(bytes, &INTENT_FORMAT, features);
    buffer_add(bytes, identity.bytes, IDENTITY_SIZE);
    if (intent->record_count > 0 && !pack_records(bytes, intent, err))
        return false;

    /* Bare names let a directory be moved or copied between the crash and the recovery. */
    const bool is_bare = share_directory(intent->replacements, intent->count);
    for (const struct replacement *each = intent->replacements;
         each < intent->replacements + intent->count; each++) {
        pack_text(bytes, is_bare ? path_name(each->target) : each->target);
        if ((features & INTENT_KEEPS_FILES) != 0)
            pack_text(bytes, each->kept_suffix != NULL ? each->kept_suffix : "");
        if ((features & INTENT_HAS_PARTIALS) != 0)
            pack_text(bytes, each->is_partial ? "P" : "");
    }
    packet_seal(bytes);
    return buffer_check(bytes, err);
}

bool intent_is_whole(const struct buffer *bytes)
{
    return bytes->length > INTENT_BODY + INTENT_CRC_SIZE && packet_is_whole(bytes) &&
           bytes->bytes[bytes->length - INTENT_CRC_SIZE - 1] == '\0';
}

static void unpack_records(struct unpacker *fields, struct intent *intent)
{
    const uint64_t count = unpack_number(fields, 1);
    fields->overran = fields->overran || count > MOST_COMMIT_RECORDS;
    while (!fields->overran && intent->record_count < count) {
        struct commit_record *record = &intent->records[intent->record_count++];
        uint8_t skipped[LONGEST_COMMIT_RECORD];
        record->path = unpack_text(fields);
        record->offset = unpack_number(fields, 8);
        record->length = smaller(unpack_number(fields, 2), sizeof skipped);
        record->bytes = fields->next;
        unpack_bytes(fields, skipped, record->length);
    }
}

/* Makes a relative path one from the directory of `neighbour`. */
static const char *locate(const char *path, const char *neighbour, struct arena *arena,
                          struct error *err)
{
    const int directory_length = path[0] == '/' ? 0 : (int)(path_name(neighbour) - neighbour);
    return arena_print(arena, err, "%.*s%s", directory_length, neighbour, path);
}

static bool unpack_replacement(struct unpacker *fields, const uint8_t *stamp, const char *path,
                               struct arena *arena, struct replacement *replacement,
                               struct error *err)
{
    replacement->target = locate(unpack_text(fields), path, arena, err);
    const char *suffix = format_has_feature(stamp, INTENT_KEEPS_FILES) ? unpack_text(fields) : "";
    /* With a slash, a planted suffix could move the old file to any directory. */
    replacement->kept_suffix = suffix[0] != '\0' && strchr(suffix, '/') == NULL ? suffix : NULL;
    replacement->is_partial =
        format_has_feature(stamp, INTENT_HAS_PARTIALS) && unpack_text(fields)[0] != '\0';
    return replacement->target != NULL;
}

bool intent_decode(const struct buffer *bytes, const char *path, struct arena *arena,
                   struct intent *intent, struct error *err)
{
    const uint8_t *stamp = (const uint8_t *)bytes->bytes;
    struct unpacker fields = {.next = stamp + INTENT_BODY,
                              .left = bytes->length - INTENT_BODY - INTENT_CRC_SIZE};
    *intent = (struct intent){0};
    if (!format_check_stamp(stamp, bytes->length, &INTENT_FORMAT, path, err))
        return false;
    if (format_has_feature(stamp, INTENT_HAS_COMMIT_RECORDS))
        unpack_records(&fields, intent);

    while (fields.left > 0 && !fields.overran) {
        intent->replacements = arena_extend(arena, intent->replacements, intent->count,
                                            sizeof *intent->replacements, err);
        if (intent->replacements == NULL ||
            !unpack_replacement(&fields, stamp, path, arena, &intent->replacements[intent->count++],
                                err))
            return false;
    }
    if (fields.overran || intent->count == 0)
        return fail(err, MSG_FORMAT_FOREIGN,
                    "%s has a valid checksum, but is no intent record" HINT "remove it", path);
    return true;
}

bool intent_locate_records(struct intent *intent, struct arena *arena, struct error *err)
{
    for (struct commit_record *record = intent->records;
         record < intent->records + intent->record_count; record++) {
        record->path = locate(record->path, intent->replacements[0].target, arena, err);
        if (record->path == NULL)
            return false;
    }
    return true;
}
