#include "part.h"

#include "crowding.h"
#include "free_space.h"
#include "records.h"

#include <string.h>

struct pass {
    struct database *database;
    struct findings *findings;
    struct records records;
    struct crowding crowding;
    struct footprint footprint; /* of the current record */
    uint64_t observed;
};

static void rank_record(struct pass *pass)
{
    const struct footprint *footprint = &pass->footprint;
    struct long_record *longest = pass->findings->longest;
    size_t rank = LONGEST_RECORDS;
    while (rank > 0 && longest[rank - 1].bytes < footprint->bytes)
        rank--;
    if (rank == LONGEST_RECORDS)
        return;
    memmove(longest + rank + 1, longest + rank, (LONGEST_RECORDS - rank - 1) * sizeof *longest);
    longest[rank] =
        (struct long_record){codepage_format_key(&pass->database->store.codepage,
                                                 footprint->key.bytes, footprint->key.length),
                             footprint->segments, footprint->bytes, footprint->block_count};
}

static void leave_record(struct pass *pass)
{
    if (pass->observed == 0)
        return;
    record_tally_add(&pass->findings->records, &pass->footprint);
    records_leave(&pass->records, &pass->footprint);
    crowding_end_record(&pass->crowding);
    rank_record(pass);
}

static bool observe(void *context, const struct segment *segment,
                    const struct segment_location *location, struct error *err)
{
    struct pass *pass = context;
    (void)err;
    if (segment->type->parent == NULL) {
        leave_record(pass);
        footprint_start(&pass->footprint, segment);
        records_enter(&pass->records, &pass->footprint.key, location->home);
    }
    footprint_add(&pass->footprint, location);
    records_add(&pass->records, location);
    crowding_add(&pass->crowding, location);
    pass->findings->counts[segment->type->code]++;
    if (++pass->observed % PROGRESS_INTERVAL == 0)
        sink_progress(pass->database->env->sink, "surveying", pass->observed,
                      database_segment_count(pass->database));
    return true;
}

static void sum_up(const struct pass *pass, struct part_findings *part)
{
    const struct store *store = &pass->database->store;
    /* The survey counts SDEPs and the entries of a PSINDEX, but shows neither to the observer. */
    pass->findings->counts[larger(store->layout.sequential_code, 1)] +=
        part->survey.segments - pass->observed;
    for (size_t set = 0; set < store->layout.set_count; set++)
        pass->findings->file_bytes +=
            store_set_header(store, set)->block_count * store_set_header(store, set)->block_size;
    part->home_blocks = store_header(store)->anchored_blocks;
    part->home_blocks_wanted = crowding_blocks_wanted(&pass->crowding);
    part->overflow_floor = crowding_floor(&pass->crowding);
}

static bool read_records(struct pass *pass, struct part_findings *part, struct error *err)
{
    const bool is_reported = pass->records.report.analysis != ANALYSIS_TOAREA &&
                             !pass->database->store.layout.is_secondary_index;
    crowding_start(&pass->crowding, &pass->database->store);
    if (is_reported)
        records_begin(&pass->records);
    part->survey = (struct survey){.observer = observe, .context = pass};
    const bool ok = survey_database(pass->database, &part->survey, err);
    part->survey.context = NULL;
    if (ok) {
        leave_record(pass);
        sum_up(pass, part);
    }
    if (ok && is_reported)
        records_finish(&pass->records);
    report_close(&pass->records.report);
    return ok;
}

bool part_survey(struct step *step, struct database *database, const struct request *request,
                 struct findings *findings, struct part_findings *part, struct error *err)
{
    struct range_limits limits[COUNT_OF(request->ranges)] = {0};
    struct pass pass = {.database = database,
                        .findings = findings,
                        .records = {.report = {.step = step,
                                               .store = &database->store,
                                               .name = part->name,
                                               .analysis = request->analysis},
                                    .limits = limits,
                                    .sample = request->sample}};
    if (!limits_resolve(request, database, limits, err))
        return false;
    json_begin_object(&step->statistics, NULL);
    json_begin_array(&step->statistics, "reports");
    for (size_t i = 0; request->analysis == ANALYSIS_TOAREA && i < request->range_count; i++)
        if (!free_space_report(step, database, &limits[i], request->sample, err))
            return false;
    if (!read_records(&pass, part, err))
        return false;
    json_end(&step->statistics);
    part->is_needed = verdict_report(step, part->name, &part->survey, &findings->thresholds);
    json_end(&step->statistics);
    return true;
}
