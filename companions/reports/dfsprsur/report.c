#include "report.h"

#include "base/text.h"

#include <inttypes.h>

/* The --json file is built in memory, so it cannot list partitions without end. */
enum { MOST_JSON_PARTITIONS = 1000 };

struct percent_text percent_text(uint64_t thousandths)
{
    struct percent_text percent = {""};
    text_append(percent.text, sizeof percent.text, "%.0" PRIu64 ".%" PRIu64, thousandths / 10,
                thousandths % 10);
    return percent;
}

void report_begin(struct report *report)
{
    struct json *json = &report->step->statistics;
    json_begin_object(json, NULL);
    json_text(json, "type", analysis_name(report->analysis));
    if (report->dd != NULL)
        json_text(json, "dd", report->dd);
    json_begin_array(json, "partitions");
}

void report_begin_section(struct report *report, enum section section)
{
    struct listing *listing = &report->step->listing;
    const bool is_range = section == SECTION_RANGE;
    const char *kind = report->analysis == ANALYSIS_WHOLE ? "" : is_range ? " RANGE" : " PARTITION";
    listing_print(listing, "\nSURVEYOR %s%s REPORT FOR DBD %s", analysis_name(report->analysis),
                  kind, report->store->layout.dbd->name);
    if (report->dd != NULL && !is_range)
        listing_print(listing, " DSG %s", report->dd);
    if (is_area(store_header(report->store)))
        listing_print(listing, " AREA %s", report->name);
    listing_print(listing, "\n\n");

    report->partitions += !is_range;
    report->json = is_range || report->partitions <= MOST_JSON_PARTITIONS
                       ? &report->step->statistics
                       : &report->dropped;
    if (is_range) {
        json_end(report->json);
        json_number(report->json, "partition_count", report->partitions);
    }
    json_begin_object(report->json, is_range ? "range" : NULL);
}

void report_end_section(struct report *report, enum section section)
{
    json_end(report->json);
    if (section == SECTION_RANGE)
        json_end(report->json);
    buffer_truncate(&report->dropped.text, 0);
}

void report_close(struct report *report)
{
    buffer_free(&report->dropped.text);
}

void report_blocks(struct report *report, enum section section, uint64_t low, uint64_t high)
{
    listing_print(&report->step->listing, "  %s BLOCK NUMBERS %" PRIu64 " TO %" PRIu64 "\n\n",
                  section == SECTION_RANGE ? "RANGE" : "PARTITION", low, high);
    json_number(report->json, "low_block", low);
    json_number(report->json, "high_block", high);
}

static void report_key(struct report *report, const char *label, const char *name,
                       const struct key *key)
{
    const struct key_text shown =
        codepage_format_key(&report->store->codepage, key->bytes, key->length);
    listing_print(&report->step->listing, "  %8s = %s\n", label,
                  shown.text + (shown.text[0] == 'C'));
    json_text(report->json, name, shown.text);
}

void report_keys(struct report *report, const struct key *low, const struct key *high)
{
    report_key(report, "KEYRANGE", "low_key", low);
    report_key(report, "TO", "high_key", high);
    listing_print(&report->step->listing, "\n");
}

void report_total(struct report *report, const char *label, const char *key, uint64_t number)
{
    listing_print(&report->step->listing, "  %-38s %14" PRIu64 "\n", label, number);
    json_number(report->json, key, number);
}

void report_tally(struct report *report, const struct record_tally *tally)
{
    struct listing *listing = &report->step->listing;
    report_total(report, "TOTAL NUMBER OF ROOTS", "roots", tally->roots);
    report_total(report, "TOTAL LENGTH OF SEGMENTS", "length", tally->bytes);
    report_total(report, "AVERAGE LENGTH PER DBR", "average_length",
                 average(tally->bytes, tally->roots));
    listing_print(listing, "\n  NO. BLK");
    for (size_t i = 0; i < BUCKETS; i++)
        listing_print(listing, " %8s", bucket_label(i));
    listing_print(listing, "\n  NO. DBR");
    json_begin_array(report->json, "histogram");
    for (size_t i = 0; i < BUCKETS; i++) {
        listing_print(listing, " %8" PRIu64, tally->histogram[i]);
        json_number(report->json, NULL, tally->histogram[i]);
    }
    json_end(report->json);
    listing_print(listing, "\n");
}

#define TENTHS_ROW "  %-8s %7s %10s %10s %14s %12s %12s %9s\n"

static void report_tenth(struct report *report, size_t set, uint64_t low, const struct tenth *tenth)
{
    const struct header *header = store_set_header(report->store, set);
    const char *dd = report->store->layout.sets[set].dd;
    const uint64_t high = smaller(low + tenth_size(header), header->block_count) - 1;
    const uint64_t area = (high - low + 1) * header->block_size;
    const uint64_t occupied = (tenth->bytes * 1000 + area / 2) / area;
    char end[24] = "";
    if (high + 1 < header->block_count)
        text_append(end, sizeof end, "%" PRIu64, high);
    listing_print(
        &report->step->listing,
        "  %-8s %7" PRIu32 " %10" PRIu64 "-%-10s %14" PRIu64 " %12" PRIu64 " %12" PRIu64 " %9s\n",
        dd, header->block_size, low, end[0] != '\0' ? end : "EOD", tenth->bytes, tenth->segments,
        average(tenth->bytes, tenth->segments), percent_text(occupied).text);
    json_begin_object(report->json, NULL);
    json_text(report->json, "dd", dd);
    json_number(report->json, "low_block", low);
    json_number(report->json, "high_block", high);
    json_number(report->json, "length", tenth->bytes);
    json_number(report->json, "segments", tenth->segments);
    json_hundredths(report->json, "percent_occupied", occupied * 10);
    json_end(report->json);
}

void report_tenths(struct report *report, const struct tenths *tenths)
{
    const struct store *store = report->store;
    listing_print(&report->step->listing, "\n" TENTHS_ROW TENTHS_ROW, "DSG", "", "BLOCK", "",
                  "TOTAL LENGTH", "NO. OF", "AVG LENGTH", "% AREA", "DDNAME", "BLKSIZE", "LOW",
                  "HIGH      ", "OF SEGMENTS", "SEGMENTS", "OF SEGMENTS", "OCCUPIED");
    json_begin_array(report->json, "tenths");
    for (size_t set = 0; set < store->layout.set_count; set++) {
        const struct header *header = store_set_header(store, set);
        const struct tenth *tenth = tenths->of[set];
        if (!holds_segments(&store->layout, set))
            continue;
        for (uint64_t low = 1; low < header->block_count; low += tenth_size(header))
            report_tenth(report, set, low, tenth++);
    }
    json_end(report->json);
}
