/* Counts of database records, and of the blocks that each is spread over. */
#ifndef DFSPRSUR_TALLY_H
#define DFSPRSUR_TALLY_H

#include "reorg/survey.h"
#include "scope.h"

enum { BUCKETS = 10, TENTHS = 10, MOST_COUNTED_BLOCKS = 17 };

/* One database record. Blocks are counted only as far as the histogram tells them apart. */
struct extent {
    struct key key;
    uint64_t segments;
    uint64_t bytes;
    size_t block_count;
    uint64_t blocks[MOST_COUNTED_BLOCKS + 1];
};

struct tally {
    uint64_t roots;
    uint64_t segments;
    uint64_t bytes;
    uint64_t histogram[BUCKETS];
};

/* What some records have in a tenth of a data set. */
struct tenth {
    uint64_t segments;
    uint64_t bytes;
};

struct tenths {
    struct tenth of[MAX_DATA_SETS][TENTHS];
};

void extent_start(struct extent *extent, const struct segment *root);
void extent_add(struct extent *extent, const struct berth *berth);
void tally_add(struct tally *tally, const struct extent *extent);
const char *bucket_label(size_t bucket);

/* The blocks in each tenth. They count from 1, since block 0 is the header. */
static inline uint64_t tenth_size(const struct header *header)
{
    return (header->block_count - 1 + TENTHS - 1) / TENTHS;
}

/* Truncated, as IBM's are. */
static inline uint64_t average(uint64_t total, uint64_t count)
{
    return count != 0 ? total / count : 0;
}

#endif
