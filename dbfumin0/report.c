#include "report.h"

#include "base/text.h"
#include "store/dedb/sdep.h"

#include <inttypes.h>

struct area_section {
    const char *label;
    const char *key;
    uint64_t first;
    uint64_t end;
};

struct area_figure {
    const char *label;
    const char *key;
    uint64_t value;
};

static void report_figures(struct step *step, const struct header *header)
{
    const struct area_header *area = &header->area;
    const struct area_figure figures[] = {
        {"CI SIZE", "ci_size", header->block_size},
        {"CIS PER UOW", "cis_per_uow", area->unit_size},
        {"BASE CIS PER UOW", "base_cis_per_uow", area_base_size(area)},
        {"ROOT ADDRESSABLE UOWS", "root_addressable_uows", area_unit_count(area)},
        {"ROOT ANCHOR POINTS", "root_anchor_points", area_anchor_count(area)},
        {"DEPENDENT OVERFLOW CIS", "dependent_overflow_cis",
         (uint64_t)area_unit_count(area) * area->unit_overflow},
        {"CIS BEFORE THE SDEP PART", "cis_before_sdep", area_sequential_start(area)},
        {"BYTES BEFORE THE SDEP PART", "bytes_before_sdep",
         area_sequential_start(area) * header->block_size},
        {"TOTAL CIS", "cis", header->block_count},
        {"TOTAL BYTES", "bytes", area_size(header)},
    };
    for (size_t i = 0; i < COUNT_OF(figures); i++) {
        listing_print(&step->listing, "  %-28s %12" PRIu64 "\n", figures[i].label,
                      figures[i].value);
        json_number(&step->statistics, figures[i].key, figures[i].value);
    }
}

static void report_sections(struct step *step, const struct target *target)
{
    const struct header *header = &target->header;
    const struct area_header *area = &header->area;
    bool has_sdep = target->layout.sequential_code != 0;
    const struct area_section sections[] = {
        {"CONTROL", "control", 0, AREA_CONTROL_BLOCKS},
        {"ROOT ADDRESSABLE", "root_addressable", AREA_CONTROL_BLOCKS, area_overflow_start(area)},
        {"INDEPENDENT OVERFLOW", "independent_overflow", area_overflow_start(area),
         area_spare_start(area)},
        {"REORGANIZATION UOW", "reorganization_uow", area_spare_start(area),
         area_sequential_start(area)},
        {has_sdep ? "SEQUENTIAL DEPENDENT" : "UNUSED (NO SDEP TYPE)",
         has_sdep ? "sequential_dependent" : "unused", area_sequential_start(area),
         header->block_count},
    };
    listing_print(&step->listing, "\n  %-22s %9s %9s %11s %12s\n", "PART", "FIRST CI", "CIS",
                  "FIRST RBA", "BYTES");
    json_begin_object(&step->statistics, "parts");
    for (const struct area_section *section = sections; section < sections + COUNT_OF(sections);
         section++) {
        uint64_t count = section->end - section->first;
        if (count == 0)
            continue;
        listing_print(&step->listing,
                      "  %-22s %9" PRIu64 " %9" PRIu64 " X'%08" PRIX64 "' %12" PRIu64 "\n",
                      section->label, section->first, count, section->first * header->block_size,
                      count * header->block_size);
        json_begin_object(&step->statistics, section->key);
        json_number(&step->statistics, "first_ci", section->first);
        json_number(&step->statistics, "cis", count);
        json_end(&step->statistics);
    }
    json_end(&step->statistics);
}

static void report_files(struct step *step, const struct target *target)
{
    json_begin_array(&step->statistics, "data_sets");
    for (const struct area_copy *copy = target->copies.list;
         copy < target->copies.list + target->copies.count; copy++) {
        listing_print(&step->listing, "  DATA SET %s\n", copy->file->label);
        json_begin_object(&step->statistics, NULL);
        json_text(&step->statistics, "dd", copy->name);
        json_text(&step->statistics, "path", copy->file->path);
        json_end(&step->statistics);
    }
    json_end(&step->statistics);
}

static void report_notes(struct step *step, const struct target *target)
{
    const struct set_layout *set = &target->layout.sets[0];
    if (set->block_size != set->wanted_size && set->wanted_size != 0)
        step_say(step, MSG_STORAGE_NOTE,
                 "%s gets CIs of %" PRIu32 " bytes, not %" PRIu32
                 ", to hold its longest segment and its description",
                 set->dd, set->block_size, set->wanted_size);
    if (target->old_codepage[0] != '\0' &&
        !text_equal(target->old_codepage, target->header.codepage))
        step_say(step, MSG_AREA_NOTE,
                 "area %s had code page %s, and now has %s; --codepage chooses it", set->dd,
                 target->old_codepage, target->header.codepage);
    if (target->discards_data)
        step_say(step, MSG_AREA_NOTE, "the data that area %s held is %s", set->dd,
                 step_option(step, "force") != NULL ? "discarded, since --force is given"
                                                    : "replaced, since RECON had RECOV NEEDED on");
    if (target->is_registered)
        step_say(step, MSG_RECON_NOTE,
                 "RECON has area %s as formatted, with %zu data set%s available; it can be "
                 "recovered only after an image copy",
                 set->dd, target->copies.count, plural(target->copies.count));
}

static void report_area(struct step *step, const struct target *target)
{
    static const struct {
        const char *label;
        const char *key;
    } origins[] = {[SIZE_BY_DEFAULT] = {"THE DEFAULT", "default"},
                   [SIZE_BY_FILE] = {"THE EXISTING FILE", "file"},
                   [SIZE_BY_OPTION] = {"--size", "option"}};
    const struct area_header *area = &target->header.area;
    listing_print(&step->listing, "\nAREA %s  UOW=(%u,%u)  ROOT=(%u,%u)  SIZE FROM %s\n",
                  target_name(target), area->unit_size, area->unit_overflow, area->units,
                  area->overflow_units, origins[target->size_origin].label);
    json_begin_object(&step->statistics, NULL);
    json_text(&step->statistics, "area", target_name(target));
    json_text(&step->statistics, "size_from", origins[target->size_origin].key);
    json_boolean(&step->statistics, "registered", target->is_registered);
    report_files(step, target);
    report_figures(step, &target->header);
    report_sections(step, target);
    json_end(&step->statistics);
    listing_print(&step->listing, "\n");
    report_notes(step, target);
}

void report_areas(struct step *step, const struct target *targets, size_t count)
{
    const struct dbd *dbd = targets->layout.dbd;
    uint64_t anchors = 0;
    uint64_t bytes = 0;
    json_text(&step->statistics, "database", dbd->name);
    json_text(&step->statistics, "codepage", targets->header.codepage);
    json_begin_array(&step->statistics, "areas");
    for (const struct target *target = targets; target < targets + count; target++) {
        report_area(step, target);
        anchors += area_anchor_count(&target->header.area);
        bytes += area_size(&target->header) * target->copies.count;
    }
    json_end(&step->statistics);
    json_number(&step->statistics, "root_anchor_points", anchors);
    json_number(&step->statistics, "bytes_written", bytes);
    step_say(step, MSG_AREA_NOTE,
             "%s: %zu of %zu area%s formatted, with %" PRIu64
             " root anchor point%s, in code page %s; %" PRIu64 " bytes written",
             dbd->name, count, dbd->data_set_count, plural(dbd->data_set_count), anchors,
             plural(anchors), targets->header.codepage, bytes);
}
