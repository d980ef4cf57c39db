#include "report.h"

#include "step/output/json.h"
#include "step/output/listing.h"
#include "step/program.h"
#include "step/reports/segments.h"
#include "step/step.h"

#include <inttypes.h>

void report_begin_part(struct tally *tally, struct tally *earlier)
{
    *earlier = *tally;
    for (size_t code = 1; code <= MAX_SEGMENT_TYPES; code++)
        tally->types[code].most_twins = tally->types[code].most_descendants = 0;
}

void report_end_part(struct tally *tally, struct tally *earlier)
{
    earlier->total = tally->total - earlier->total;
    for (size_t code = 1; code <= MAX_SEGMENT_TYPES; code++) {
        struct type_tally *whole = &tally->types[code];
        const struct type_tally before = earlier->types[code];
        earlier->types[code] =
            (struct type_tally){.count = whole->count - before.count,
                                .bytes = whole->bytes - before.bytes,
                                .most_twins = whole->most_twins,
                                .descendants = whole->descendants - before.descendants,
                                .most_descendants = whole->most_descendants};
        whole->most_twins = larger(whole->most_twins, before.most_twins);
        whole->most_descendants = larger(whole->most_descendants, before.most_descendants);
    }
}

static void report_figures(struct step *step, const struct dbd *dbd, const char *scope,
                           const struct tally *tally)
{
    json_number(&step->statistics, "total_segments", tally->total);
    json_number(&step->statistics, "average_record_length", average_record_length(dbd, tally));
    report_segment_statistics(step, dbd, tally);
    listing_print(&step->listing,
                  "\nTOTAL SEGMENTS IN %s=%" PRIu64 "\nAVERAGE DATABASE RECORD LENGTH=%" PRIu64
                  " BYTES\n\n",
                  scope, tally->total, average_record_length(dbd, tally));
}

void report_partition(struct step *step, const struct dbd *dbd, const char *name,
                      const struct tally *tally)
{
    begin_partition_statistics(step, name);
    report_figures(step, dbd, "PARTITION", tally);
    end_partition_statistics(step);
}

void report_database(struct step *step, const struct dbd *dbd, const struct tally *tally)
{
    if (tally->total == 0) {
        step_say(step, MSG_NO_SEGMENTS, "%s holds no segments", dbd->name);
        step_raise(step, RC_WARNING);
    }
    step_say(step, MSG_DATABASE_DONE, "DATABASE %s HAS BEEN SUCCESSFULLY UNLOADED BY FUNCTION DU",
             dbd->name);
    json_text(&step->statistics, "database", dbd->name);
    listing_print(&step->listing, "\nDATABASE STATISTICS\n\n");
    report_figures(step, dbd, "DATABASE", tally);
}
