/* Holds a request against the database, before anything is reported. */
#ifndef DFSPRSUR_SCOPE_H
#define DFSPRSUR_SCOPE_H

#include "database/parts.h"
#include "request.h"

/* A generic key is shorter than the root's, and an absent one has no bytes. */
struct key {
    uint8_t bytes[MAX_KEY_LENGTH];
    size_t length;
};

/* A range statement in the database's own terms. */
struct scope {
    struct key low_key;
    struct key high_key;
    size_t set;
    uint64_t low_block;
    uint64_t high_block;
    uint32_t partition_size;
};

/* Refuses an organization, a statement or a PSB that does not suit. */
bool scope_check(const struct request *request, const struct part_list *part_list,
                 struct error *err);

/* Gives a scope for each range statement. */
bool scope_resolve(const struct request *request, const struct database *database,
                   struct scope *scopes, struct error *err);

/* Whether a data set is for segments, rather than an index or an ILDS. */
bool holds_segments(const struct layout *layout, size_t set);

#endif
