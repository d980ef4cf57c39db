#include "report.h"

#include "base/text.h"
#include "step/reports/segments.h"

#include <inttypes.h>
#include <string.h>

static uint64_t distance(uint64_t a, uint64_t b)
{
    return a > b ? a - b : b - a;
}

static void report_type(struct step *step, const struct dbd_segment *type,
                        const struct unload_counts *counts, bool has_resizing)
{
    listing_print(&step->listing, "   %-8s %7d %15" PRIu64, type->name, type->level, counts->read);
    if (counts->read != counts->declared)
        listing_print(&step->listing, " %13" PRIu64 " %c", distance(counts->read, counts->declared),
                      counts->read > counts->declared ? '+' : '-');
    listing_print(&step->listing, "\n");

    struct json *json = &step->statistics;
    json_begin_object(json, NULL);
    json_text(json, "name", type->name);
    json_number(json, "level", type->level);
    json_number(json, "count", counts->read);
    json_number(json, "unloaded", counts->declared);
    if (has_resizing) {
        json_number(json, "padded", counts->padded);
        json_number(json, "truncated", counts->cut);
    }
    json_end(json);
}

/* Includes entry 0, which counts the types that the DBD does not store. */
static struct unload_counts add_up(const struct dbd *dbd, const struct unload_counts *counts)
{
    struct unload_counts total = {0};
    for (size_t code = 0; code <= dbd->code_count; code++) {
        total.read += counts[code].read;
        total.declared += counts[code].declared;
    }
    return total;
}

/* `is_whole` is false for the table of one partition. */
static void report_table(struct step *step, const struct dbd *dbd,
                         const struct unload_counts *counts, bool is_whole)
{
    struct listing *listing = &step->listing;
    struct unload_counts total = add_up(dbd, counts);
    listing_print(listing, "SEGMENT LEVEL STATISTICS\n\n"
                           "   SEGMENT  SEGMENT  TOTAL SEGMENTS BY SEGMENT TYPE\n"
                           "   NAME       LEVEL        RELOADED      DIFFERENCE\n");
    json_number(&step->statistics, "total_segments", total.read);
    json_number(&step->statistics, "total_unloaded", total.declared);
    json_begin_array(&step->statistics, "segments");
    for (size_t code = 1; code <= dbd->code_count; code++)
        report_type(step, dbd->by_code[code], &counts[code], is_whole);
    json_end(&step->statistics);

    listing_print(listing,
                  "\nTOTAL SEGMENTS IN %s\n\n           UNLOADED        RELOADED      "
                  "DIFFERENCE\n%19" PRIu64 " %15" PRIu64,
                  is_whole ? "DATABASE" : "PARTITION", total.declared, total.read);
    if (total.read != total.declared)
        listing_print(listing, " %15" PRIu64, distance(total.read, total.declared));
    listing_print(listing, "\n\n");
}

void report_statistics(struct step *step, const struct unload_reader *reader,
                       const struct breakdown *breakdown)
{
    struct unload_counts counts[MAX_SEGMENT_TYPES + 1];
    memcpy(counts, unload_counts(reader), sizeof counts);
    for (size_t code = 1; code <= breakdown->dbd->code_count; code++)
        counts[code].read -= smaller(counts[code].read, breakdown->passed_over[code]);
    listing_print(&step->listing, "\n");
    json_text(&step->statistics, "database", breakdown->dbd->name);
    report_table(step, breakdown->dbd, counts, true);
}

static void report_partitions(struct step *step, const struct breakdown *breakdown)
{
    struct unload_counts counts[MAX_SEGMENT_TYPES + 1] = {0};
    json_begin_array(&step->statistics, "partitions");
    for (size_t partition = 0; partition < breakdown->count; partition++) {
        for (size_t code = 1; code <= breakdown->dbd->code_count; code++) {
            const struct partition_counts *of_type = breakdown_counts(breakdown, partition, code);
            counts[code].declared = of_type->unloaded;
            counts[code].read = of_type->unloaded - of_type->passed_over;
        }
        begin_partition_statistics(step, breakdown->coverage->scopes[partition].name);
        report_table(step, breakdown->dbd, counts, false);
        end_partition_statistics(step);
    }
    json_end(&step->statistics);
    listing_print(&step->listing, "\nDATABASE STATISTICS\n");
}

static void note_resizing(struct step *step, const struct dbd_segment *type,
                          const struct unload_counts *counts)
{
    if (counts->padded > 0)
        step_say(step, MSG_SEGMENT_RESIZED,
                 "%" PRIu64 " %s segment%s padded with X'00' to %" PRIu32 " bytes", counts->padded,
                 type->name, plural(counts->padded), type->max_length);
    if (counts->cut > 0)
        step_say(step, MSG_SEGMENT_RESIZED,
                 "%" PRIu64 " %s segment%s truncated to %" PRIu32 " bytes; %" PRIu64
                 " lost more than blanks and zeros",
                 counts->cut, type->name, plural(counts->cut), type->max_length,
                 counts->cut_with_content);
}

void report_success(struct step *step, const struct unload_reader *reader,
                    const struct breakdown *breakdown)
{
    const struct dbd *dbd = breakdown->dbd;
    const struct unload_counts *counts = unload_counts(reader);
    for (size_t code = 1; code <= dbd->code_count; code++)
        note_resizing(step, dbd->by_code[code], &counts[code]);
    if (add_up(dbd, counts).read == 0) {
        step_say(step, MSG_NO_SEGMENTS, "the unload holds no segments, so %s%s is now empty",
                 dbd_is_master(dbd) ? "any partition that it names of " : "", dbd->name);
        step_raise(step, RC_WARNING);
    }
    step_say(step, MSG_DATABASE_DONE, "DATABASE %s HAS BEEN SUCCESSFULLY RELOADED BY FUNCTION DR",
             dbd->name);
    if (breakdown->count > 0)
        report_partitions(step, breakdown);
    else if (breakdown->is_detailed)
        step_say(step, MSG_IGNORED, "STAT=DET is ignored: the input names no partition");
    report_statistics(step, reader, breakdown);
}
