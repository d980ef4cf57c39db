/*
 * Sorts a batch by a stable radix sort, most significant bits first.
 *
 * Each entry holds eight bytes of its key, the prefix. A step picks up to eight of the highest bits
 * in which the prefixes of a range differ, distributes the range into buckets by those bits, and
 * goes on with each bucket. Bits that are equal throughout a range thus cost no step. When all the
 * prefixes of a range are equal, the next eight bytes of each key are loaded. Small ranges are
 * finished by insertion sort.
 */
#include "sort/batch.h"

#include <assert.h>
#include <stdbool.h>

enum { FEW_ENTRIES = 24, DIGIT_BITS = 8, BUCKETS = 1 << DIGIT_BITS };

/*
 * Entries whose keys agree in their first `depth` bytes, and whose prefixes were taken at `depth`.
 * A depth of SIZE_MAX means that the keys are exhausted and the prefixes hold their lengths.
 */
struct range {
    struct sort_entry *entries;
    struct sort_entry *scratch;
    size_t count;
    size_t depth;
};

static inline bool sorts_before(const uint8_t *records, const struct sort_entry *a,
                                const struct sort_entry *b)
{
    if (a->prefix != b->prefix)
        return a->prefix < b->prefix;
    return compare_stored(records + a->offset, records + b->offset) < 0;
}

static void insertion_sort(const uint8_t *records, struct sort_entry *entries, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        struct sort_entry moving = entries[i];
        size_t to = i;
        for (; to > 0 && sorts_before(records, &moving, &entries[to - 1]); to--)
            entries[to] = entries[to - 1];
        entries[to] = moving;
    }
}

static uint64_t differing_bits(const struct range *range)
{
    uint64_t differing = 0;
    for (size_t i = 1; i < range->count; i++)
        differing |= range->entries[i].prefix ^ range->entries[0].prefix;
    return differing;
}

/*
 * Replaces the prefixes with the next eight bytes. Once all keys have ended, they can differ only
 * in length, since a prefix is padded with zeros. The lengths then take the place of the prefixes.
 */
static void load_next_prefixes(const uint8_t *records, struct range *range)
{
    range->depth += PREFIX_SIZE;
    bool exhausted = true;
    for (size_t i = 0; i < range->count; i++) {
        struct sort_entry *entry = &range->entries[i];
        entry->prefix =
            key_prefix(records + entry->offset + STORED_HEADER, entry->key_length, range->depth);
        exhausted = exhausted && entry->key_length <= range->depth;
    }
    if (!exhausted)
        return;
    for (size_t i = 0; i < range->count; i++)
        range->entries[i].prefix = range->entries[i].key_length;
    range->depth = SIZE_MAX;
}

/*
 * A digit is the DIGIT_BITS bits of a prefix that choose its bucket. They are taken from up to two
 * places: the highest run of bits that differ within the range, and then the bits from the next
 * differing one down. The gap matters for zoned and character numbers, which vary only in the low
 * half of each byte.
 */
struct digit {
    unsigned high_shift;
    unsigned low_shift;
    uint64_t high_mask;
    uint64_t low_mask;
};

static struct digit choose_digit(uint64_t differing)
{
    assert(differing != 0);
    unsigned top = 64 - (unsigned)__builtin_clzll(differing);
    if (top <= DIGIT_BITS)
        return (struct digit){.low_mask = BUCKETS - 1};
    unsigned high_bits = 1;
    while (high_bits < DIGIT_BITS && (differing >> (top - high_bits - 1) & 1) != 0)
        high_bits++;
    unsigned low_bits = DIGIT_BITS - high_bits;
    uint64_t below = differing & ((UINT64_C(1) << (top - high_bits)) - 1);
    unsigned next_top = below != 0 ? 64 - (unsigned)__builtin_clzll(below) : 0;
    uint64_t low_mask = (UINT64_C(1) << low_bits) - 1;
    return (struct digit){top - DIGIT_BITS, next_top > low_bits ? next_top - low_bits : 0,
                          (BUCKETS - 1) & ~low_mask, low_mask};
}

static inline size_t digit_of(const struct digit *digit, uint64_t prefix)
{
    return (prefix >> digit->high_shift & digit->high_mask) |
           (prefix >> digit->low_shift & digit->low_mask);
}

/* Orders the range by one digit with a counting sort, and sets the index where each bucket ends. */
static void distribute(const struct range *range, uint64_t differing, uint32_t ends[BUCKETS])
{
    const struct digit digit = choose_digit(differing);
    memset(ends, 0, BUCKETS * sizeof *ends);
    for (size_t i = 0; i < range->count; i++)
        ends[digit_of(&digit, range->entries[i].prefix)]++;
    uint32_t start = 0;
    for (size_t bucket = 0; bucket < BUCKETS; bucket++) {
        uint32_t size = ends[bucket];
        ends[bucket] = start;
        start += size;
    }
    for (size_t i = 0; i < range->count; i++)
        range->scratch[ends[digit_of(&digit, range->entries[i].prefix)]++] = range->entries[i];
    memcpy(range->entries, range->scratch, range->count * sizeof *range->entries);
}

/*
 * A bucket with more than half of the range is left to the loop, and only smaller ones are sorted
 * by recursion. That keeps the depth of the stack logarithmic.
 */
static void sort_range(const uint8_t *records, struct range range)
{
    while (range.count > FEW_ENTRIES) {
        uint64_t differing = differing_bits(&range);
        if (differing == 0 && range.depth == SIZE_MAX)
            return;
        if (differing == 0) {
            load_next_prefixes(records, &range);
            continue;
        }
        uint32_t ends[BUCKETS];
        distribute(&range, differing, ends);
        struct range largest = {0};
        for (size_t bucket = 0, start = 0; bucket < BUCKETS; start = ends[bucket++]) {
            struct range part = {range.entries + start, range.scratch + start, ends[bucket] - start,
                                 range.depth};
            if (part.count > range.count / 2)
                largest = part;
            else if (part.count > 1)
                sort_range(records, part);
        }
        range = largest;
    }
    insertion_sort(records, range.entries, range.count);
}

void batch_sort(struct batch *batch)
{
    batch->entries =
        (struct sort_entry *)(void *)(batch->bytes + round_up(batch->used + PREFIX_SIZE,
                                                              sizeof(struct sort_entry)));
    size_t offset = 0;
    for (size_t i = 0; i < batch->count; i++) {
        const uint8_t *stored = batch->bytes + offset;
        size_t key_length = stored_key_length(stored);
        batch->entries[i] = (struct sort_entry){key_prefix(stored + STORED_HEADER, key_length, 0),
                                                (uint32_t)offset, (uint32_t)key_length};
        offset += stored_size(stored);
    }
    sort_range(batch->bytes,
               (struct range){batch->entries, batch->entries + batch->count, batch->count, 0});
}
