#include "rewrite.h"

#include "base/text.h"
#include "database/load/loader.h"
#include "database/walk.h"
#include "dataset/unload_reader.h"
#include "restructure.h"
#include "step/step.h"

/* Records that came in the order of another key, or of a randomizer, have to be sorted. */
static bool needs_sort(const struct database *old, const struct dbd *dbd)
{
    const struct dbd_field *before = old->dbd->by_code[1]->key;
    const struct dbd_field *after = dbd->by_code[1]->key;
    return !access_is_hashed(dbd->access) && after != NULL &&
           (!old->store.layout.is_indexed || before == NULL || before->offset != after->offset ||
            before->length > after->length);
}

struct loader *rewrite_open_loader(struct job *job, const struct database *old, uint64_t memory,
                                   struct error *err)
{
    const struct header *header = store_header(&old->store);
    const struct dbd *dbd =
        definition_require_dbd(&job->step->env, job->library, old->dbd->name, err);
    if (dbd == NULL)
        return NULL;
    /* Where RMNAME leaves the number of blocks open, it stays what it is. */
    const uint64_t blocks =
        header->anchored_blocks != 0 ? header->anchored_blocks : header->block_count;
    const struct load_request request = {.name = dbd->name,
                                         .source = {.supplier = SUPPLIER_DATABASE,
                                                    .original = old,
                                                    .size = blocks * header->block_size,
                                                    .is_unsorted = needs_sort(old, dbd)},
                                         .memory = memory};
    return loader_open(&job->step->env, job->library, &request, &job->publication, err);
}

/* The built-in randomizer must not silently take the place of an exit that STEPLIB lacks. */
static bool check_randomizer(struct database *old, const struct dbd *dbd, struct error *err)
{
    return old->store.layout.is_indexed ||
           !text_equal(old->dbd->randomizer.name, dbd->randomizer.name) ||
           database_open_randomizer(old, err);
}

bool rewrite_segments(struct job *job, struct database *old, struct loader *loader,
                      struct error *err)
{
    struct translation translation;
    struct walk walk = {0};
    struct segment segment = {0};
    const bool translates = job->source_count > 0;
    translation_plan(&translation, old->dbd, loader_dbd(loader));
    bool ok = check_randomizer(old, loader_dbd(loader), err) && walk_open(&walk, old, err);
    while (ok && (ok = walk_next(&walk, &segment, err)) && segment.type != NULL)
        ok = (!translates || translate(&translation, &segment, err)) &&
             loader_add(loader, &segment, (struct origin){0}, err);
    job->segments += walk.count;
    walk_close(&walk);
    return ok;
}

struct database *rewrite_open_loaded(struct job *job, const struct loader *loader, size_t area,
                                     struct error *err)
{
    const struct dbd *dbd = loader_dbd(loader);
    const struct file *const *files = (const struct file *const *)loader_part(loader, area)->files;
    return database_open_shadows(&job->step->env, job->library, dbd->name, dbd->data_sets[area].dd,
                                 files, err);
}

struct file *rewrite_create(struct job *job, const struct dd_value *value, struct error *err)
{
    claim_release(&job->step->dds, value->path);
    return claim_value(&job->step->dds, value, CLAIM_DATA_SET, err) != NULL
               ? dd_create_claimed(&job->step->dds, value, SHADOW_EXCLUSIVE, &job->publication, err)
               : NULL;
}

static bool copy_blocks(struct step *step, struct data_set *set, const struct file *file,
                        struct error *err)
{
    const struct block_format format = header_block_format(&set->header);
    struct output output;
    bool ok = output_open(
        &output,
        &(struct writer_plan){
            .file = file, .chunk_size = writer_chunk_size(step->env.memory, 4), .is_scratch = true},
        err);
    for (uint64_t number = 0; ok && number < set->header.block_count; number++) {
        const uint8_t *block = pager_read(set->pager, number, err);
        uint8_t *room = block != NULL ? output_reserve(&output, err) : NULL;
        ok = room != NULL;
        if (ok && is_area(&set->header) && number == AREA_ERROR_BLOCK)
            mirrors_clean_block(&format, room);
        else if (ok)
            memcpy(room, block, format.size);
        output_advance(&output, ok ? format.size : 0);
    }
    ok = ok && output_flush(&output, err);
    output_close(&output);
    return ok;
}

struct database *rewrite_copy(struct job *job, struct database *old, struct error *err)
{
    const struct file *files[MAX_DATA_SETS] = {0};
    const struct area_copy *copy = old->copies.list;
    while (old->copies.count > 0 && !copy->is_available)
        copy++;
    for (size_t set = 0; set < old->store.layout.set_count; set++) {
        files[set] = rewrite_create(
            job, old->copies.count > 0 ? copy->file : old->definition.files[set], err);
        if (files[set] == NULL ||
            !copy_blocks(job->step, store_data_set(&old->store, set), files[set], err))
            return NULL;
    }
    return database_open_shadows(&job->step->env, job->library, old->dbd->name,
                                 old->store.layout.sets[0].dd, files, err);
}
