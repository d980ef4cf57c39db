/*
 * The logical children of one parent, in memory, where their chain can be followed without a read
 * for each. Private to the checker.
 */
#ifndef DATABASE_CHECK_BROOD_H
#define DATABASE_CHECK_BROOD_H

#include "schema/relations.h"
#include "store/hd/layout.h"

/* A zeroed one, given its `most`, is ready. */
struct brood {
    uint64_t most; /* bytes; further children are left out */
    struct buffer links;
};

/* A link is what a chain needs of one child. */
size_t brood_link_size(const struct relationship *relationship);
void brood_put_link(const struct relationship *relationship, const struct segment *child,
                    const uint8_t *physical_key, uint8_t *link);

void brood_add(struct brood *brood, const struct relationship *relationship, const uint8_t *link);
/* Whether it holds all `count` children, and they make the chain that the parent declares. */
bool brood_is_sound(struct brood *brood, const struct relationship *relationship, uint64_t count,
                    const struct logical_children *declared);

#endif
