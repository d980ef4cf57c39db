#include "creation.h"

#include "base/text.h"
#include "dd/claim.h"
#include "fastpath/old_file.h"
#include "io/publish.h"
#include "store/block_stream.h"
#include "store/dedb/sdep.h"

#include <inttypes.h>
#include <string.h>

struct new_copy {
    const struct area_copy *copy;
    struct block_stream stream;
};

struct creation {
    struct step *step;
    struct database *area;
    struct data_set *source;
    const struct area_request *request;
    struct publication publication;
    struct new_copy targets[MAX_REGISTERED_COPIES];
    size_t count;
};

bool creation_check(const struct area_request *request, const struct dbd *dbd,
                    const struct area_copies *copies, struct error *err)
{
    const struct copy_names *named = request->options;
    if (named->count == 0)
        return fail_at(err, request->place, MSG_SYNTAX,
                       "the request for area %s names no data set to create" HINT
                       "add DDNAME name, with the ADDN that INIT.ADS gave it",
                       request->area);
    for (size_t i = 0; i < named->count; i++) {
        const struct area_copy *copy = copy_names_find(request, i, copies, err);
        if (copy == NULL)
            return false;
        if (copy->is_available)
            return fail_at(
                err, named->places[i], MSG_AREA_STATE,
                "data set %s of area %s is available in RECON, so it is a source" HINT
                "to make it again, first give CHANGE.ADS DBD(%s) AREA(%s) ADDN(%s) UNAVAIL",
                copy->name, request->area, dbd->name, request->area, copy->name);
    }
    return true;
}

static bool is_known_stale(const struct creation *creation, const struct area_copy *copy)
{
    struct recon_record record;
    struct recon_scan scan = recon_scan(&creation->step->dbrc.recon->catalog, RECON_AREA_COPY,
                                        creation->area->dbd->name, creation->request->area);
    while (recon_next(&scan, &record))
        if (text_equal(record.members, copy->name))
            return (record.flags & FLAG_MISSED) != 0;
    return false;
}

/*
 * Refuses to replace a file that may hold something of value. An unrecognized file of exactly the
 * area's size is taken for a copy that has lost its header, and may be replaced.
 */
static bool check_replaceable(const struct creation *creation, const struct area_copy *copy,
                              struct error *err)
{
    const struct header *header = &creation->source->header;
    struct old_file old;
    if (!old_file_examine(copy->file, &creation->area->store.layout.sets[0], &old, err) ||
        !old_file_check_other(&old, copy->file, err))
        return false;
    if (old.kind == OLD_FILE_UNKNOWN && old.size != area_size(header))
        return fail(err, MSG_AREA_IN_USE,
                    "%s is not empty, and does not look like a copy of area %s" HINT
                    "remove it, or name another file with CHANGE.ADS ADSN()",
                    copy->file->label, header->dd);
    if (old.kind == OLD_FILE_AREA && identity_equal(&old.header.load, &header->load) &&
        old.header.update_count > header->update_count && !is_known_stale(creation, copy))
        return fail(err, MSG_AREA_IN_USE,
                    "%s has updates that the source %s lacks" HINT
                    "if they are wanted, make it available with CHANGE.ADS AVAIL; else remove it",
                    copy->file->label, creation->source->file.label);
    return true;
}

static bool open_targets(struct creation *creation, struct error *err)
{
    const struct copy_names *named = creation->request->options;
    struct step *step = creation->step;
    while (creation->count < named->count) {
        struct new_copy *target = &creation->targets[creation->count];
        target->copy =
            copy_names_find(creation->request, creation->count++, &creation->area->copies, err);
        const struct file *file =
            target->copy != NULL ? dd_create_claimed(&step->dds, target->copy->file,
                                                     SHADOW_EXCLUSIVE, &creation->publication, err)
                                 : NULL;
        if (file == NULL || !check_replaceable(creation, target->copy, err) ||
            !block_stream_open(&target->stream, file,
                               header_block_format(&creation->source->header), 0,
                               smaller(MIB, step->env.memory / 16 / named->count), err))
            return false;
    }
    return true;
}

