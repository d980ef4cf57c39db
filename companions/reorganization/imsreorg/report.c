#include "report.h"

#include "base/text.h"

#include <inttypes.h>

static const char *const ACTIONS[] = {
    [REWRITE_REORGANIZED] = "reorganized",
    [REWRITE_REBUILT] = "rebuilt",
    [REWRITE_UPDATED] = "updated",
};

void report_new_files(struct step *step, const struct rewrite *rewrite)
{
    json_begin_array(&step->statistics, "data_sets");
    listing_print(&step->listing, "\n%-8s %-8s %-12s %15s  %s\n", "DATABASE", "DD", "WAS", "BYTES",
                  rewrite->copy_directory != NULL ? "IMAGE COPY" : "");
    for (const struct new_file *file = rewrite->files; file != NULL; file = file->next) {
        const struct header *header = &file->header;
        listing_print(&step->listing, "%-8s %-8s %-12s %15" PRIu64 "  %s\n", header->database,
                      header->dd, ACTIONS[file->action], header->block_count * header->block_size,
                      file->copy_path != NULL ? file->copy_path : "");
        json_begin_object(&step->statistics, NULL);
        json_text(&step->statistics, "database", header->database);
        json_text(&step->statistics, "dd", header->dd);
        json_text(&step->statistics, "action", ACTIONS[file->action]);
        json_number(&step->statistics, "bytes", header->block_count * header->block_size);
        if (file->copy_path != NULL)
            json_text(&step->statistics, "copy", file->copy_path);
        json_end(&step->statistics);
    }
    json_end(&step->statistics);
    listing_print(&step->listing, "\n");
    if (rewrite->is_recorded)
        step_say(step, MSG_RECON_NOTE, "RECON has recorded the reorganization%s",
                 rewrite->copy_directory != NULL ? " and the image copies"
                                                 : "; take an image copy of each data set above");
}

void report_outcome(struct step *step, const struct rewrite *rewrite, bool is_reorganized)
{
    const char *name = rewrite->parts.dbd->name;
    json_text(&step->statistics, "database", name);
    json_boolean(&step->statistics, "reorganized", is_reorganized);
    json_number(&step->statistics, "segments", rewrite->segments);
    if (!is_reorganized) {
        step_say(step, MSG_REORGANIZATION_NOTE, "%s is left as it is", name);
        return;
    }
    for (size_t i = 0; i < rewrite->new_dbd_count; i++) {
        const struct new_dbd *source = &rewrite->new_dbds[i];
        step_say(step, MSG_REORGANIZATION_NOTE, "IMS now has %s from %s%s", source->dbd->name,
                 source->file.path,
                 source->old != NULL ? ", and keeps the old source in its folder 'replaced'" : "");
    }
    step_say(step, MSG_REORGANIZATION_NOTE,
             "%s has been reorganized and checked: %" PRIu64 " segment%s", name, rewrite->segments,
             plural(rewrite->segments));
}
