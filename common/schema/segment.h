/* One occurrence of a segment, on its way between a database and a file. */
#ifndef SCHEMA_SEGMENT_H
#define SCHEMA_SEGMENT_H

#include "base/bytes.h"
#include "schema/dbd.h"

#include <string.h>

/* A segment's own address and its prefix's pointers in the database that it comes from, or 0. */
struct addresses {
    uint64_t own;
    uint64_t logical_parent;
    uint64_t logical_twin_forward;
    uint64_t logical_twin_backward;
    uint32_t counter;
};

/* The offsets in a HALDB's extended pointer set. See store/hd/indirect.h. */
enum {
    SET_PARTITION = 0,
    SET_REORGANIZATION = 2,
    SET_ADDRESS = 4,
    SET_ILK = 10,
    ILK_SIZE = 8,
    POINTER_SET_SIZE = SET_ILK + ILK_SIZE
};

struct segment {
    const struct dbd_segment *type; /* NULL after the last segment */
    const uint8_t *data;            /* as a program sees it, with any length field */
    uint32_t length;
    uint8_t delete_byte;
    uint8_t subset_marks; /* bit n - 1 if its parent's subset pointer n leads to it */
    uint8_t annex_size;
    uint16_t area;  /* of an SDEP without a root, counted from 1; else 0 */
    uint64_t stamp; /* when an SDEP was inserted; else 0 */
    struct addresses addresses;
    const struct cell
        *cell; /* where it was read from, which only the store can look into; or NULL */
    /* The rest is zero unless the segment comes from a HALDB, or is being migrated to one. */
    uint64_t ilk;               /* indirect list key; an index entry has its source's */
    const uint8_t *pointer_set; /* of a logical child or an index entry */
    /*
     * Extra bytes, annex_size of them, that travel with the segment in an unload: a logical
     * parent's counters, or the root key of an index entry's target.
     */
    const uint8_t *annex;
};

/* IMS's delete byte. */
enum { DELETED_PHYSICALLY = 0x04, DELETED_LOGICALLY = 0x02, REMOVED_FROM_TWINS = 0x01 };

/*
 * Whether the segment is a sequential dependent (SDEP) whose root has been deleted. It is in no
 * hierarchy, but stays in the area until its range of SDEPs is deleted.
 */
static inline bool segment_is_orphan(const struct segment *segment)
{
    return segment->type->is_sequential_dependent &&
           (segment->delete_byte & DELETED_PHYSICALLY) != 0;
}

/* Copies a field, with zeros for what lies past the segment's end. Returns the end of the copy. */
static inline uint8_t *segment_copy_field(const struct segment *segment,
                                          const struct dbd_field *field, uint8_t *to)
{
    size_t start = smaller(field->offset, segment->length);
    size_t present = smaller(field->length, segment->length - start);
    memcpy(to, segment->data + start, present);
    memset(to + present, 0, field->length - present);
    return to + field->length;
}

static inline const uint8_t *segment_key(const struct segment *segment)
{
    return segment->type->key != NULL ? segment->data + segment->type->key->offset : segment->data;
}

/* The least length that an occurrence can have. IMS lets a variable one be under its minimum. */
static inline uint32_t segment_least_length(const struct dbd_segment *type)
{
    if (!type->is_variable)
        return type->max_length;
    return (uint32_t)larger(2, type->key != NULL ? type->key->offset + type->key->length : 0);
}

#endif
