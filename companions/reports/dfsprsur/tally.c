#include "tally.h"

#include <string.h>

static const struct {
    const char *label;
    size_t most;
} BUCKET_TABLE[BUCKETS] = {{"1", 1},          {"2", 2},      {"3", 3},
                           {"4", 4},          {"5", 5},      {"6-8", 8},
                           {"9-11", 11},      {"12-14", 14}, {"15-17", MOST_COUNTED_BLOCKS},
                           {"> 17", SIZE_MAX}};

void footprint_start(struct footprint *footprint, const struct segment *root)
{
    footprint->key.length = segment_key_length(root->type);
    memcpy(footprint->key.bytes, segment_key(root), footprint->key.length);
    footprint->segments = footprint->bytes = footprint->block_count = 0;
}

void footprint_add(struct footprint *footprint, const struct segment_location *location)
{
    const uint64_t block = location->block * MAX_DATA_SETS + location->set;
    footprint->segments++;
    footprint->bytes += location->size;
    if (footprint->block_count == COUNT_OF(footprint->blocks))
        return;
    for (size_t i = footprint->block_count; i > 0; i--)
        if (footprint->blocks[i - 1] == block)
            return;
    footprint->blocks[footprint->block_count++] = block;
}

void record_tally_add(struct record_tally *tally, const struct footprint *footprint)
{
    size_t bucket = 0;
    while (footprint->block_count > BUCKET_TABLE[bucket].most)
        bucket++;
    tally->roots++;
    tally->segments += footprint->segments;
    tally->bytes += footprint->bytes;
    tally->histogram[bucket]++;
}

const char *bucket_label(size_t bucket)
{
    return BUCKET_TABLE[bucket].label;
}
