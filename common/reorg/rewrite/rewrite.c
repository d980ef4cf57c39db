#include "reorg/rewrite/rewrite.h"

#include "base/text.h"
#include "database/walk.h"
#include "reorg/rewrite/translation.h"

bool rewrite_open(struct rewrite *rewrite, struct environment *env, struct library *library,
                  const char *name, struct error *err)
{
    rewrite->env = env;
    rewrite->old_library = rewrite->library = library;
    return parts_read(env, library, name, &rewrite->parts, err);
}

void rewrite_close(struct rewrite *rewrite)
{
    for (size_t i = 0; i < rewrite->new_dbd_count; i++)
        buffer_free(&rewrite->new_dbds[i].text);
    for (struct new_file *file = rewrite->files; file != NULL; file = file->next)
        buffer_free(&file->copy.retired);
    publication_close(&rewrite->publication);
}

/* Records that came in the order of another key, or of a randomizer, have to be sorted. */
static bool needs_sort(const struct database *old, const struct dbd *dbd)
{
    const struct dbd_field *before = old->dbd->by_code[1]->key;
    const struct dbd_field *after = dbd->by_code[1]->key;
    return !access_is_hashed(dbd->access) && after != NULL &&
           (!old->store.layout.is_indexed || before == NULL || before->offset != after->offset ||
            before->length > after->length);
}

struct loader *rewrite_open_loader(struct rewrite *rewrite, const struct database *old,
                                   uint64_t memory, struct error *err)
{
    const struct header *header = store_header(&old->store);
    const struct dbd *dbd =
        definition_require_dbd(rewrite->env, rewrite->library, old->dbd->name, err);
    if (dbd == NULL)
        return NULL;
    /* If RMNAME gives no number of blocks, the root addressable area keeps its size. */
    const uint64_t blocks =
        header->anchored_blocks != 0 ? header->anchored_blocks : header->block_count;
    const struct load_request request = {.name = dbd->name,
                                         .source = {.supplier = SUPPLIER_DATABASE,
                                                    .original = old,
                                                    .size = blocks * header->block_size,
                                                    .is_unsorted = needs_sort(old, dbd)},
                                         .memory = memory};
    return loader_open(rewrite->env, rewrite->library, &request, &rewrite->publication, err);
}

/* The built-in randomizer must not silently take the place of an exit that STEPLIB lacks. */
static bool check_randomizer(struct database *old, const struct dbd *dbd, struct error *err)
{
    return old->store.layout.is_indexed ||
           !text_equal(old->dbd->randomizer.name, dbd->randomizer.name) ||
           database_open_randomizer(old, err);
}

bool rewrite_segments(struct rewrite *rewrite, struct database *old, struct loader *loader,
                      struct error *err)
{
    struct translation translation;
    struct walk walk = {0};
    struct segment segment = {0};
    const bool translates = rewrite->new_dbd_count > 0;
    translation_plan(&translation, old->dbd, loader_dbd(loader));
    bool ok = check_randomizer(old, loader_dbd(loader), err) && walk_open(&walk, old, err);
    while (ok && (ok = walk_next(&walk, &segment, err)) && segment.type != NULL)
        ok = (!translates || translation_apply(&translation, &segment, err)) &&
             loader_add(loader, &segment, (struct origin){0}, err);
    rewrite->segments += walk.count;
    walk_close(&walk);
    return ok;
}

struct database *rewrite_open_loaded(struct rewrite *rewrite, const struct loader *loader,
                                     size_t area, struct error *err)
{
    const struct dbd *dbd = loader_dbd(loader);
    const struct file *const *files = (const struct file *const *)loader_part(loader, area)->files;
    return database_open_shadows(rewrite->env, rewrite->library, dbd->name, dbd->data_sets[area].dd,
                                 files, err);
}

struct file *rewrite_create(struct rewrite *rewrite, const struct dd_value *value,
                            struct error *err)
{
    claim_release(rewrite->env->dds, value->path);
    return claim_value(rewrite->env->dds, value, CLAIM_DATA_SET, err) != NULL
               ? dd_create_claimed(rewrite->env->dds, value, SHADOW_EXCLUSIVE,
                                   &rewrite->publication, err)
               : NULL;
}

/* An area's list of unreadable CIs is about the old file, so the copy gets an empty list. */
static bool copy_blocks(struct environment *env, struct data_set *set, const struct file *file,
                        struct error *err)
{
    const struct block_format format = header_block_format(&set->header);
    struct output output;
    bool ok = output_open(&output,
                          &(struct writer_plan){.file = file,
                                                .chunk_size = writer_chunk_size(env->memory, 4),
                                                .is_scratch = true},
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

struct database *rewrite_copy(struct rewrite *rewrite, struct database *old, struct error *err)
{
    const struct file *files[MAX_DATA_SETS] = {0};
    const struct area_copy *copy = old->copies.list;
    while (old->copies.count > 0 && !copy->is_available)
        copy++;
    for (size_t set = 0; set < old->store.layout.set_count; set++) {
        files[set] = rewrite_create(
            rewrite, old->copies.count > 0 ? copy->file : old->definition.files[set], err);
        if (files[set] == NULL ||
            !copy_blocks(rewrite->env, store_data_set(&old->store, set), files[set], err))
            return NULL;
    }
    return database_open_shadows(rewrite->env, rewrite->library, old->dbd->name,
                                 old->store.layout.sets[0].dd, files, err);
}
