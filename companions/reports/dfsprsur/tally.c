#include "tally.h"

#include <string.h>

static const struct {
    const char *label;
    size_t most;
} BUCKET_TABLE[BUCKETS] = {{"1", 1},          {"2", 2},      {"3", 3},
                           {"4", 4},          {"5", 5},      {"6-8", 8},
                           {"9-11", 11},      {"12-14", 14}, {"15-17", MOST_COUNTED_BLOCKS},
                           {"> 17", SIZE_MAX}};

void extent_start(struct extent *extent, const struct segment *root)
{
    extent->key.length = segment_key_length(root->type);
    memcpy(extent->key.bytes, segment_key(root), extent->key.length);
    extent->segments = extent->bytes = extent->block_count = 0;
}

void extent_add(struct extent *extent, const struct berth *berth)
{
    const uint64_t block = berth->block * MAX_DATA_SETS + berth->set;
    extent->segments++;
    extent->bytes += berth->size;
    if (extent->block_count == COUNT_OF(extent->blocks))
        return;
    for (size_t i = extent->block_count; i > 0; i--)
        if (extent->blocks[i - 1] == block)
            return;
    extent->blocks[extent->block_count++] = block;
}

void tally_add(struct tally *tally, const struct extent *extent)
{
    size_t bucket = 0;
    while (extent->block_count > BUCKET_TABLE[bucket].most)
        bucket++;
    tally->roots++;
    tally->segments += extent->segments;
    tally->bytes += extent->bytes;
    tally->histogram[bucket]++;
}

const char *bucket_label(size_t bucket)
{
    return BUCKET_TABLE[bucket].label;
}
