#include "free_space.h"

#include "blocks.h"
#include "report.h"

#include <inttypes.h>
#include <string.h>

enum { LARGEST_SIZES = 10, LOCATIONS = 10 };

struct space_totals {
    uint64_t blocks;
    uint64_t elements;
    uint64_t bytes;
};

/* The free space elements of one size. */
struct size_class {
    uint32_t size; /* 0 in an unused element */
    uint64_t count;
    size_t location_count;
    uint64_t locations[LOCATIONS];
};

struct space_partition {
    struct space_totals totals;
    struct size_class largest[LARGEST_SIZES]; /* in descending order */
};

/* Keeps the largest sizes in order, each with the first blocks in which it occurs. */
static void note_element(void *context, uint64_t block, uint32_t size)
{
    struct space_partition *partition = context;
    struct size_class *entry = partition->largest;
    const struct size_class *end = entry + LARGEST_SIZES;
    partition->totals.elements++;
    partition->totals.bytes += size;
    while (entry < end && entry->size > size)
        entry++;
    if (entry == end)
        return;
    if (entry->size != size) {
        memmove(entry + 1, entry, (size_t)(end - entry - 1) * sizeof *entry);
        *entry = (struct size_class){.size = size};
    }
    const size_t listed = entry->location_count;
    entry->count++;
    if (listed < LOCATIONS && (listed == 0 || entry->locations[listed - 1] != block))
        entry->locations[entry->location_count++] = block;
}

static void report_space(struct report *report, const struct space_totals *totals, size_t set)
{
    const uint64_t area =
        totals->blocks * block_body_size(store_set_header(report->store, set)->block_size);
    const uint64_t share = average(totals->bytes * 1000, area);
    report_total(report, "TOTAL NUMBER OF FREE SPACE ELEMENTS", "free_elements", totals->elements);
    report_total(report, "TOTAL AMOUNT OF FREE SPACE", "free_bytes", totals->bytes);
    report_total(report, "TOTAL NUMBER OF BLOCKS ACCESSED", "blocks_accessed", totals->blocks);
    report_total(report, "AVERAGE AMOUNT OF FREE SPACE PER FSE", "average_free",
                 average(totals->bytes, totals->elements));
    listing_print(&report->step->listing, "  %-38s %14s\n", "PERCENT OF FREE SPACE TO TOTAL AREA",
                  percent_text(share).text);
    json_hundredths(report->json, "percent_free", share * 10);
}

static void report_largest(struct report *report, const struct size_class *largest)
{
    struct listing *listing = &report->step->listing;
    listing_print(listing, "\n  TEN LARGEST AREAS OF FREE SPACE\n  %6s %8s  %s\n", "SIZE", "NUMBER",
                  "LOCATION (FIRST TEN)");
    json_begin_array(report->json, "largest");
    for (const struct size_class *entry = largest;
         entry < largest + LARGEST_SIZES && entry->size != 0; entry++) {
        listing_print(listing, "  %6" PRIu32 " %8" PRIu64 " ", entry->size, entry->count);
        json_begin_object(report->json, NULL);
        json_number(report->json, "size", entry->size);
        json_number(report->json, "number", entry->count);
        json_begin_array(report->json, "blocks");
        for (size_t i = 0; i < entry->location_count; i++) {
            listing_print(listing, " %" PRIu64, entry->locations[i]);
            json_number(report->json, NULL, entry->locations[i]);
        }
        json_end(report->json);
        json_end(report->json);
        listing_print(listing, "\n");
    }
    json_end(report->json);
}

static bool report_partitions(struct report *report, struct store *store,
                              const struct range_limits *limits, uint32_t sample,
                              struct space_totals *range, struct error *err)
{
    for (uint64_t low = limits->low_block; low <= limits->high_block;
         low += limits->partition_size) {
        const uint64_t high = smaller(low + limits->partition_size - 1, limits->high_block);
        struct space_partition partition = {0};
        struct block_usage unused = {0};
        for (uint64_t block = limits->low_block + round_up(low - limits->low_block, sample);
             block <= high; block += sample) {
            partition.totals.blocks++;
            if (!block_measure(store, limits->set, block, &unused, note_element, &partition, err))
                return false;
        }
        report_begin_section(report, SECTION_PARTITION);
        report_blocks(report, SECTION_PARTITION, low, high);
        report_space(report, &partition.totals, limits->set);
        report_largest(report, partition.largest);
        report_end_section(report, SECTION_PARTITION);
        range->blocks += partition.totals.blocks;
        range->elements += partition.totals.elements;
        range->bytes += partition.totals.bytes;
    }
    return true;
}

bool free_space_report(struct step *step, struct database *database,
                       const struct range_limits *limits, uint32_t sample, struct error *err)
{
    struct store *store = &database->store;
    struct report report = {.step = step,
                            .store = store,
                            .name = database->dbd->name,
                            .analysis = ANALYSIS_TOAREA,
                            .dd = store->layout.sets[limits->set].dd};
    struct space_totals range = {0};
    report_begin(&report);
    const bool ok = report_partitions(&report, store, limits, sample, &range, err);
    if (ok) {
        report_begin_section(&report, SECTION_RANGE);
        report_blocks(&report, SECTION_RANGE, limits->low_block, limits->high_block);
        report_space(&report, &range, limits->set);
        report_end_section(&report, SECTION_RANGE);
    }
    report_close(&report);
    return ok;
}
