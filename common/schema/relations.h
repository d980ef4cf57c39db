/* The logical relationships and secondary indexes of some databases, with both ends resolved. */
#ifndef SCHEMA_RELATIONS_H
#define SCHEMA_RELATIONS_H

#include "schema/library.h"
#include "schema/segment.h"

/* One logical child type and its logical parent. Physical pairing makes two of these. */
struct relationship {
    const struct dbd *child_dbd;
    const struct dbd *parent_dbd;
    const struct dbd_segment *child;
    const struct dbd_segment *parent;
    const struct dbd_lchild *lchild;
    const struct dbd_segment *pair; /* under the parent, virtual or physical; or NULL */
    uint32_t key_length; /* of the parent's concatenated key, with which a child's data starts */
    uint32_t twin_key_length; /* the total length of a virtual pair's sequence fields */
    bool is_chained;          /* the parent points to its children; else it counts them */
};

struct secondary_index {
    const char *name;      /* its own name, even where it shares a DBD */
    const struct dbd *dbd; /* the indexed database */
    const struct dbd *index_dbd;
    const struct dbd_segment *target;
    const struct dbd_segment *entry;
    const struct dbd_lchild *lchild;
};

/* A zeroed list is empty. */
struct relations {
    struct relationship *relationships;
    size_t relationship_count;
    struct secondary_index *indexes;
    size_t index_count;
};

/*
 * Adds each relationship and secondary index of the database that the list lacks. The other DBDs
 * come from the library and must agree with this one. The lists may move, which invalidates
 * pointers into them.
 */
bool relations_add(struct relations *relations, struct library *library, const struct dbd *dbd,
                   struct arena *arena, struct error *err);

/* The relationship of a logical child type, or NULL. */
const struct relationship *relations_find(const struct relations *relations,
                                          const struct dbd_segment *child);

/* The opposite relationship of a physical pair, or NULL. */
const struct relationship *relations_find_opposite(const struct relations *relations,
                                                   const struct relationship *relationship);

bool dbd_has_relationships(const struct dbd *dbd);
bool dbd_has_secondary_indexes(const struct dbd *dbd);

/* Where the logical parent's key is in a child's data. The intersection data follows it. */
static inline uint32_t logical_key_offset(const struct dbd_segment *child)
{
    return child->is_variable ? 2 : 0;
}

/*
 * Whether a logical child is logically deleted and removed from its twin chain. IMS may keep such a
 * child although its logical parent is gone.
 */
static inline bool is_cut_off(uint8_t delete_byte)
{
    return (delete_byte & (DELETED_LOGICALLY | REMOVED_FROM_TWINS)) ==
           (DELETED_LOGICALLY | REMOVED_FROM_TWINS);
}

/* Fails if a variable-length child is too short to hold its logical parent's key. */
bool relationship_check_child(const struct relationship *relationship, const struct segment *child,
                              struct error *err);

/*
 * Writes a logical child as it appears from the other side of the relationship: with
 * `physical_key`, the concatenated key of its physical parent, in place of its logical parent's.
 * The child must have passed relationship_check_child. Returns the length.
 */
uint32_t relationship_turn_child(const struct relationship *relationship,
                                 const struct segment *child, const uint8_t *physical_key,
                                 uint8_t *to);

/* Writes the twin_key_length bytes that order a child among its logical twins. */
void relationship_twin_key(const struct relationship *relationship, const struct segment *child,
                           const uint8_t *physical_key, uint8_t *to);

/* Whether the logical twins of one parent must have different twin keys. */
bool relationship_has_unique_twins(const struct relationship *relationship);

/* The database at the other end from `own`, which is `own` again for a relationship within it. */
static inline const struct dbd *relationship_partner(const struct relationship *relationship,
                                                     const struct dbd *own)
{
    return relationship->child_dbd == own ? relationship->parent_dbd : relationship->child_dbd;
}

#endif
