/* The concatenated key and the addresses of the latest segment and its ancestors. */
#ifndef SCHEMA_KEY_PATH_H
#define SCHEMA_KEY_PATH_H

#include "base/capacities.h"
#include "schema/segment.h"

struct key_path {
    uint8_t key[MAX_CONCATENATED_KEY_LENGTH];
    uint32_t key_lengths[MAX_LEVELS + 1]; /* of the concatenated key at each level; [0] is 0 */
    uint64_t addresses[MAX_LEVELS + 1];
};

/* Makes `segment` the latest. A path starts zeroed, and segments must come in hierarchic order. */
static inline void key_path_enter(struct key_path *key_path, const struct segment *segment,
                                  uint64_t address)
{
    const struct dbd_segment *type = segment->type;
    uint32_t start = key_path->key_lengths[type->level - 1];
    uint32_t length = type->key != NULL ? type->key->length : 0;
    memcpy(key_path->key + start, segment_key(segment), length);
    key_path->key_lengths[type->level] = start + length;
    key_path->addresses[type->level] = address;
}

#endif
