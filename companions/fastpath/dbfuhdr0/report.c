#include "report.h"

#include "store/dedb/area.h"
#include "store/dedb/overflow.h"

#include <inttypes.h>

static uint64_t overflow_group_count(const struct area_header *area)
{
    return (area_spare_start(area) - area_overflow_start(area) + OVERFLOW_GROUP) /
           (OVERFLOW_GROUP + 1);
}

static uint64_t overflow_data_count(const struct area_header *area)
{
    return area_spare_start(area) - area_overflow_start(area) - overflow_group_count(area);
}

static void print_geometry(struct listing *listing, const struct header *header)
{
    const struct area_header *area = &header->area;
    listing_print(listing,
                  "\nAREA %s HAS %" PRIu32 " UOWS OF %u CI'S (%" PRIu32
                  " AP, %u DOVF); CI SIZE %" PRIu32 "\n",
                  header->dd, area_unit_count(area), area->unit_size, area_base_size(area),
                  area->unit_overflow, header->block_size);
    listing_print(listing, "IOVF HAS %" PRIu64 " OVERFLOW UNIT(S) AND %" PRIu64 " DATA CI'S\n",
                  overflow_group_count(area), overflow_data_count(area));
}

static void print_range(struct listing *listing, const char *label, uint32_t count, uint32_t lowest,
                        uint32_t highest)
{
    listing_print(listing, "  %-32s %8" PRIu32, label, count);
    if (count > 0)
        listing_print(listing, "  LOW UOW: %" PRIu32 "  HIGH UOW: %" PRIu32, lowest, highest);
    listing_print(listing, "\n");
}

static void report_failures(struct step *step, const struct unit_run *run)
{
    listing_print(&step->listing, "  %-32s %8" PRIu32, "# OF UOWS FAILED:", run->failure_count);
    json_begin_array(&step->statistics, "failed_uows");
    for (size_t i = 0; i < smaller(run->failure_count, MOST_FAILURES_LISTED); i++) {
        listing_print(&step->listing, "%s %5" PRIu32, i % 12 == 0 ? "\n   " : "", run->failures[i]);
        json_number(&step->statistics, NULL, run->failures[i]);
    }
    json_end(&step->statistics);
    listing_print(&step->listing, "\n");
}

/* The count of free CIs is left out if a space map cannot be read. */
static void report_overflow(struct step *step, struct data_set *set,
                            const struct unit_totals *totals)
{
    struct listing *listing = &step->listing;
    struct error unused;
    uint64_t free_count = 0;
    listing_print(listing, "  %-32s %8" PRIu64 " - %" PRIu64 " (REUSED) = %" PRIu64 "\n",
                  "# OF IOVF CI'S FREED BY REORG:", totals->freed, totals->reused,
                  totals->freed - totals->reused);
    listing_print(listing, "  %-32s %8" PRIu64 " (NEW) + %" PRIu64 " (REUSED) = %" PRIu64 "\n",
                  "# OF IOVF CI'S ALLOCATED:", totals->allocated - totals->reused, totals->reused,
                  totals->allocated);
    if (overflow_count(set, NO_UNIT, &free_count, &unused)) {
        listing_print(listing, "  %-32s %8" PRIu64 "  PERCENT FREE: %" PRIu64 "\n",
                      "# OF FREE IOVF CI'S AFTER REORG:", free_count,
                      100 * free_count / larger(overflow_data_count(&set->header.area), 1));
        json_number(&step->statistics, "iovf_free", free_count);
    }
    if (totals->peak_allocated > 0)
        listing_print(listing, "  %-32s %8" PRIu64 "  IN UOW: %" PRIu32 "\n",
                      "MOST IOVF CI'S IN ONE UOW:", totals->peak_allocated, totals->peak_unit);
}

void report_reorganization(struct step *step, const struct unit_run *run)
{
    struct data_set *set = store_data_set(&run->area->store, 0);
    const struct unit_totals *totals = &run->totals;
    const struct {
        const char *key;
        uint64_t value;
    } figures[] = {{"start_uow", run->first},
                   {"stop_uow", run->last},
                   {"reorganized", totals->reorganized},
                   {"skipped", totals->skipped},
                   {"failed", run->failure_count},
                   {"segments", totals->segments},
                   {"iovf_freed", totals->freed},
                   {"iovf_allocated", totals->allocated},
                   {"iovf_reused", totals->reused},
                   {"iovf_data_cis", overflow_data_count(&set->header.area)}};
    json_begin_object(&step->statistics, NULL);
    json_text(&step->statistics, "area", set->header.dd);
    for (size_t i = 0; i < COUNT_OF(figures); i++)
        json_number(&step->statistics, figures[i].key, figures[i].value);
    print_geometry(&step->listing, &set->header);
    listing_print(&step->listing, "\nSTATS FOR REORG OF AREA %s\n", set->header.dd);
    print_range(&step->listing, "# OF UOWS REQUESTED TO REORG:", run->last - run->first + 1,
                run->first, run->last);
    print_range(&step->listing, "# OF UOWS ACTUALLY REORG'D:", totals->reorganized, totals->lowest,
                totals->highest);
    listing_print(&step->listing, "  %-32s %8" PRIu32 "\n", "# OF UOWS SKIPPED:", totals->skipped);
    report_failures(step, run);
    listing_print(&step->listing, "  %-32s %8" PRIu64 "\n",
                  "# OF SEGMENTS PLACED:", totals->segments);
    report_overflow(step, set, totals);
    listing_print(&step->listing, "\n");
    json_end(&step->statistics);
}
