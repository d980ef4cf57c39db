/* Counts of database records, and of the blocks that each is spread over. */
#ifndef DFSPRSUR_TALLY_H
#define DFSPRSUR_TALLY_H

#include "range_limits.h"
#include "reorg/survey.h"

enum { BUCKETS = 10, TENTHS = 10, MOST_COUNTED_BLOCKS = 17 };

/* The size of one database record, and its blocks, as far as the histogram tells counts apart. */
struct footprint {
    struct key key;
    uint64_t segments;
    uint64_t bytes;
    size_t block_count;
    uint64_t blocks[MOST_COUNTED_BLOCKS + 1];
};

struct record_tally {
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

void footprint_start(struct footprint *footprint, const struct segment *root);
void footprint_add(struct footprint *footprint, const struct segment_location *location);
void record_tally_add(struct record_tally *tally, const struct footprint *footprint);
const char *bucket_label(size_t bucket);

/* The number of blocks in a tenth of a data set. Block 0, the header, is in none. */
static inline uint64_t tenth_size(const struct header *header)
{
    return (header->block_count - 1 + TENTHS - 1) / TENTHS;
}

/* The average is truncated, as those in IBM's reports are. */
static inline uint64_t average(uint64_t total, uint64_t count)
{
    return count != 0 ? total / count : 0;
}

#endif
