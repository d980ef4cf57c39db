/*
 * A trail holds the types and keys on the path from a root down to the latest segment of a
 * hierarchic sequence. It serves to check the order of twins, and to say in a message where a
 * segment is.
 */
#ifndef SCHEMA_TRAIL_H
#define SCHEMA_TRAIL_H

#include "base/bytes.h"
#include "base/capacities.h"
#include "base/codepage.h"
#include "schema/segment.h"

#include <string.h>

/* A zeroed trail is at the start of a database. Levels count from 1. */
struct trail {
    size_t depth;
    const struct dbd_segment *types[MAX_LEVELS + 1];
    uint8_t keys[MAX_LEVELS + 1][MAX_KEY_LENGTH];
};

static inline void trail_enter(struct trail *trail, const struct segment *segment)
{
    const struct dbd_segment *type = segment->type;
    trail->depth = type->level;
    trail->types[type->level] = type;
    if (type->key != NULL)
        copy_key(trail->keys[type->level], segment->data + type->key->offset, type->key->length);
}

enum twin_order { TWIN_IN_ORDER, TWIN_REPEATS, TWIN_DESCENDS };

/* Compares a segment's key with the trail's at its level, which must be its previous twin's. */
static inline enum twin_order trail_twin_order(const struct trail *trail,
                                               const struct segment *segment)
{
    const struct dbd_field *key = segment->type->key;
    if (key == NULL)
        return TWIN_IN_ORDER;
    int order =
        compare_key(segment->data + key->offset, trail->keys[segment->type->level], key->length);
    if (order > 0 || (order == 0 && key->sequence == SEQUENCE_MULTIPLE))
        return TWIN_IN_ORDER;
    return order == 0 ? TWIN_REPEATS : TWIN_DESCENDS;
}

struct segment_text {
    char text[sizeof(struct key_text) + 32];
};

/* "NAME key C'..'", or the name alone for a type without a key. */
struct segment_text describe_key(const struct dbd_segment *type, const uint8_t *key,
                                 const struct codepage *codepage);
/* " under root C'..'", or nothing for a root. */
struct segment_text trail_describe_root(const struct trail *trail, size_t level,
                                        const struct codepage *codepage);
/* Sets the error for a segment for which trail_twin_order did not give TWIN_IN_ORDER. */
void trail_set_order_error(const struct trail *trail, const struct segment *segment,
                           const struct codepage *codepage, enum message_id id, struct error *err);

#endif
