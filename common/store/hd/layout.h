/*
 * How a DBD's segments are stored. HDAM, HIDAM, HISAM and SHISAM all keep segments in cells joined
 * by direct pointers; they differ in how a root is found and in which data set holds what.
 */
#ifndef STORE_HD_LAYOUT_H
#define STORE_HD_LAYOUT_H

#include "schema/segment.h"
#include "store/header.h"

enum {
    MAX_DATA_SETS = MAX_DATA_SET_GROUPS + 2,
    PREFIX_TWIN_FORWARD = CELL_HEADER_SIZE, /* every type has this pointer, and has it first */
    COUNTER_SIZE = 4,
    STAMP_SIZE = 8
};

/* Offsets are within the cell, and 0 for what the type lacks. */
struct type_layout {
    const struct dbd_segment *type;
    uint8_t set;
    uint8_t first_child; /* a code; 0 for none */
    uint8_t next_sibling;
    uint16_t twin_backward;
    uint16_t parent;
    uint16_t ilk; /* in a HALDB, as is the next, which stands for `logical_parent` */
    uint16_t pointer_set;
    uint16_t links; /* the logical part of the prefix, which is the next five */
    uint16_t links_size;
    uint16_t counters; /* one for each LCHILD that has no pointers */
    uint16_t logical_parent;
    uint16_t logical_twin_forward;
    uint16_t logical_twin_backward;
    uint16_t logical_children; /* first, and for DBLE last, of each LCHILD that has pointers */
    uint16_t counter_count;
    uint16_t prefix_size;
    uint16_t least_room;      /* for data, however short that is */
    uint16_t first_in_parent; /* in the parent's cell: its pointers to this type */
    uint16_t last_in_parent;
    uint16_t subsets_in_parent;
    uint16_t stamp; /* of an SDEP, which has a serial number after it, and no parent pointer */
};

struct set_layout {
    const char *dd;
    const char *database; /* the DBD that names it */
    uint32_t wanted_size; /* SIZE= or BLOCK=; 0 if neither is coded */
    uint32_t block_size;
    uint32_t free_percent;
    uint32_t free_block_interval;
    uint32_t least_size; /* of a block that holds whatever the data set may get */
};

struct layout {
    const struct dbd *dbd;
    struct type_layout types[MAX_SEGMENT_TYPES + 1]; /* by code */
    struct set_layout sets[MAX_DATA_SETS];
    size_t set_count;
    bool is_secondary_index;  /* a tree of entries, and no segments */
    bool is_indexed;          /* else roots hang from anchor points in data set 0 */
    size_t area;              /* of a DEDB, whose areas each have a layout with one data set */
    struct area_header shape; /* that area's geometry */
    uint8_t sequential_code;  /* of the SDEP type; 0 if there is none */
    size_t list_set;          /* a partition's ILDS; 0 if there is none */
    size_t tree_set;
    struct tree_header tree; /* its lengths: a root's key, then the pointer to the root */
};

/* `index` is a HIDAM database's primary index, and NULL for the others. */
void layout_plan(struct layout *layout, const struct dbd *dbd, const struct dbd *index);
/* The same for one area of a DEDB. */
void layout_plan_area(struct layout *layout, const struct dbd *dbd, size_t area);

/* The lengths of the tree in a data set; zeros if it has none. */
struct tree_header layout_tree_of(const struct layout *layout, size_t set);

/* The geometry that an AREA statement gives. */
struct area_header layout_area_shape(const struct dbd_data_set *area);

/* The data set that holds a type's segments. */
uint8_t layout_set_of(const struct dbd *dbd, const struct dbd_segment *type);

/* What a logical parent knows of the children of one LCHILD: their count, or else the pointers. */
struct logical_children {
    uint64_t first;
    uint64_t last;
    uint64_t count;
};

/* The block size that serves a request, and has at least `least` bytes. */
uint32_t choose_block_size(uint32_t wanted, size_t least);

static inline uint32_t layout_cell_size(const struct type_layout *type, uint32_t length)
{
    return (uint32_t)round_up(type->prefix_size + larger(length, type->least_room), CELL_ALIGNMENT);
}

/* A logical parent has either a counter or some pointers for each LCHILD. */
static inline bool lchild_has_counter(const struct dbd_lchild *lchild)
{
    return lchild->role == LCHILD_LOGICAL_CHILD && lchild->pointer == LCHILD_NONE;
}

static inline size_t lchild_pointer_count(const struct dbd_lchild *lchild)
{
    return lchild->pointer == LCHILD_DOUBLE ? 2 : lchild->pointer == LCHILD_SINGLE;
}

#endif
