#include "report.h"

#include <inttypes.h>

static void report_relationship(const struct resolution *resolution, size_t number)
{
    struct step *step = resolution->step;
    const struct control *control = &resolution->control;
    const struct planned_relationship *relationship = &control->relationships[number];
    const struct planned_end *parent = &relationship->ends[SIDE_PARENT];
    const struct planned_end *child = &relationship->ends[SIDE_CHILD];
    const struct resolution_counts *counts = resolver_counts(resolution->resolver, number);
    const char *match = (relationship->flags & MATCHES_BY_ADDRESS) != 0 ? "ADDRESS" : "KEY";
    if (control->wants_statistics)
        listing_print(&step->listing,
                      "  %-8s %-8s %-8s %-8s %-7s %11" PRIu64 " %11" PRIu64 " %11" PRIu64
                      " %11" PRIu64 "\n",
                      control->databases[parent->database].name, parent->segment,
                      control->databases[child->database].name, child->segment, match,
                      counts->parents, counts->childless, counts->children,
                      counts->updates[SIDE_PARENT] + counts->updates[SIDE_CHILD]);

    struct json *json = &step->statistics;
    json_begin_object(json, NULL);
    json_text(json, "parent_database", control->databases[parent->database].name);
    json_text(json, "parent", parent->segment);
    json_text(json, "child_database", control->databases[child->database].name);
    json_text(json, "child", child->segment);
    json_text(json, "matched_by", match);
    json_number(json, "parents", counts->parents);
    json_number(json, "childless_parents", counts->childless);
    json_number(json, "children", counts->children);
    json_end(json);
}

void report_resolution(const struct resolution *resolution)
{
    struct step *step = resolution->step;
    const struct control *control = &resolution->control;
    uint64_t childless = 0;
    if (control->wants_statistics)
        listing_print(&step->listing,
                      "\nPREFIX RESOLUTION STATISTICS\n\n  LOGICAL PARENT    LOGICAL CHILD     "
                      "MATCH       PARENTS   CHILDLESS    CHILDREN     UPDATES\n");
    json_begin_array(&step->statistics, "relationships");
    for (size_t number = 0; number < control->relationship_count; number++) {
        report_relationship(resolution, number);
        childless += resolver_counts(resolution->resolver, number)->childless;
    }
    json_end(&step->statistics);
    json_number(&step->statistics, "work_records", resolution->records);
    json_number(&step->statistics, "updates", resolution->update_count);
    json_number(&step->statistics, "index_entries", resolution->entry_count);
    listing_print(&step->listing, "\n");
    if (childless > 0) {
        step_say(step, MSG_CHILDLESS_PARENT,
                 "in all, %" PRIu64 " logical parent%s no logical child", childless,
                 childless == 1 ? " has" : "s have");
        step_raise(step, RC_WARNING);
    }
    step_say(step, MSG_RESOLUTION_NOTE,
             "%" PRIu64 " work records gave %" PRIu64 " prefix updates and %" PRIu64
             " index entries",
             resolution->records, resolution->update_count, resolution->entry_count);
}
