/* The counts by segment type that an unload's trailer and IBM's reports hold. */
#ifndef DATASET_TALLY_H
#define DATASET_TALLY_H

#include "base/capacities.h"
#include "schema/segment.h"

struct type_tally {
    uint64_t count;
    uint64_t bytes;
    uint64_t most_twins;       /* under one parent; 1 for a root */
    uint64_t descendants;      /* of all occurrences, at every level below */
    uint64_t most_descendants; /* of one occurrence */
};

/* A zeroed tally is ready. */
struct tally {
    struct type_tally types[MAX_SEGMENT_TYPES + 1]; /* by code */
    uint64_t total;

    /* The latest segment and its ancestors, by level. Their descendants are not yet counted. */
    size_t depth;
    struct {
        uint8_t code;
        uint64_t twins;          /* so far under its parent, itself included */
        uint64_t total_at_start; /* `total` just after it was added */
    } path[MAX_LEVELS + 1];
};

/* Segments come in hierarchic order. */
void tally_add(struct tally *tally, const struct segment *segment);
/* Completes the counts of descendants at the end of a database record. A root does so by itself. */
void tally_end_record(struct tally *tally);

/*
 * These two give the counts of one partition, without a second tally_add for each segment. The
 * first saves the tally in `before`, and clears its maxima, so that they become those of the
 * partition. The second ends the last record, works out `part`, and makes the maxima those of the
 * whole again.
 */
void tally_begin_part(struct tally *tally, struct tally *before);
void tally_end_part(struct tally *tally, const struct tally *before, struct tally *part);

#endif
