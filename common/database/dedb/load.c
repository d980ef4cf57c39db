/*
 * The load of a DEDB. A root may go to any area, so all areas are replaced together.
 *
 * Direct segments come from the loader's sort, in order of area and anchor point. SDEPs go through
 * a sort of their own, by area and time stamp, because an area keeps them in order of arrival. Each
 * area in turn is formatted, filled through a private transaction, and copied to its other data
 * sets.
 */
#include "base/clock.h"
#include "base/text.h"
#include "database/dedb/formatter.h"
#include "database/dedb/mirroring.h"
#include "database/dedb/operations.h"
#include "database/load/sequence.h"
#include "dd/work_files.h"
#include "recon/history.h"
#include "store/dedb/placer.h"
#include "store/dedb/sdep.h"
#include "store/hd/chain.h"
#include "store/transaction.h"

#include <stdlib.h>
#include <string.h>

/* An SDEP's sort key. Its data is a byte that is 1 for an orphan, the root's key, and the segment.
 */
enum { SDEP_AREA = 0, SDEP_STAMP = 2, SDEP_KEY_SIZE = SDEP_STAMP + STAMP_SIZE };

struct area_load {
    struct part_load part;
    size_t number;
    struct file *files[MAX_AREA_COPIES];
    size_t file_count;
    unsigned copies;          /* a bit for each of RECON's that is written */
    uint64_t sequential_size; /* of the old area, or the default */
    uint64_t sdep_bytes;
};

struct dedb_load {
    uint64_t made_stamp;
    struct sort *sdeps;
    bool is_reading_sdeps;
    struct sort_record next_sdep;

    /* These are of the area in hand. */
    struct definition definition;
    struct store store;
    struct transaction *transaction; /* NULL unless it is being filled */
    struct placer placer;
    struct trail roots;
};

