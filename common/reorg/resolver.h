/* Prefix resolution: sorts children next to their parents, and then the updates by address. */
#ifndef REORG_RESOLVER_H
#define REORG_RESOLVER_H

#include "database/environment.h"
#include "reorg/sources.h"

struct resolution_counts {
    uint64_t parents;
    uint64_t children;
    uint64_t childless;
    uint64_t updates[SIDES];
};

struct resolver;

/* Keys are printed in the code pages that the sources have by the time of the matching. */
struct resolver *resolver_open(struct environment *env, const struct sources *sources,
                               uint64_t memory, struct error *err);

/* Whether a record is a parent or a child that the plan could give. */
bool resolver_accepts(const struct resolver *resolver, const uint8_t *record, size_t length);
bool resolver_add(struct resolver *resolver, const uint8_t *record, size_t length,
                  struct error *err);

/* Reports each fault in the data, and then fails with MSG_RESOLUTION_FAILED if there was one. */
bool resolver_match(struct resolver *resolver, bool lists_childless, struct error *err);

/* Gives the updates by database, data set and address; NULL after the last. */
bool resolver_next_update(struct resolver *resolver, const uint8_t **update, size_t *length,
                          struct error *err);

const struct resolution_counts *resolver_counts(const struct resolver *resolver,
                                                size_t relationship);

void resolver_close(struct resolver *resolver);

#endif
