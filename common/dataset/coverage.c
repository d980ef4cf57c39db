#include "dataset/coverage.h"

#include "base/ebcdic.h"
#include "base/packet.h"
#include "base/text.h"

#include <string.h>

void scope_encode(const struct scope *scope, size_t key_length, struct buffer *to)
{
    uint8_t name[NAME_LENGTH];
    ebcdic_put_name(name, scope->name);
    buffer_add(to, name, sizeof name);
    pack_name(to, CODEPAGE_NAME_SIZE, scope->codepage);
    pack_state(to, &scope->state);
    pack_number(to, 2, scope->range.reorganization);
    pack_number(to, 4, scope->range.selection);
    pack_number(to, 1, scope->range.has_low);
    pack_number(to, 1, key_length);
    buffer_add(to, scope->range.low, key_length);
    buffer_add(to, scope->range.high, key_length);
}

bool scope_decode(const uint8_t *bytes, size_t length, struct scope *scope)
{
    struct unpacker from = {bytes, length, false};
    uint8_t name[NAME_LENGTH];
    *scope = (struct scope){0};
    unpack_bytes(&from, name, sizeof name);
    ebcdic_get_name(scope->name, name);
    unpack_bytes(&from, scope->codepage, CODEPAGE_NAME_SIZE);
    scope->codepage[CODEPAGE_NAME_SIZE - 1] = '\0';
    unpack_state(&from, &scope->state);
    /* These two stand unless a CONTROL_CONTENT record follows. */
    scope->content = scope->state;
    scope->segment_count = UNCOUNTED;
    scope->range.reorganization = (uint16_t)unpack_number(&from, 2);
    scope->range.selection = (uint32_t)unpack_number(&from, 4);
    scope->range.has_low = (uint16_t)unpack_number(&from, 1);
    size_t key_length = unpack_number(&from, 1);
    memset(scope->range.low, 0xFF, sizeof scope->range.low);
    memset(scope->range.high, 0xFF, sizeof scope->range.high);
    unpack_bytes(&from, scope->range.low, key_length);
    unpack_bytes(&from, scope->range.high, key_length);
    return !from.overran;
}

void scope_encode_content(const struct scope *scope, struct buffer *to)
{
    pack_number(to, 8, scope->segment_count);
    pack_state(to, &scope->content);
}

bool scope_decode_content(const uint8_t *bytes, size_t length, struct scope *scope)
{
    struct unpacker from = {bytes, length, false};
    scope->segment_count = unpack_number(&from, 8);
    unpack_state(&from, &scope->content);
    return !from.overran;
}

bool coverage_add_digest(struct coverage *coverage, uint64_t digest, struct error *err)
{
    uint64_t *digests = arena_extend(&coverage->arena, coverage->digests, coverage->digest_count,
                                     sizeof digest, err);
    if (digests == NULL)
        return false;
    digests[coverage->digest_count++] = digest;
    coverage->digests = digests;
    return true;
}

const struct scope *coverage_find(const struct coverage *coverage, const char *name)
{
    for (const struct scope *scope = coverage->scopes; scope < coverage->scopes + coverage->count;
         scope++)
        if (scope->name[0] == '\0' || text_equal(scope->name, name))
            return scope;
    return NULL;
}

bool coverage_add(struct coverage *coverage, const struct scope *scope, struct error *err)
{
    if (coverage->count > 0 &&
        (scope->name[0] == '\0' || coverage_find(coverage, scope->name) != NULL))
        return fail(err, MSG_PARTITION_REPEATS,
                    "partition %s is in the input a second time" HINT
                    "give one unload of each partition",
                    scope->name[0] != '\0' ? scope->name : coverage->scopes[0].name);
    struct scope *scopes =
        arena_extend(&coverage->arena, coverage->scopes, coverage->count, sizeof *scope, err);
    if (scopes == NULL)
        return false;
    scopes[coverage->count++] = *scope;
    coverage->scopes = scopes;
    coverage->is_stated = true;
    return true;
}

/*
 * Finds a scope that has the keys just above `reached`, or the very lowest keys if that is NULL.
 * Returns the scope's high key, or NULL if there is no such scope.
 */
static const uint8_t *extend(const struct coverage *coverage, const uint8_t *reached,
                             size_t key_length)
{
    for (const struct scope *scope = coverage->scopes; scope < coverage->scopes + coverage->count;
         scope++) {
        const struct key_range *range = &scope->range;
        if (range->selection == 0 &&
            (!range->has_low ||
             (reached != NULL && memcmp(range->low, reached, key_length) <= 0)) &&
            (reached == NULL || memcmp(range->high, reached, key_length) > 0))
            return range->high;
    }
    return NULL;
}

bool coverage_spans(const struct coverage *coverage, const char *name,
                    const struct key_range *range, size_t key_length)
{
    const struct scope *own = coverage_find(coverage, name);
    if (own != NULL && own->name[0] == '\0')
        return true;
    if (range->selection != 0)
        return own != NULL && own->range.selection == range->selection;
    const uint8_t *reached = range->has_low ? range->low : NULL;
    do
        reached = extend(coverage, reached, key_length);
    while (reached != NULL && memcmp(reached, range->high, key_length) < 0);
    return reached != NULL;
}

void coverage_free(struct coverage *coverage)
{
    arena_free(&coverage->arena);
    *coverage = (struct coverage){0};
}
