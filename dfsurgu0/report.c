#include "report.h"

#include "step/reports/segments.h"

#include <inttypes.h>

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

void report_begin_partitions(struct step *step)
{
    json_begin_array(&step->statistics, "partitions");
}

void report_partition(void *step, const struct dbd *dbd, const char *name,
                      const struct tally *tally)
{
    begin_partition_statistics(step, name);
    report_figures(step, dbd, "PARTITION", tally);
    end_partition_statistics(step);
}

void report_end_partitions(struct step *step)
{
    json_end(&step->statistics);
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
