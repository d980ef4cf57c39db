#include "dataset/tally.h"

/* Takes the segments below `depth` off the path. All that was added after one descends from it. */
static inline void climb_to(struct tally *tally, size_t depth)
{
    for (; tally->depth > depth; tally->depth--) {
        struct type_tally *type = &tally->types[tally->path[tally->depth].code];
        uint64_t descendants = tally->total - tally->path[tally->depth].total_at_start;
        type->descendants += descendants;
        type->most_descendants = larger(type->most_descendants, descendants);
    }
}

void tally_add(struct tally *tally, const struct segment *segment)
{
    size_t level = segment->type->level;
    uint8_t code = segment->type->code;
    bool is_twin = level > 1 && level <= tally->depth && tally->path[level].code == code;
    climb_to(tally, level - 1);
    tally->depth = level;
    tally->path[level].code = code;
    tally->path[level].twins = is_twin ? tally->path[level].twins + 1 : 1;
    tally->path[level].total_at_start = ++tally->total;

    struct type_tally *type = &tally->types[code];
    type->count++;
    type->bytes += segment->length;
    type->most_twins = larger(type->most_twins, tally->path[level].twins);
}

void tally_end_record(struct tally *tally)
{
    climb_to(tally, 0);
}

void tally_begin_part(struct tally *tally, struct tally *before)
{
    *before = *tally;
    for (size_t code = 1; code <= MAX_SEGMENT_TYPES; code++)
        tally->types[code].most_twins = tally->types[code].most_descendants = 0;
}

void tally_end_part(struct tally *tally, const struct tally *before, struct tally *part)
{
    tally_end_record(tally);
    *part = *tally;
    part->total -= before->total;
    for (size_t code = 1; code <= MAX_SEGMENT_TYPES; code++) {
        const struct type_tally *earlier = &before->types[code];
        part->types[code].count -= earlier->count;
        part->types[code].bytes -= earlier->bytes;
        part->types[code].descendants -= earlier->descendants;

        struct type_tally *whole = &tally->types[code];
        whole->most_twins = larger(whole->most_twins, earlier->most_twins);
        whole->most_descendants = larger(whole->most_descendants, earlier->most_descendants);
    }
}