static bool plan_area(const struct loader *loader, size_t area, struct error *err)
{
    struct dedb_load *dedb = loader->shared;
    buffer_free(&dedb->definition.structure);
    return area_plan_definition(loader->parts.dbd, area, &dedb->definition, &dedb->store.layout,
                                err);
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

static bool create_files(struct area_load *area, const struct layout *layout, struct error *err)
{
    const struct loader *loader = area->part.loader;
    struct area_copies copies;
    if (!mirroring_find(loader->env, layout, CLAIM_DATA_SET, &copies, err))
        return false;

    for (size_t i = 0; i < copies.count; i++) {
        const struct dd_value *value = copies.list[i].file;
        if (!copies.list[i].is_available)
            continue;
        struct file *file =
            dd_create_claimed(loader->env->dds, value, SHADOW_EXCLUSIVE, loader->publication, err);
        if (file == NULL ||
            !definition_check_replaceable(loader->env, value, &layout->sets[0], err))
            return false;
        if (area->file_count == 0)
            area->sequential_size = old_sequential_size(layout, value->path);
        area->files[area->file_count++] = file;
        area->copies |= 1U << i;
    }
    area->part.files[0] = area->files[0];
    return definition_authorize(loader->env, layout, USE_REORGANIZATION, err) &&
           (area->file_count > 0 ||
            fail(err, MSG_NO_AREA_COPY, "area %s has no copy that is available in RECON",
                 layout->sets[0].dd));
}

/* The header is planned here only to refuse an impossible size before the input is read. */
static bool open_area(struct loader *loader, size_t number, struct error *err)
{
    const struct dedb_load *dedb = loader->shared;
    struct area_load *area = allocate(sizeof *area, err);
    if (area == NULL)
        return false;
    area->part.loader = loader;
    area->part.dbd = loader->parts.dbd;
    area->part.set_count = 1;
    area->number = number;
    loader->loads[number] = &area->part;
    return plan_area(loader, number, err) && create_files(area, &dedb->store.layout, err) &&
           area_plan_header(loader->env, &dedb->definition, &dedb->store.layout,
                            loader->request.target.area_size, &area->part.headers[0], err);
}

static bool choose_codepage(struct loader *loader, struct error *err)
{
    const struct database *original = loader->request.source.original;
    char present[CODEPAGE_NAME_SIZE];
    if (original != NULL) {
        loader->codepage = original->store.codepage;
        return true;
    }
    parts_find_codepage(loader->env, loader->parts.dbd, present);
    return codepage_choose(&loader->env->codepages, present, loader->parts.dbd->encoding,
                           &loader->codepage, err);
}

static bool begin(struct loader *loader, struct error *err)
{
    struct environment *env = loader->env;
    const struct dbd *dbd = loader->parts.dbd;
    if (loader->request.source.supplier == SUPPLIER_PROGRAM)
        return organization_of(dbd)->plan->check_whole(env, dbd, err); /* which refuses it */

    struct dedb_load *dedb = allocate(sizeof *dedb, err);
    loader->shared = dedb;
    if (dedb == NULL || !choose_codepage(loader, err) ||
        !parts_open_router(&loader->parts, NULL, err))
        return false;
    dedb->made_stamp = clock_now() << STAMP_SHIFT;
    dedb->store.codepage = loader->codepage;
    dedb->store.randomizer = loader->parts.randomizer;

    for (size_t area = 0; area < loader->parts.count; area++)
        if (!open_area(loader, area, err))
            return false;
    loader->sort = root_sort_open(env, dbd, loader->request.memory / 8 * 3, err);
    dedb->sdeps =
        loader->sort != NULL ? dd_open_sort(env->dds, loader->request.memory / 4, err) : NULL;
    return dedb->sdeps != NULL;
}

static bool check_segment(const struct loader *loader, const struct segment *segment,
                          struct error *err)
{
    (void)loader;
    return (segment->delete_byte & DELETED_PHYSICALLY) == 0 ||
           segment->type->is_sequential_dependent ||
           fail(err, MSG_UNSUPPORTED,
                "this %s is deleted, and kept only for a logical relationship, which a DEDB "
                "cannot have",
                segment->type->name);
}

/* An unload without stamps has each root's SDEPs newest first, so made-up stamps count down. */
static bool add_sdep(struct loader *loader, const struct segment *segment, struct error *err)
{
    struct dedb_load *dedb = loader->shared;
    const bool is_orphan = segment_is_orphan(segment);
    const size_t key_length = segment_key_length(loader->parts.dbd->by_code[1]);
    const size_t number = is_orphan && segment->area != 0
                              ? smaller(segment->area, loader->parts.count) - 1
                              : loader->route.part;
    uint8_t *record = sort_add(dedb->sdeps, SDEP_KEY_SIZE, 1 + key_length + segment->length, err);
    if (record == NULL)
        return false;

    put16(record + SDEP_AREA, number);
    put64(record + SDEP_STAMP, segment->stamp != 0 ? segment->stamp : --dedb->made_stamp);
    record[SDEP_KEY_SIZE] = is_orphan;
    memcpy(record + SDEP_KEY_SIZE + 1, loader->input.keys[1], key_length);
    memcpy(record + SDEP_KEY_SIZE + 1 + key_length, segment->data, segment->length);

    struct area_load *area = (struct area_load *)loader->loads[number];
    area->sdep_bytes +=
        layout_cell_size(&dedb->store.layout.types[segment->type->code], segment->length);
    return true;
}

/*
 * The SDEP part keeps its size, or grows to fit. Two bounds say how full its CIs will be: each but
 * the last lacks room for the longest segment, and any two neighbours together hold more than one
 * can.
 */
static uint64_t choose_size(const struct area_load *area, const struct layout *layout)
{
    const struct type_layout *type = &layout->types[layout->sequential_code];
    const uint64_t asked = area->part.loader->request.target.area_size;
    const uint32_t block_size = layout->sets[0].block_size;
    const uint32_t body = block_body_size(block_size);
    if (asked != 0 || layout->sequential_code == 0)
        return asked;

    const uint64_t blocks =
        area->sdep_bytes / larger(body - layout_cell_size(type, type->type->max_length), body / 2) +
        1;
    return smaller(area_direct_size(layout) + larger(area->sequential_size, blocks * block_size),
                   LARGEST_AREA);
}

static bool start_area(struct area_load *area, struct error *err)
{
    const struct loader *loader = area->part.loader;
    struct dedb_load *dedb = loader->shared;
    struct data_set *set = store_data_set(&dedb->store, 0);
    struct header *header = &area->part.headers[0];
    if (!plan_area(loader, area->number, err) ||
        !area_plan_header(loader->env, &dedb->definition, &dedb->store.layout,
                          choose_size(area, &dedb->store.layout), header, err))
        return false;
    text_copy(header->codepage, sizeof header->codepage, loader->codepage.name);
    if (!area_format(loader->env, &dedb->definition, header, area->files, 1, err))
        return false;

    *set = (struct data_set){.file = *area->files[0]};
    dedb->placer = (struct placer){.store = &dedb->store};
    dedb->roots.depth = 0;
    dedb->transaction = transaction_open_private(loader->request.memory / 8, err);
    return dedb->transaction != NULL && data_set_attach(set, loader->request.memory / 8, err) &&
           transaction_add(dedb->transaction, set, 1, err);
}

static void leave_area(struct dedb_load *dedb)
{
    struct data_set *set = store_data_set(&dedb->store, 0);
    transaction_close(dedb->transaction);
    dedb->transaction = NULL;
    set->file.is_open = false; /* it stays the publication's */
    data_set_close(set);
}

static bool add(struct part_load *load, const struct segment *segment, uint64_t anchor,
                struct origin origin, struct error *err)
{
    struct dedb_load *dedb = load->loader->shared;
    if (dedb->transaction == NULL && !start_area((struct area_load *)load, err))
        return false;
    if (anchor != dedb->placer.anchor)
        dedb->roots.depth = 0; /* keys ascend only within one anchor point's chain */
    if (segment->type->parent == NULL &&
        !sequence_check_root(&dedb->roots, segment, &dedb->store.codepage, err))
        return loader_blame(load->loader, origin);
    return placer_add(&dedb->placer, segment, anchor, err) &&
           transaction_relieve(dedb->transaction, err);
}

static bool place_sdeps(struct dedb_load *dedb, struct error *err)
{
    struct store *store = &dedb->store;
    const struct dbd *dbd = store->layout.dbd;
    const size_t key_length = segment_key_length(dbd->by_code[1]);
    struct sort_record *next = &dedb->next_sdep;
    if (!dedb->is_reading_sdeps && !sort_next(dedb->sdeps, next, err))
        return false;
    dedb->is_reading_sdeps = true;

    while (next->key != NULL && get16(next->key + SDEP_AREA) == store->layout.area) {
        const struct segment segment = {.type = dbd->by_code[store->layout.sequential_code],
                                        .data = next->data + 1 + key_length,
                                        .length = (uint32_t)(next->data_length - 1 - key_length),
                                        .stamp = get64(next->key + SDEP_STAMP)};
        uint64_t root = 0;
        uint64_t position = 0;
        if ((next->data[0] == 0 &&
             !store_find(store, &store->layout.types[1], next->data + 1, &root, err)) ||
            !sdep_append(store, root, &segment, &position, err) ||
            !transaction_relieve(dedb->transaction, err) || !sort_next(dedb->sdeps, next, err))
            return false;
    }
    return true;
}

/* A new DBD may send roots to other areas, so an area that is loaded from a walk has a new content.
 */
static bool displace_area(struct area_load *area, struct store *store, struct error *err)
{
    const struct loader *loader = area->part.loader;
    struct data_set *set = store_data_set(store, 0);
    const struct supply supply = loader_supply(loader, set->header.segment_count);
    const struct displaced old = {.env = loader->env,
                                  .layout = &store->layout,
                                  .publication = loader->publication,
                                  .shadows = (const struct file *const *)area->files,
                                  .count = area->file_count};
    if (!loader_can_displace(loader))
        return true;
    provenance_name_content(loader->env, old.layout, &supply, &set->header);
    return data_set_store_header(set, err) &&
           displace_by_load(&old, &supply, &set->header, &area->part.succession, err);
}

static bool finish(struct part_load *load, struct error *err)
{
    struct area_load *area = (struct area_load *)load;
    struct dedb_load *dedb = load->loader->shared;
    bool ok = (dedb->transaction != NULL || start_area(area, err)) && place_sdeps(dedb, err) &&
              displace_area(area, &dedb->store, err) &&
              transaction_commit(dedb->transaction, 0, err);
    load->headers[0] = *store_header(&dedb->store);
    leave_area(dedb);
    for (size_t i = 1; ok && i < area->file_count; i++)
        ok = file_copy_start(area->files[0], area->files[i], area_size(&load->headers[0]), err);
    return ok;
}

static bool record(const struct loader *loader, struct recon *recon, struct error *err)
{
    for (size_t i = 0; i < loader->parts.count; i++) {
        const struct area_load *area = (const struct area_load *)loader->loads[i];
        const struct header *header = &area->part.headers[0];
        if (!history_add_load(recon, header, err) ||
            !succession_record(recon, &area->part.succession, err) ||
            !recon_mark_copies(recon, header->database, header->dd, area->copies, ~area->copies,
                               err))
            return false;
    }
    return true;
}

static void close_area(struct part_load *load)
{
    free(load);
}

static void release(struct loader *loader)
{
    struct dedb_load *dedb = loader->shared;
    leave_area(dedb);
    sort_close(dedb->sdeps);
    buffer_free(&dedb->definition.structure);
    free(dedb->store.joined);
    free(dedb);
}

const struct load_operations DEDB_LOAD = {.takes_area_size = true,
                                          .begin = begin,
                                          .check_segment = check_segment,
                                          .add_sequential = add_sdep,
                                          .add = add,
                                          .finish = finish,
                                          .record = record,
                                          .close = close_area,
                                          .release = release};
