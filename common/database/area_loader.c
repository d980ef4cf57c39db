#include "database/area_loader.h"

#include "base/text.h"
#include "database/division.h"
#include "database/formatter.h"
#include "database/mirroring.h"
#include "database/root_sort.h"
#include "database/sequence.h"
#include "dd/work_files.h"
#include "recon/history.h"
#include "store/dedb/placer.h"
#include "store/dedb/sdep.h"
#include "store/hd/chain.h"
#include "store/mirrors.h"
#include "store/transaction.h"

#include <stdlib.h>
#include <string.h>

/* SDEPs are sorted by area and stamp. Then come a byte that is 1 for an orphan, the root's key and
 * the data. */
enum { SDEP_AREA = 0, SDEP_STAMP = 2, SDEP_KEY_SIZE = SDEP_STAMP + STAMP_SIZE };

struct new_area {
    struct file *files[MAX_AREA_COPIES];
    size_t file_count;
    unsigned copies;          /* a bit for each of RECON's that is written */
    uint64_t sequential_size; /* of the old area, or the default */
    uint64_t sdep_bytes;
    struct header header;
    struct succession succession;
};

struct area_loader {
    struct environment *env;
    const struct dbd *dbd;
    uint64_t size;
    struct new_area *areas;
    struct publication *publication; /* NULL for a load from a walk, which can lose nothing */
    struct supply supply;
    struct definition definition; /* of the area in hand, as is the store */
    struct store store;
    struct trail input;
    uint64_t anchor; /* of the latest root */
    uint64_t made_stamp;
    struct root_sort *roots;
    struct placed_segment next;
    struct sort *sdeps;
    struct sort_record next_sdep;
};

static bool turn_to(struct area_loader *loader, size_t area, struct error *err)
{
    buffer_free(&loader->definition.structure);
    return definition_plan_area(loader->dbd, area, &loader->definition, &loader->store.layout, err);
}

static uint64_t old_sequential_size(const struct layout *layout, const char *path)
{
    struct header old;
    if (layout->sequential_code == 0)
        return 0;
    bool has_ring = header_peek(path, &old) && is_area(&old) && area_is_plausible(&old) &&
                    sdep_capacity(&old) > 0;
    return has_ring ? round_up(sdep_capacity(&old) * old.block_size, layout->sets[0].block_size)
                    : DEFAULT_SEQUENTIAL_SIZE;
}

static bool open_area(struct area_loader *loader, struct new_area *area,
                      struct publication *publication, struct error *err)
{
    const struct layout *layout = &loader->store.layout;
    struct area_copies copies;
    if (!mirroring_find(loader->env, layout, CLAIM_DATA_SET, &copies, err))
        return false;
    for (size_t i = 0; i < copies.count; i++) {
        const struct dd_value *value = copies.list[i].file;
        if (!copies.list[i].is_available)
            continue;
        struct file *file =
            dd_create_claimed(loader->env->dds, value, SHADOW_EXCLUSIVE, publication, err);
        if (file == NULL ||
            !definition_check_replaceable(loader->env, value, &layout->sets[0], err))
            return false;
        if (area->file_count == 0)
            area->sequential_size = old_sequential_size(layout, value->path);
        area->files[area->file_count++] = file;
        area->copies |= 1U << i;
    }
    return definition_authorize(loader->env, layout, USE_REORGANIZATION, err) &&
           (area->file_count > 0 ||
            fail(err, MSG_NO_AREA_COPY, "area %s has no copy that is available in RECON",
                 layout->sets[0].dd)) &&
           area_plan_header(loader->env, &loader->definition, layout, loader->size, &area->header,
                            err);
}

static bool start(struct area_loader *loader, struct publication *publication, struct error *err)
{
    struct environment *env = loader->env;
    const struct dbd *dbd = loader->dbd;
    loader->store.randomizer.dbd = dbd;
    loader->made_stamp = clock_now() << STAMP_SHIFT;
    loader->areas = arena_allocate(env->arena, dbd->data_set_count * sizeof *loader->areas, err);
    char present[CODEPAGE_NAME_SIZE];
    division_find_codepage(env, dbd, present);
    if (loader->areas == NULL ||
        (loader->store.codepage.name[0] == '\0' &&
         !codepage_choose(&env->codepages, present, dbd->encoding, &loader->store.codepage, err)) ||
        !randomizer_choose(env->dds, env->sink, &loader->store.randomizer, err))
        return false;
    for (size_t area = 0; area < dbd->data_set_count; area++)
        if (!turn_to(loader, area, err) ||
            !open_area(loader, &loader->areas[area], publication, err))
            return false;
    loader->roots = root_sort_open(env, dbd, env->memory / 8 * 3, err);
    loader->sdeps = loader->roots != NULL ? dd_open_sort(env->dds, env->memory / 4, err) : NULL;
    return loader->sdeps != NULL;
}

