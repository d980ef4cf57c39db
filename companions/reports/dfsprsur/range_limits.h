/* Checks a request against the database, and turns its range statements into keys and blocks. */
#ifndef DFSPRSUR_RANGE_LIMITS_H
#define DFSPRSUR_RANGE_LIMITS_H

#include "database/parts.h"
#include "request.h"

/* A generic key is shorter than the root's, and an absent one has no bytes. */
struct key {
    uint8_t bytes[MAX_KEY_LENGTH];
    size_t length;
};

/* A range statement in the database's own terms. */
struct range_limits {
    struct key low_key;
    struct key high_key;
    size_t set;
    uint64_t low_block;
    uint64_t high_block;
    uint32_t partition_size;
};

/* Refuses an organization, a statement or a PSB that does not suit. */
bool limits_check_request(const struct request *request, const struct part_list *part_list,
                          struct error *err);

/* Fills an element of `limits` for each range statement. Warns of a range that has to be cut. */
bool limits_resolve(const struct request *request, const struct database *database,
                    struct range_limits *limits, struct error *err);

/* Whether a data set is for segments, rather than an index or an ILDS. */
bool holds_segments(const struct layout *layout, size_t set);

#endif