/* The CI that lists a copy's bad CIs is not copied. A new copy starts with an empty list. */
static bool copy_block(struct creation *creation, uint64_t number, struct error *err)
{
    const struct header *header = &creation->source->header;
    const struct block_format format = header_block_format(header);
    const uint8_t *good = NULL;
    if (number != AREA_ERROR_BLOCK) {
        good = pager_read(creation->source->pager, number, err);
        if (good == NULL && err->id == MSG_INTERRUPTED)
            return false;
        if (good == NULL)
            return fail(err, MSG_BLOCK_LOST,
                        "no available copy of area %s has a good CI %" PRIu64
                        ", at RBA X'%08" PRIX64 "', so no copy is made",
                        header->dd, number, number * format.size);
    }
    for (size_t i = 0; i < creation->count; i++) {
        uint8_t *block = block_stream_append(&creation->targets[i].stream, err);
        if (block == NULL)
            return false;
        if (good != NULL)
            memcpy(block, good, format.size);
        else
            mirrors_clean_block(&format, block);
    }
    return true;
}

static bool copy_blocks(struct creation *creation, struct error *err)
{
    uint64_t count = creation->source->header.block_count;
    for (uint64_t number = 0; number < count; number++) {
        if (!copy_block(creation, number, err))
            return false;
        if (number % PROGRESS_INTERVAL == 0)
            listing_progress(&creation->step->listing, "copying", number, count);
    }
    for (size_t i = 0; i < creation->count; i++)
        if (!block_stream_finish(&creation->targets[i].stream, err))
            return false;
    return publication_sync(&creation->publication, err);
}

/* The copies are looked up again, since a reader's lock does not keep RECON from changing. */
static bool mark_available(struct recon *recon, void *context, struct error *err)
{
    const struct creation *creation = context;
    const struct area_request *request = creation->request;
    const char *database = creation->area->dbd->name;
    struct area_copies copies;
    unsigned made = 0;
    if (!dbrc_authorize(&creation->step->dbrc, database, request->area, USE_READ, err) ||
        !dbrc_list_copies(&creation->step->dbrc, database, request->area, &copies, err))
        return false;
    for (size_t i = 0; i < creation->count; i++) {
        const struct area_copy *copy = copy_names_find(request, i, &copies, err);
        if (copy == NULL)
            return false;
        if (!text_equal(copy->file->path, creation->targets[i].copy->file->path))
            return fail(err, MSG_AREA_STATE,
                        "another job has just given %s another file in RECON" HINT
                        "run the step again",
                        copy->name);
        made |= 1U << (copy - copies.list);
    }
    return recon_mark_copies(recon, database, request->area, made, 0, err);
}

static void report(const struct creation *creation)
{
    struct step *step = creation->step;
    const struct header *header = &creation->source->header;
    const struct mirrors *mirrors = creation->source->mirrors;
    char sources[MAX_AREA_COPIES * (NAME_SIZE + 1) + 1] = "";
    json_begin_object(&step->statistics, NULL);
    json_text(&step->statistics, "area", header->dd);
    json_number(&step->statistics, "cis", header->block_count);
    json_number(&step->statistics, "ci_size", header->block_size);
    json_begin_array(&step->statistics, "sources");
    for (size_t i = 0; i < mirrors->count; i++) {
        const char *name = creation->area->copies.list[mirrors->list[i].number].name;
        text_append(sources, sizeof sources, "%s%s", i > 0 ? ", " : "", name);
        json_text(&step->statistics, NULL, name);
    }
    json_end(&step->statistics);
    json_begin_array(&step->statistics, "created");
    for (size_t i = 0; i < creation->count; i++) {
        const struct area_copy *copy = creation->targets[i].copy;
        json_text(&step->statistics, NULL, copy->name);
        step_say(step, MSG_AREA_NOTE,
                 "%s is now an available copy of area %s: %" PRIu64 " CIs of %" PRIu32
                 " bytes, from %s",
                 copy->file->label, header->dd, header->block_count, header->block_size, sources);
    }
    json_end(&step->statistics);
    json_end(&step->statistics);
}

bool creation_run(struct step *step, struct database *area, const struct area_request *request,
                  struct error *err)
{
    struct creation creation = {
        .step = step, .area = area, .source = store_data_set(&area->store, 0), .request = request};
    bool ok =
        open_targets(&creation, err) && copy_blocks(&creation, err) &&
        recon_update(area->env->dbrc->recon, &creation.publication, mark_available, &creation, err);
    if (ok)
        report(&creation);
    for (size_t i = 0; i < creation.count; i++)
        block_stream_close(&creation.targets[i].stream);
    publication_close(&creation.publication);
    return ok;
}
