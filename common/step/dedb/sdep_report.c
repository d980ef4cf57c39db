#include "step/dedb/sdep_report.h"

#include "base/text.h"
#include "fastpath/store_clock.h"

#include <inttypes.h>

static void report_segment(struct step *step, const struct header *header, const char *label,
                           const char *key, const struct sdep *sdep)
{
    struct json *json = &step->statistics;
    char store_clock[24] = "";
    text_append(store_clock, sizeof store_clock, "X'%016" PRIX64 "'",
                stamp_to_store_clock(sdep->stamp));
    listing_print(&step->listing, "  %-5s  %s  %s  %s\n", label,
                  position_format(header, sdep->position).text, store_clock,
                  stamp_format(sdep->stamp).text);
    json_begin_object(json, key);
    json_text(json, "position", position_format(header, sdep->position).text);
    json_number(json, "cycle", sdep_cycle(header, sdep->position));
    json_number(json, "rba", sdep_rba(header, sdep->position));
    json_text(json, "store_clock", store_clock);
    json_text(json, "time", stamp_format(sdep->stamp).text);
    json_end(json);
}

void report_figure(struct step *step, const char *label, const char *key, uint64_t figure)
{
    listing_print(&step->listing, "  %-30s %16" PRIu64 "\n", label, figure);
    json_number(&step->statistics, key, figure);
}

/* A time may be coded in another zone or in hexadecimal, so the listing repeats it in UTC. */
static void report_times(struct step *step, const struct bounds *bounds)
{
    for (const struct bound *bound = bounds->sides; bound < bounds->sides + COUNT_OF(bounds->sides);
         bound++)
        if (bound->kind == BOUND_TIME)
            listing_print(&step->listing, "  %s IS %s UTC\n", bound->command.name,
                          stamp_format(bound->number).text);
}

void report_range(struct step *step, const struct sdep_task *task, const char *verb)
{
    char label[32] = "";
    listing_print(&step->listing, "\nREQUEST %" PRIu32 ": AREA %s OF DEDB %s\n",
                  task->request->number, task->request->area, task->area->dbd->name);
    json_begin_object(&step->statistics, NULL);
    json_number(&step->statistics, "request", task->request->number);
    json_text(&step->statistics, "area", task->request->area);
    report_times(step, task->request->options);
    if (range_count(&task->range) > 0) {
        listing_print(&step->listing, "  %-5s  %-19s  %-19s  %s\n", "", "CYCLE AND RBA",
                      "STORE CLOCK", "TIME (UTC)");
        report_segment(step, &task->before, "FIRST", "first", &task->range.first);
        report_segment(step, &task->before, "LAST", "last", &task->range.last);
    }
    text_append(label, sizeof label, "SEGMENTS %s", verb);
    text_to_upper(label);
    report_figure(step, label, verb, range_count(&task->range));
}

void report_sdep_part(struct step *step, const struct header *header)
{
    uint64_t hundredths = 10000 * sdep_used(header) / larger(sdep_capacity(header), 1);
    report_figure(step, "SEGMENTS IN THE SDEP PART", "live_segments",
                  header->area.next_serial - header->area.first_serial);
    report_figure(step, "SDEP CIS IN USE", "cis_used", sdep_used(header));
    report_figure(step, "SDEP CIS IN ALL", "cis", sdep_capacity(header));
    listing_print(&step->listing, "  %-30s %13" PRIu64 ".%02" PRIu64 "\n", "PERCENT FULL",
                  hundredths / 100, hundredths % 100);
    json_hundredths(&step->statistics, "percent_full", hundredths);
    json_end(&step->statistics);
}
