#include "database/salvage/fragments.h"

#include "dd/work_files.h"
#include "store/hd/cell_scan.h"

#include <stdlib.h>

/* The sort puts a segment after the pointers to it. Only a segment's record has data: its code. */
enum { PLACE_SIZE = 1 + POINTER_SIZE, ROLE_POINTER = 0, ROLE_SEGMENT = 1 };

struct search {
    struct store *store;
    struct sort *sort;
    uint8_t block[LARGEST_BLOCK_SIZE]; /* a copy, since fetching a segment may read others */
};

static bool note(struct search *search, size_t set, uint64_t address, uint8_t code,
                 struct error *err)
{
    uint8_t record[PLACE_SIZE + 2] = {
        (uint8_t)set, [PLACE_SIZE] = code != 0 ? ROLE_SEGMENT : ROLE_POINTER, code};
    put48(record + 1, address);
    return address == 0 ||
           sort_put(search->sort, record, PLACE_SIZE + 1, PLACE_SIZE + 1 + (code != 0), err);
}

static bool note_segment(struct search *search, const struct type_layout *type, uint64_t address,
                         struct error *err)
{
    const struct store *store = search->store;
    const struct type_layout *types = store->layout.types;
    struct segment segment;
    if (!store_fetch(search->store, type, address, &segment, err))
        return is_damage(err);

    bool ok = note(search, type->set, address, type->type->code, err) &&
              note(search, type->set, store_next_twin(store, &segment), 0, err);
    for (size_t code = type->first_child; ok && code != 0; code = types[code].next_sibling)
        ok =
            types[code].stamp != 0 ||
            note(search, types[code].set, store_first_child(store, &segment, &types[code]), 0, err);
    return ok;
}

static bool note_block(struct search *search, size_t set, uint64_t number, struct error *err)
{
    const struct layout *layout = &search->store->layout;
    const struct header *header = store_set_header(search->store, set);
    const uint8_t *block = search->block;
    bool ok = true;
    for (size_t i = 0; ok && block[BLOCK_KIND] == BLOCK_ANCHORED && i < header->anchors_per_block;
         i++)
        ok = note(search, 0, block_anchored_root(block, i), 0, err);

    struct cell_scan scan = cell_scan_start(layout, header, block);
    for (struct found_cell cell; ok && cell_scan_next(&scan, &cell);)
        ok = cell.kind != CELL_IS_SEGMENT ||
             note_segment(search, &layout->types[cell.code],
                          number * header->block_size + cell.offset, err);
    return ok;
}

static bool note_set(struct search *search, size_t set, damage_handler *handler, void *context,
                     struct error *err)
{
    struct data_set *data_set = store_data_set(search->store, set);
    for (uint64_t number = data_set->geometry.anchored.first; number < data_set->header.block_count;
         number++) {
        const uint8_t *block = pager_read(data_set->pager, number, err);
        if (block == NULL && !is_damage(err))
            return false;
        if (block == NULL)
            handler(context, err);
        if (block == NULL || !block_has_cells(block))
            continue;
        memcpy(search->block, block, data_set->header.block_size);
        if (!note_block(search, set, number, err))
            return false;
    }
    return true;
}

static bool add_fragment(struct fragments *fragments, struct store *store, uint8_t code,
                         uint64_t address, struct error *err)
{
    const struct type_layout *type = &store->layout.types[code];
    const uint8_t length = (uint8_t)segment_key_length(type->type);
    struct segment segment;
    const char *key =
        store_fetch(store, type, address, &segment, err)
            ? arena_copy(&fragments->arena, (const char *)segment_key(&segment), length, err)
            : NULL;
    struct fragment *list = key != NULL ? arena_extend(&fragments->arena, fragments->list,
                                                       fragments->count, sizeof *list, err)
                                        : NULL;
    if (list == NULL)
        return false;
    list[fragments->count++] = (struct fragment){
        store_parent_of(store, &segment), address, code, false, length, (const uint8_t *)key};
    fragments->list = list;
    return true;
}

static bool gather(struct fragments *fragments, struct search *search, uint64_t memory,
                   struct error *err)
{
    uint8_t pointed[PLACE_SIZE] = {0};
    for (struct sort_record record; sort_next(search->sort, &record, err);) {
        if (record.key == NULL)
            return true;
        if (record.key[PLACE_SIZE] == ROLE_POINTER)
            memcpy(pointed, record.key, PLACE_SIZE);
        else if (memcmp(pointed, record.key, PLACE_SIZE) == 0)
            continue;
        else if (fragments->count >= memory / (4 * sizeof(struct fragment) + MAX_KEY_LENGTH))
            fragments->left_out++;
        else if (!add_fragment(fragments, search->store, record.data[0], get48(record.key + 1),
                               err))
            break;
    }
    return false;
}

static int compare_chains(const struct fragment *a, const struct fragment *b)
{
    return a->code != b->code ? a->code - b->code
                              : (a->parent > b->parent) - (a->parent < b->parent);
}

static int compare_fragments(const void *one, const void *other)
{
    const struct fragment *a = one;
    const struct fragment *b = other;
    int order = compare_chains(a, b);
    order = order != 0 ? order : memcmp(a->key, b->key, a->key_length);
    return order != 0 ? order : (a->address > b->address) - (a->address < b->address);
}

bool fragments_find(struct fragments *fragments, struct database *database, damage_handler *handler,
                    void *context, struct error *err)
{
    struct store *store = &database->store;
    struct search *search = allocate(sizeof *search, err);
    if (search == NULL)
        return false;
    search->store = store;
    search->sort = dd_open_sort(database->env->dds, database->env->memory / 4, err);
    bool ok = search->sort != NULL && note(search, 0, store_header(store)->first_root, 0, err);
    for (size_t set = 0; ok && set < store->layout.set_count; set++)
        ok = note_set(search, set, handler, context, err);
    ok = ok && gather(fragments, search, database->env->memory / 4, err);
    if (ok && fragments->count > 0)
        qsort(fragments->list, fragments->count, sizeof *fragments->list, compare_fragments);
    sort_close(search->sort);
    free(search);
    return ok;
}

uint64_t fragments_take(struct fragments *fragments, uint8_t code, uint64_t parent)
{
    const struct fragment wanted = {.parent = parent, .code = code};
    size_t low = 0;
    for (size_t high = fragments->count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        const int order = compare_chains(&fragments->list[middle], &wanted);
        if (order < 0 || (order == 0 && fragments->list[middle].is_taken))
            low = middle + 1;
        else
            high = middle;
    }
    if (low == fragments->count || compare_chains(&fragments->list[low], &wanted) != 0)
        return 0;
    fragments->list[low].is_taken = true;
    return fragments->list[low].address;
}

void fragments_free(struct fragments *fragments)
{
    arena_free(&fragments->arena);
    *fragments = (struct fragments){0};
}
