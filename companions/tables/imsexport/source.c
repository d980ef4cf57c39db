#include "source.h"

#include "dd/claim.h"
#include "step/output/listing.h"
#include "step/step.h"

#include <inttypes.h>

bool source_open(struct segment_source *source, struct step *step, struct error *err)
{
    const struct dd *unload = NULL;
    struct library *library = library_open(&step->dds, &step->sink, err);
    *source = (struct segment_source){.step = step};
    if (library == NULL || !dd_find(&step->dds, "DFSUINPT", &unload, err))
        return false;
    if (unload == NULL) {
        if (!parts_read(&step->env, library, step->name, &source->parts, err))
            return false;
        source->dbd = source->parts.dbd;
        parts_note_disabled(&source->parts);
        return parts_walk_open(&source->walk, &source->parts, err);
    }
    source->dbd = library_require_dbd(library, step->name, err);
    if (source->dbd != NULL && dd_open_input(&step->dds, unload, &source->input, err))
        source->reader = unload_reader_open(&step->sink, &source->input, source->dbd,
                                            step_option(step, "no-trailer") != NULL, err);
    return source->reader != NULL;
}

const char *source_codepage(const struct segment_source *source)
{
    return source->reader == NULL ? source->walk.database->store.codepage.name : NULL;
}

/* A reload may resize segments on purpose, but an export would misread them or lose their ends. */
static bool check_sizes(const struct segment_source *source, const struct dbd_segment *type,
                        struct error *err)
{
    const struct unload_counts *counts = &unload_counts(source->reader)[type->code];
    if (counts->cut + counts->padded == 0)
        return true;
    error_set(err, MSG_SEGMENT_LENGTH,
              "this %s is %s than the %" PRIu32 " bytes that it has in DBD %s" HINT
              "use the DBD that the unload was made with",
              type->name, counts->cut > 0 ? "longer" : "shorter", type->max_length,
              source->dbd->name);
    source_locate(source, err);
    return false;
}

bool source_next(struct segment_source *source, struct segment *segment, struct error *err)
{
    if (source->reader == NULL)
        return parts_walk_next(&source->walk, segment, err);
    if (++source->count % PROGRESS_INTERVAL == 0)
        listing_progress(&source->step->listing, "reading the unload", source->input.position,
                         source->input.total_size);
    return unload_read(source->reader, segment, err) &&
           (segment->type == NULL || check_sizes(source, segment->type, err));
}

void source_locate(const struct segment_source *source, struct error *err)
{
    if (source->reader != NULL)
        unload_locate(source->reader, unload_origin(source->reader), err);
}

void source_close(struct segment_source *source)
{
    parts_walk_close(&source->walk);
    unload_reader_close(source->reader);
    input_close(&source->input);
}