struct area_loader *area_loader_open(struct environment *env, const struct dbd *dbd,
                                     const struct load_request *request,
                                     struct publication *publication, struct error *err)
{
    struct area_loader *loader = allocate(sizeof *loader, err);
    if (loader == NULL)
        return NULL;
    loader->env = env;
    loader->dbd = dbd;
    loader->size = request->area_size;
    loader->publication = request->original == NULL ? publication : NULL;
    loader->supply = load_supply(request);
    if (request->original != NULL)
        loader->store.codepage = request->original->store.codepage;
    if (start(loader, publication, err))
        return loader;
    area_loader_close(loader);
    return NULL;
}

/* An unload without stamps has each root's SDEPs newest first, so made-up ones count down. */
static bool add_sdep(struct area_loader *loader, const struct segment *segment, struct error *err)
{
    bool is_orphan = segment_is_orphan(segment);
    size_t key_length = segment_key_length(loader->dbd->by_code[1]);
    size_t area = is_orphan && segment->area != 0
                      ? smaller(segment->area, loader->dbd->data_set_count) - 1
                      : anchor_area(loader->anchor);
    uint8_t *record = sort_add(loader->sdeps, SDEP_KEY_SIZE, 1 + key_length + segment->length, err);
    if (record == NULL)
        return false;
    put16(record + SDEP_AREA, area);
    put64(record + SDEP_STAMP, segment->stamp != 0 ? segment->stamp : --loader->made_stamp);
    record[SDEP_KEY_SIZE] = is_orphan;
    memcpy(record + SDEP_KEY_SIZE + 1, loader->input.keys[1], key_length);
    memcpy(record + SDEP_KEY_SIZE + 1 + key_length, segment->data, segment->length);
    loader->areas[area].sdep_bytes +=
        layout_cell_size(&loader->store.layout.types[segment->type->code], segment->length);
    return true;
}

static bool check_segment(struct area_loader *loader, const struct segment *segment,
                          struct error *err)
{
    const struct dbd_segment *type = segment->type;
    if ((segment->delete_byte & DELETED_PHYSICALLY) != 0)
        return type->is_sequential_dependent ||
               fail(err, MSG_UNSUPPORTED,
                    "this %s is deleted, and kept only for a logical relationship, which a DEDB "
                    "cannot have",
                    type->name);

    return sequence_check_hierarchy(&loader->input, segment, &loader->store.codepage, err) &&
           (type->parent != NULL ||
            randomizer_place(&loader->store.randomizer, segment_key(segment),
                             &loader->store.codepage, &loader->anchor, err));
}

bool area_loader_add(struct area_loader *loader, const struct segment *segment,
                     struct origin origin, struct origin *culprit, struct error *err)
{
    if (!check_segment(loader, segment, err)) {
        *culprit = origin;
        return false;
    }
    return segment->type->is_sequential_dependent
               ? add_sdep(loader, segment, err)
               : root_sort_add(loader->roots,
                               &(struct placed_segment){*segment, loader->anchor, origin}, err);
}

static bool place_records(struct area_loader *loader, struct transaction *transaction,
                          struct origin *culprit, struct error *err)
{
    struct placed_segment *next = &loader->next;
    struct placer placer = {.store = &loader->store};
    struct trail *roots = &loader->input; /* which has done its work */
    for (roots->depth = 0;
         next->segment.type != NULL && anchor_area(next->anchor) == loader->store.layout.area;) {
        if (next->anchor != placer.anchor)
            roots->depth = 0;
        if (next->segment.type->parent == NULL &&
            !sequence_check_root(roots, &next->segment, &loader->store.codepage, err)) {
            *culprit = next->origin;
            return false;
        }
        if (!placer_add(&placer, &next->segment, next->anchor, err) ||
            !transaction_relieve(transaction, err) || !root_sort_next(loader->roots, next, err))
            return false;
    }
    return true;
}

