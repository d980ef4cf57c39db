#include "records.h"

#include <string.h>

void records_begin(struct records *records)
{
    records->partition_block = records->scope->low_block;
    report_begin(&records->report);
}

static void end_partition(struct records *records)
{
    struct report *report = &records->report;
    const uint64_t next = records->partition_block + records->scope->partition_size;
    report_begin_section(report, SECTION_PARTITION);
    if (report->analysis == ANALYSIS_KEYRANGE)
        report_keys(report, &records->partition_key, &records->last_key);
    else
        report_blocks(report, SECTION_PARTITION, records->partition_block,
                      smaller(next - 1, records->scope->high_block));
    report_tally(report, &records->partition);
    report_tenths(report, &records->tenths);
    report_end_section(report, SECTION_PARTITION);
    records->partition = (struct tally){0};
    records->tenths = (struct tenths){0};
    records->partition_block = next;
}

/* A generic bound is compared over its own length, so it takes in all keys that start with it. */
static bool admit_key(struct records *records, const struct key *key)
{
    const struct scope *scope = records->scope;
    if (memcmp(key->bytes, scope->low_key.bytes, scope->low_key.length) < 0 ||
        memcmp(key->bytes, scope->high_key.bytes, scope->high_key.length) > 0)
        return false;
    if (records->met % scope->partition_size == 0) {
        if (records->met > 0)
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
    if (block < records->scope->low_block || block > records->scope->high_block)
        return false;
    while (block >= records->partition_block + records->scope->partition_size)
        end_partition(records);
    return true;
}

void records_enter(struct records *records, const struct key *key, uint64_t home)
{
    const enum analysis analysis = records->report.analysis;
    const bool is_in_range = analysis == ANALYSIS_KEYRANGE   ? admit_key(records, key)
                             : analysis == ANALYSIS_FROMAREA ? admit_home(records, home)
                                                             : analysis == ANALYSIS_WHOLE;
    records->is_taken = is_in_range && records->met++ % records->sample == 0;
}

void records_add(struct records *records, const struct berth *berth)
{
    if (!records->is_taken)
        return;
    const uint64_t size = tenth_size(store_set_header(records->report.store, berth->set));
    struct tenth *tenth = &records->tenths.of[berth->set][(berth->block - 1) / size];
    tenth->segments++;
    tenth->bytes += berth->size;
}

void records_leave(struct records *records, const struct extent *extent)
{
    if (records->is_taken) {
        tally_add(&records->partition, extent);
        tally_add(&records->range, extent);
    }
}

void records_finish(struct records *records)
{
    struct report *report = &records->report;
    const struct scope *scope = records->scope;
    if (report->analysis == ANALYSIS_KEYRANGE && records->met > 0)
        end_partition(records);
    while (report->analysis == ANALYSIS_FROMAREA && records->partition_block <= scope->high_block)
        end_partition(records);

    report_begin_section(report, SECTION_RANGE);
    if (report->analysis == ANALYSIS_KEYRANGE)
        report_keys(report, scope->low_key.length > 0 ? &scope->low_key : &records->first_key,
                    scope->high_key.length > 0 ? &scope->high_key : &records->last_key);
    else if (report->analysis == ANALYSIS_FROMAREA)
        report_blocks(report, SECTION_RANGE, scope->low_block, scope->high_block);
    report_tally(report, &records->range);
    if (report->analysis == ANALYSIS_WHOLE)
        report_tenths(report, &records->tenths);
    report_end_section(report, SECTION_RANGE);
    if (report->analysis != ANALYSIS_WHOLE && records->met == 0) {
        step_say(report->step, MSG_SURVEY_RANGE_EMPTY, "%s has no database record in this %s",
                 report->name, analysis_name(report->analysis));
        step_raise(report->step, RC_WARNING);
    }
}
