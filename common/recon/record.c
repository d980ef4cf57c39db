#include "recon/record.h"

#include "base/packet.h"
#include "base/text.h"

#include <string.h>

enum field_type { FIELD_NUMBER, FIELD_IDENTITY, FIELD_TEXT };

#define FIELD(type, member)                         \
    {                                               \
        type, offsetof(struct recon_record, member) \
    }

/* A field's tag is its place in this table, so new ones go at the end. */
static const struct {
    enum field_type type;
    size_t offset;
} FIELDS[] = {
    FIELD(FIELD_NUMBER, flags),
    FIELD(FIELD_NUMBER, time),
    FIELD(FIELD_NUMBER, end_time),
    FIELD(FIELD_NUMBER, most_kept),
    FIELD(FIELD_NUMBER, days_kept),
    FIELD(FIELD_NUMBER, size),
    FIELD(FIELD_NUMBER, link),
    FIELD(FIELD_IDENTITY, file),
    FIELD(FIELD_IDENTITY, state.load),
    FIELD(FIELD_NUMBER, state.update_count),
    FIELD(FIELD_NUMBER, state.update_stamp),
    FIELD(FIELD_TEXT, path),
    FIELD(FIELD_TEXT, second_path),
    FIELD(FIELD_TEXT, members),
    FIELD(FIELD_TEXT, operands),
    FIELD(FIELD_IDENTITY, content.load),
    FIELD(FIELD_NUMBER, content.update_count),
    FIELD(FIELD_NUMBER, content.update_stamp),
};

struct recon_key recon_key(enum recon_kind kind, const char *database, const char *name)
{
    struct recon_key key = {.kind = kind};
    text_copy(key.database, sizeof key.database, database);
    text_copy(key.name, sizeof key.name, name);
    return key;
}

void recon_encode_key(const struct recon_key *key, uint8_t to[RECON_KEY_SIZE])
{
    memset(to, 0, RECON_KEY_SIZE);
    memcpy(to, key->database, strnlen(key->database, NAME_LENGTH));
    memcpy(to + NAME_LENGTH, key->name, strnlen(key->name, NAME_LENGTH));
    to[2 * NAME_LENGTH] = (uint8_t)key->kind;
    put64(to + 2 * NAME_LENGTH + 1, key->event);
}

static void encode_field(size_t tag, const void *field, struct buffer *to)
{
    const char *text = FIELDS[tag].type == FIELD_TEXT ? *(const char *const *)field : NULL;
    if (FIELDS[tag].type == FIELD_NUMBER && *(const uint64_t *)field != 0) {
        pack_number(to, 1, tag);
        pack_number(to, 8, *(const uint64_t *)field);
    } else if (FIELDS[tag].type == FIELD_IDENTITY && identity_is_known(field)) {
        pack_number(to, 1, tag);
        buffer_add(to, field, IDENTITY_SIZE);
    } else if (text != NULL && text[0] != '\0') {
        pack_number(to, 1, tag);
        buffer_add(to, text, strlen(text) + 1);
    }
}

void recon_encode_record(const struct recon_record *record, struct buffer *to)
{
    size_t start = to->length;
    uint8_t head[4 + RECON_KEY_SIZE] = {0};
    recon_encode_key(&record->key, head + 4);
    buffer_add(to, head, sizeof head);
    for (size_t tag = 0; tag < COUNT_OF(FIELDS); tag++)
        encode_field(tag, (const char *)record + FIELDS[tag].offset, to);
    if (!to->failed)
        put32((uint8_t *)to->bytes + start, to->length - start);
}

static bool decode_field(struct unpacker *from, struct recon_record *record)
{
    uint64_t tag = unpack_number(from, 1);
    if (tag >= COUNT_OF(FIELDS))
        return false;
    void *field = (char *)record + FIELDS[tag].offset;
    if (FIELDS[tag].type == FIELD_NUMBER)
        *(uint64_t *)field = unpack_number(from, 8);
    else if (FIELDS[tag].type == FIELD_IDENTITY)
        unpack_bytes(from, field, IDENTITY_SIZE);
    else
        *(const char **)field = unpack_text(from);
    return !from->overran;
}

bool recon_decode_record(const uint8_t *stored, struct recon_record *record)
{
    struct unpacker fields = {.next = stored + 4, .left = get32(stored) - 4};
    *record = (struct recon_record){0};
    for (size_t tag = 0; tag < COUNT_OF(FIELDS); tag++)
        if (FIELDS[tag].type == FIELD_TEXT)
            *(const char **)(void *)((char *)record + FIELDS[tag].offset) = "";
    unpack_name(&fields, NAME_LENGTH, record->key.database);
    unpack_name(&fields, NAME_LENGTH, record->key.name);
    record->key.kind = (enum recon_kind)unpack_number(&fields, 1);
    record->key.event = unpack_number(&fields, 8);
    while (fields.left > 0)
        if (!decode_field(&fields, record))
            return false;
    return !fields.overran;
}

bool next_member(const char **members, struct recon_key *key)
{
    const char *word = *members + strspn(*members, " ");
    size_t length = strcspn(word, " ");
    size_t first = strcspn(word, " .");
    *key = (struct recon_key){.kind = first < length ? RECON_DATA_SET : RECON_DATABASE};
    memcpy(key->database, word, smaller(first, NAME_LENGTH));
    if (first < length)
        memcpy(key->name, word + first + 1, smaller(length - first - 1, NAME_LENGTH));
    *members = word + length;
    return length > 0;
}

const char *recon_valid_path(const struct recon_record *copy)
{
    if (copy->path[0] != '\0' && (copy->flags & FLAG_FIRST_INVALID) == 0)
        return copy->path;
    return copy->second_path[0] != '\0' && (copy->flags & FLAG_SECOND_INVALID) == 0
               ? copy->second_path
               : NULL;
}
