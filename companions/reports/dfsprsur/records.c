#include "records.h"

#include <string.h>

void records_begin(struct records *records)
{
    records->partition_block = records->limits->low_block;
    report_begin(&records->report);
}

static void end_partition(struct records *records)
{
    struct report *report = &records->report;
    const uint64_t next = records->partition_block + records->limits->partition_size;
    report_begin_section(report, SECTION_PARTITION);
    if (report->analysis == ANALYSIS_KEYRANGE)
        report_keys(report, &records->partition_key, &records->last_key);
    else
        report_blocks(report, SECTION_PARTITION, records->partition_block,
                      smaller(next - 1, records->limits->high_block));
    report_tally(report, &records->partition);
    report_tenths(report, &records->tenths);
    report_end_section(report, SECTION_PARTITION);
    records->partition = (struct record_tally){0};
    records->tenths = (struct tenths){0};
    records->partition_block = next;
}

/* A generic bound is compared over its own length, so it takes in all keys that start with it. */
static bool admit_key(struct records *records, const struct key *key)
{
    const struct range_limits *limits = records->limits;
    if (memcmp(key->bytes, limits->low_key.bytes, limits->low_key.length) < 0 ||
        memcmp(key->bytes, limits->high_key.bytes, limits->high_key.length) > 0)
        return false;
    if (records->in_range % limits->partition_size == 0) {
        if (records->in_range > 0)
            end_partition(records);
        else
            records->first_key = *key;
        records->partition_key = *key;
    }
    records->last_key = *key;
    return true;
}

/* FROMAREA counts as a randomizer does: from 1, and without the space maps. */
static bool admit_home(struct records *records, uint64_t home)
{
    const struct region *area = &store_const_data_set(records->report.store, 0)->geometry.anchored;
    const uint64_t block = home - area->first - (home - area->first) / (area->group_size + 1);
    if (block < records->limits->low_block || block > records->limits->high_block)
        return false;
    while (block >= records->partition_block + records->limits->partition_size)
        end_partition(records);
    return true;
}

void records_enter(struct records *records, const struct key *key, uint64_t home)
{
    const enum analysis analysis = records->report.analysis;
    const bool is_in_range = analysis == ANALYSIS_KEYRANGE   ? admit_key(records, key)
                             : analysis == ANALYSIS_FROMAREA ? admit_home(records, home)
                                                             : analysis == ANALYSIS_WHOLE;
    records->is_taken = is_in_range && records->in_range++ % records->sample == 0;
}

void records_add(struct records *records, const struct segment_location *location)
{
    if (!records->is_taken)
        return;
    const uint64_t size = tenth_size(store_set_header(records->report.store, location->set));
    struct tenth *tenth = &records->tenths.of[location->set][(location->block - 1) / size];
    tenth->segments++;
    tenth->bytes += location->size;
}

void records_leave(struct records *records, const struct footprint *footprint)
{
    if (records->is_taken) {
        record_tally_add(&records->partition, footprint);
        record_tally_add(&records->range, footprint);
    }
}

void records_finish(struct records *records)
{
    struct report *report = &records->report;
    const struct range_limits *limits = records->limits;
    if (report->analysis == ANALYSIS_KEYRANGE && records->in_range > 0)
        end_partition(records);
    while (report->analysis == ANALYSIS_FROMAREA && records->partition_block <= limits->high_block)
        end_partition(records);

    report_begin_section(report, SECTION_RANGE);
    if (report->analysis == ANALYSIS_KEYRANGE)
        report_keys(report, limits->low_key.length > 0 ? &limits->low_key : &records->first_key,
                    limits->high_key.length > 0 ? &limits->high_key : &records->last_key);
    else if (report->analysis == ANALYSIS_FROMAREA)
        report_blocks(report, SECTION_RANGE, limits->low_block, limits->high_block);
    report_tally(report, &records->range);
    if (report->analysis == ANALYSIS_WHOLE)
        report_tenths(report, &records->tenths);
    report_end_section(report, SECTION_RANGE);
    if (report->analysis != ANALYSIS_WHOLE && records->in_range == 0) {
        step_say(report->step, MSG_SURVEY_RANGE_EMPTY, "%s has no database record in this %s",
                 report->name, analysis_name(report->analysis));
        step_raise(report->step, RC_WARNING);
    }
}