static bool place_sdeps(struct area_loader *loader, struct transaction *transaction,
                        struct error *err)
{
    struct store *store = &loader->store;
    struct sort_record *next = &loader->next_sdep;
    size_t key_length = segment_key_length(loader->dbd->by_code[1]);
    while (next->key != NULL && get16(next->key + SDEP_AREA) == store->layout.area) {
        const struct segment segment = {.type = loader->dbd->by_code[store->layout.sequential_code],
                                        .data = next->data + 1 + key_length,
                                        .length = (uint32_t)(next->data_length - 1 - key_length),
                                        .stamp = get64(next->key + SDEP_STAMP)};
        uint64_t root = 0;
        uint64_t position = 0;
        if ((next->data[0] == 0 &&
             !store_find(store, &store->layout.types[1], next->data + 1, &root, err)) ||
            !sdep_append(store, root, &segment, &position, err) ||
            !transaction_relieve(transaction, err) || !sort_next(loader->sdeps, next, err))
            return false;
    }
    return true;
}

/* Each CI but the last lacks room for the longest segment, and any two together are half full. */
static uint64_t choose_size(const struct area_loader *loader, const struct new_area *area)
{
    const struct layout *layout = &loader->store.layout;
    const struct type_layout *type = &layout->types[layout->sequential_code];
    uint32_t body = block_body_size(layout->sets[0].block_size);
    if (loader->size != 0 || layout->sequential_code == 0)
        return loader->size;
    uint64_t blocks =
        area->sdep_bytes / larger(body - layout_cell_size(type, type->type->max_length), body / 2) +
        1;
    return smaller(area_direct_size(layout) +
                       larger(area->sequential_size, blocks * layout->sets[0].block_size),
                   LARGEST_AREA);
}

/* A new DBD may send roots to other areas, so an area that is loaded from a walk has a new content.
 */
static bool displace_area(struct area_loader *loader, struct new_area *area, struct error *err)
{
    struct data_set *set = store_data_set(&loader->store, 0);
    const struct displaced old = {.env = loader->env,
                                  .layout = &loader->store.layout,
                                  .publication = loader->publication,
                                  .shadows = (const struct file *const *)area->files,
                                  .count = area->file_count};
    if (loader->publication == NULL)
        return true;
    loader->supply.segment_count = set->header.segment_count;
    provenance_name_content(loader->env, old.layout, &loader->supply, &set->header);
    return data_set_store_header(set, err) &&
           displace_by_load(&old, &loader->supply, &set->header, &area->succession, err);
}

static bool fill_area(struct area_loader *loader, struct new_area *area, struct origin *culprit,
                      struct error *err)
{
    struct environment *env = loader->env;
    struct data_set *set = store_data_set(&loader->store, 0);
    if (!area_plan_header(env, &loader->definition, &loader->store.layout,
                          choose_size(loader, area), &area->header, err))
        return false;
    text_copy(area->header.codepage, sizeof area->header.codepage, loader->store.codepage.name);
    if (!area_format(env, &loader->definition, &area->header, area->files, 1, err))
        return false;
    *set = (struct data_set){.file = *area->files[0]};
    struct transaction *transaction = transaction_open_private(env->memory / 8, err);
    bool ok = transaction != NULL && data_set_attach(set, env->memory / 8, err) &&
              transaction_add(transaction, set, 1, err) &&
              place_records(loader, transaction, culprit, err) &&
              place_sdeps(loader, transaction, err) && displace_area(loader, area, err) &&
              transaction_commit(transaction, 0, err);
    area->header = set->header;
    transaction_close(transaction);
    set->file.is_open = false; /* it stays the publication's */
    data_set_close(set);
    for (size_t i = 1; ok && i < area->file_count; i++)
        ok = file_copy_start(area->files[0], area->files[i], area_size(&area->header), err);
    return ok;
}

bool area_loader_finish(struct area_loader *loader, struct origin *culprit, struct error *err)
{
    bool ok = root_sort_next(loader->roots, &loader->next, err) &&
              sort_next(loader->sdeps, &loader->next_sdep, err);
    for (size_t area = 0; ok && area < loader->dbd->data_set_count; area++)
        ok = turn_to(loader, area, err) && fill_area(loader, &loader->areas[area], culprit, err);
    return ok;
}

const struct file *area_loader_file(const struct area_loader *loader, size_t area)
{
    return loader->areas[area].files[0];
}

bool area_loader_record(const struct area_loader *loader, struct recon *recon, struct error *err)
{
    for (const struct new_area *area = loader->areas;
         area < loader->areas + loader->dbd->data_set_count; area++)
        if (!history_add_load(recon, &area->header, err) ||
            !succession_record(recon, &area->succession, err) ||
            !recon_mark_copies(recon, area->header.database, area->header.dd, area->copies,
                               ~area->copies, err))
            return false;
    return true;
}

void area_loader_close(struct area_loader *loader)
{
    if (loader == NULL)
        return;
    root_sort_close(loader->roots);
    sort_close(loader->sdeps);
    buffer_free(&loader->definition.structure);
    free(loader->store.joined);
    free(loader);
}
