/*
 * The logical children of one parent, held in memory so that their chain can be followed without a
 * read for each. Private to database/check/.
 */
#ifndef DATABASE_CHECK_LOGICAL_TWINS_H
#define DATABASE_CHECK_LOGICAL_TWINS_H

#include "schema/relations.h"
#include "store/hd/layout.h"

/* A zeroed one, given its `most`, is ready. */
struct logical_twins {
    uint64_t most; /* bytes; further children are left out */
    struct buffer links;
};

/* A link is what a chain needs of one child. */
size_t logical_twins_link_size(const struct relationship *relationship);
void logical_twins_put_link(const struct relationship *relationship, const struct segment *child,
                            const uint8_t *physical_key, uint8_t *link);

void logical_twins_add(struct logical_twins *twins, const struct relationship *relationship,
                       const uint8_t *link);
/* Whether it holds all `count` children, and they make the chain that the parent declares. */
bool logical_twins_is_sound(struct logical_twins *twins, const struct relationship *relationship,
                            uint64_t count, const struct logical_children *declared);

#endif
