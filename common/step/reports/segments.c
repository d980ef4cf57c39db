#include "step/reports/segments.h"

#include <inttypes.h>
#include <stdio.h>

/* IBM truncates: two thirds are 0.66. */
static uint64_t hundredths(uint64_t total, uint64_t divisor)
{
    return divisor > 0 ? total * 100 / divisor : 0;
}

struct decimal_text {
    char text[32];
};

static struct decimal_text decimal(uint64_t value)
{
    struct decimal_text result;
    snprintf(result.text, sizeof result.text, "%" PRIu64 ".%02" PRIu64, value / 100, value % 100);
    return result;
}

static struct decimal_text decimal_or_millions(uint64_t value)
{
    const uint64_t million = UINT64_C(100) * 1000 * 1000;
    struct decimal_text result = decimal(value);
    if (value > 10 * million)
        snprintf(result.text, sizeof result.text, "%" PRIu64 "M", value / million);
    return result;
}

static void report_type(struct step *step, const struct dbd_segment *type,
                        const struct tally *tally)
{
    const struct type_tally *own = &tally->types[type->code];
    uint64_t twins = hundredths(
        own->count, type->parent != NULL ? tally->types[type->parent->code].count : own->count);
    uint64_t children = hundredths(own->descendants, own->count);
    uint64_t per_record = hundredths(own->count, tally->types[1].count);
    listing_print(&step->listing,
                  "%10" PRIu64 " %11s %10" PRIu64 " %11s   %-8s %7d %17" PRIu64 " %18s\n",
                  own->most_twins, decimal_or_millions(twins).text, own->most_descendants,
                  decimal_or_millions(children).text, type->name, type->level, own->count,
                  decimal(per_record).text);

    struct json *json = &step->statistics;
    json_begin_object(json, NULL);
    json_text(json, "name", type->name);
    json_number(json, "level", type->level);
    json_number(json, "count", own->count);
    json_number(json, "maximum_twins", own->most_twins);
    json_hundredths(json, "average_twins", twins);
    json_number(json, "maximum_children", own->most_descendants);
    json_hundredths(json, "average_children", children);
    json_hundredths(json, "average_per_record", per_record);
    json_end(json);
}

void report_segment_statistics(struct step *step, const struct dbd *dbd, const struct tally *tally)
{
    listing_print(&step->listing, "                   SEGMENT LEVEL STATISTICS                     "
                                  "      RECORD LEVEL STATISTICS\n"
                                  "   MAXIMUM     AVERAGE    MAXIMUM     AVERAGE   SEGMENT  "
                                  "SEGMENT    TOTAL SEGMENTS  AVERAGE COUNT PER\n"
                                  "     TWINS       TWINS   CHILDREN    CHILDREN   NAME       "
                                  "LEVEL   BY SEGMENT TYPE    DATABASE RECORD\n");
    json_begin_array(&step->statistics, "segments");
    for (size_t code = 1; code <= dbd->code_count; code++)
        report_type(step, dbd->by_code[code], tally);
    json_end(&step->statistics);
}

uint64_t average_record_length(const struct dbd *dbd, const struct tally *tally)
{
    uint64_t bytes = 0;
    for (size_t code = 1; code <= dbd->code_count; code++)
        bytes += tally->types[code].bytes +
                 tally->types[code].count * segment_ims_prefix_size(dbd, dbd->by_code[code]);
    return tally->types[1].count > 0 ? bytes / tally->types[1].count : 0;
}

void begin_partition_statistics(struct step *step, const char *name)
{
    listing_print(&step->listing, "\nPARTITION %s STATISTICS\n\n", name);
    json_begin_object(&step->statistics, NULL);
    json_text(&step->statistics, "name", name);
}

void end_partition_statistics(struct step *step)
{
    json_end(&step->statistics);
    /* The figures of 1,001 partitions are too many to keep if nobody will read them. */
    if (step_option(step, "json") == NULL)
        buffer_truncate(&step->statistics.text, 0);
}
