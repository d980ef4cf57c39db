#include "result.h"
#include "step/reports/segments.h"

#include <inttypes.h>

void result_describe_index(struct operation_result *result, const struct dbd *dbd)
{
    uint64_t count = result->headers[0].tree.entry_count;
    uint64_t length = dbd->segments[0]->max_length;
    result->dbd = dbd;
    result->count = 1;
    result->files[0] = &result->scratch;
    result->tally.total = count;
    result->tally.types[1] =
        (struct type_tally){.count = count, .bytes = count * length, .most_twins = count > 0};
    if (count > 0)
        result->lone_roots = (struct spread){count, length, length, count * length};
}

static void print_spread(struct step *step, const char *title, const struct spread *spread)
{
    uint64_t hundredths = spread->count > 0 ? spread->total * 100 / spread->count : 0;
    listing_print(&step->listing,
                  "  %-38s NO.=%" PRIu64 "  LONGEST=%" PRIu64 "  SHORTEST=%" PRIu64 "  AVG=%" PRIu64
                  ".%02" PRIu64 "\n",
                  title, spread->count, spread->most, spread->least, hundredths / 100,
                  hundredths % 100);
}

void report_result(struct step *step, const struct operation *operation,
                   const struct operation_result *result)
{
    struct listing *listing = &step->listing;
    const struct tally *tally = &result->tally;
    uint64_t roots = tally->types[1].count;
    step_say(step, MSG_DATABASE_DONE, "DATABASE %s HAS BEEN SUCCESSFULLY UNLOADED BY FUNCTION %s",
             operation->database, operation->action == ACTION_UNLOAD ? "SU" : "RU");
    json_begin_object(&step->statistics, NULL);
    json_text(&step->statistics, "database", operation->database);
    json_number(&step->statistics, "total_segments", tally->total);
    if (operation->wants_statistics) {
        listing_print(listing,
                      "\nDATA SET GROUP STATISTICS\n\n  DATA BASE - %s  PRIMARY DD - %s  OVERFLOW "
                      "DD - %s\n\n",
                      operation->database, result->headers[0].dd,
                      result->count > 1 ? result->headers[1].dd : "NONE");
        listing_print(listing, "  %-38s IN=%" PRIu64 "  OUT=%" PRIu64 "\n", "PRIMARY ROOTS", roots,
                      roots);
        listing_print(listing, "  %-38s IN=%" PRIu64 "  OUT=%" PRIu64 "\n", "OVERFLOW DEPENDENTS",
                      result->chains.total, result->chains.total);
        print_spread(step, "DEPENDENT OVERFLOW CHAINS (#)", &result->chains);
        print_spread(step, "ROOTS WITHOUT OVERFLOW CHAINS (BYTES)", &result->lone_roots);
        listing_print(listing, "\n");
        report_segment_statistics(step, result->dbd, tally);
        listing_print(listing,
                      "\nTOTAL SEGMENTS IN DATA SET GROUP=%" PRIu64
                      "\nAVG DATA SET GROUP RECORD LENGTH=%" PRIu64 " BYTES\n\n",
                      tally->total, average_record_length(result->dbd, tally));
    }
    json_end(&step->statistics);
}
