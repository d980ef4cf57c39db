#include "database/check/logical_twins.h"

#include <stdlib.h>

enum {
    LINK_OWN = 0,
    LINK_FORWARD = POINTER_SIZE,
    LINK_BACKWARD = 2 * POINTER_SIZE,
    LINK_KEY = 3 * POINTER_SIZE
};

size_t logical_twins_link_size(const struct relationship *relationship)
{
    return LINK_KEY + relationship->twin_key_length;
}

void logical_twins_put_link(const struct relationship *relationship, const struct segment *child,
                            const uint8_t *physical_key, uint8_t *link)
{
    put48(link + LINK_OWN, child->addresses.own);
    put48(link + LINK_FORWARD, child->addresses.logical_twin_forward);
    put48(link + LINK_BACKWARD, child->addresses.logical_twin_backward);
    relationship_twin_key(relationship, child, physical_key, link + LINK_KEY);
}

void logical_twins_add(struct logical_twins *twins, const struct relationship *relationship,
                       const uint8_t *link)
{
    if (twins->links.length < twins->most / 2)
        buffer_add(&twins->links, link, logical_twins_link_size(relationship));
}

static int compare_addresses(const void *one, const void *other)
{
    return (get48(one) > get48(other)) - (get48(one) < get48(other));
}

static bool may_follow(const struct relationship *relationship, const uint8_t *before,
                       const uint8_t *link)
{
    const int order =
        before != NULL ? memcmp(link + LINK_KEY, before + LINK_KEY, relationship->twin_key_length)
                       : 1;
    return (order > 0 || (order == 0 && !relationship_has_unique_twins(relationship))) &&
           (relationship->child->logical_twins != LOGICAL_TWINS_BOTH ||
            get48(link + LINK_BACKWARD) == (before != NULL ? get48(before) : 0));
}

/* A chain that ends after `count` steps has met no child twice, or it would go round for ever. */
bool logical_twins_is_sound(struct logical_twins *twins, const struct relationship *relationship,
                            uint64_t count, const struct logical_children *declared)
{
    const size_t size = logical_twins_link_size(relationship);
    const uint8_t *last = NULL;
    uint8_t next[POINTER_SIZE];
    if (count == 0 || twins->links.length != count * size)
        return false;
    qsort(twins->links.bytes, count, size, compare_addresses);
    put48(next, declared->first);
    for (uint64_t env = 0; env < count; env++) {
        const uint8_t *link = bsearch(next, twins->links.bytes, count, size, compare_addresses);
        if (link == NULL || !may_follow(relationship, last, link))
            return false;
        memcpy(next, link + LINK_FORWARD, sizeof next);
        last = link;
    }
    return get48(next) == 0 &&
           (relationship->lchild->pointer != LCHILD_DOUBLE || declared->last == get48(last));
}
