#include "step/reports/initialization.h"

#include <inttypes.h>

static void add_entry(void *json, const struct initialization *entry)
{
    json_begin_object(json, NULL);
    json_text(json, "database", entry->master->name);
    json_text(json, "partition", entry->partition->name);
    json_number(json, "id", entry->partition->id);
    json_boolean(json, "initialized", entry->is_initialized);
    if (entry->old != NULL) {
        json_number(json, "old_segments", entry->old->segments);
        json_number(json, "old_bytes", entry->old->bytes);
        json_boolean(json, "was_readable", !entry->old->is_unreadable);
    }
    json_end(json);
}

bool initialize_partitions(struct step *step, struct initializer *initializer, struct error *err)
{
    struct json *json = &step->statistics;
    const bool is_dry_run = initializer->is_dry_run;
    initializer->is_patient = step_option(step, "wait") == NULL;
    initializer->observer = add_entry;
    initializer->observer_context = json;
    if (!initializer_check(initializer, err))
        return false;

    json_begin_array(json, "partitions");
    const bool ok = initializer_run(initializer, err);
    json_end(json);
    json_number(json, "partitions_initialized", is_dry_run ? 0 : initializer->initialized);
    json_number(json, "segments_discarded", is_dry_run ? 0 : initializer->discarded);

    const char *mood = is_dry_run ? " TO BE" : "";
    listing_print(&step->listing,
                  "\nPARTITIONS%s INITIALIZED=%" PRIu64 "\nSEGMENTS%s DISCARDED=%" PRIu64 "\n\n",
                  mood, initializer->initialized, mood, initializer->discarded);
    return ok;
}
