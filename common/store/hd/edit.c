#include "store/hd/edit.h"

#include "store/allocation.h"
#include "store/btree.h"
#include "store/dedb/direct_space.h"
#include "store/dedb/overflow.h"
#include "store/dedb/sdep.h"
#include "store/hd/fetch.h"
#include "store/hd/indirect.h"

#include <string.h>

static bool put_pointer(struct data_set *set, uint64_t place, uint64_t pointer, struct error *err)
{
    uint8_t *block = pager_write(set->pager, place / set->header.block_size, err);
    if (block != NULL)
        put48(block + place % set->header.block_size, pointer);
    return block != NULL;
}

static bool put_in_cell(struct store *store, const struct type_layout *type, uint64_t address,
                        uint16_t offset, uint64_t pointer, struct error *err)
{
    struct segment segment;
    uint8_t *cell = cell_change(store, type, address, &segment, err);
    if (cell != NULL)
        put48(cell + offset, pointer);
    return cell != NULL;
}

/* Makes two twins neighbours. Either may be 0, for an end of the chain. */
static bool join(const struct chain *chain, uint64_t before, uint64_t after, struct error *err)
{
    struct store *store = chain->store;
    const struct type_layout *type = chain->type;
    struct data_set *first = &store->sets[0];
    if (after != 0 && type->twin_backward != 0 &&
        !put_in_cell(store, type, after, type->twin_backward, before, err))
        return false;
    if (after == 0 && type->last_in_parent != 0 &&
        !put_in_cell(store, store_parent_type(store, type), chain->parent, type->last_in_parent,
                     before, err))
        return false;
    if (before != 0)
        return put_in_cell(store, type, before, PREFIX_TWIN_FORWARD, after, err);
    if (type->parent != 0)
        return put_in_cell(store, store_parent_type(store, type), chain->parent,
                           type->first_in_parent, after, err);
    if (!store->layout.is_indexed)
        return put_pointer(first, anchor_address(&first->header, &first->geometry, chain->anchor),
                           after, err);
    first->header.first_root = after;
    return true;
}

static uint64_t best_neighbour(const struct chain *chain, uint64_t before, uint64_t after)
{
    const struct data_set *set = chain_set(chain);
    if (chain->type->parent == 0 && !chain->store->layout.is_indexed)
        return anchor_address(&set->header, &set->geometry, chain->anchor);
    if (before != 0 || after != 0)
        return before != 0 ? before : after;
    return chain->type->parent != 0 &&
                   store_parent_type(chain->store, chain->type)->set == chain->type->set
               ? chain->parent
               : 0;
}

/* The anchor point of the record that a stored segment is in. */
static bool find_anchor(struct store *store, const struct type_layout *type, uint64_t address,
                        uint64_t *anchor, struct error *err)
{
    uint8_t key[MAX_CONCATENATED_KEY_LENGTH];
    return store_concatenated_key(store, type, address, key, err) &&
           randomizer_place(&store->randomizer, key, &store->codepage, anchor, err);
}

/* In an area, a record keeps to its unit of work. `chain` is the one that the segment is in. */
static uint8_t *take_cell(const struct chain *chain, uint32_t size, uint64_t near,
                          uint64_t *address, struct error *err)
{
    struct data_set *set = chain_set(chain);
    uint64_t anchor = chain->anchor;
    uint8_t *cell = NULL;
    if (!is_area(&set->header))
        return space_take(set, size, near, address, err);
    uint64_t block = near / set->header.block_size;
    bool is_shunted =
        chain->store->shunted != NULL && chain->store->shunted[chain->type->type->code];
    if (!(is_shunted && area_kind_of(&set->header.area, block) == BLOCK_ANCHORED) &&
        (!space_take_in(set, block, size, &cell, address, err) || cell != NULL))
        return cell;
    if (chain->parent != 0 &&
        !find_anchor(chain->store, store_parent_type(chain->store, chain->type), chain->parent,
                     &anchor, err))
        return NULL;
    return area_take_cell(set, anchor_point(anchor), is_shunted, size, address, err);
}

bool edit_insert(const struct chain *chain, uint64_t before, const struct segment *segment,
                 uint64_t *address, struct error *err)
{
    const struct type_layout *type = chain->type;
    const struct layout *layout = &chain->store->layout;
    uint64_t after = 0;
    if (type->stamp != 0)
        return sdep_append(chain->store, chain->parent, segment, address, err);
    uint8_t *cell = chain_next(chain, before, &after, err)
                        ? take_cell(chain, layout_cell_size(type, segment->length),
                                    best_neighbour(chain, before, after), address, err)
                        : NULL;
    if (cell == NULL)
        return false;
    /* An area is formatted without its randomizer, so its segments settle which one it has. */
    if (is_area(&chain_set(chain)->header))
        chain_set(chain)->header.is_randomized_by_exit = chain->store->randomizer.exit != NULL;
    cell_put_header(cell, type->type->code, 0, cell_size(cell));
    if (type->ilk != 0 &&
        !indirect_fill_cell(chain->store->layout.dbd, &chain->store->sets[0].header, type,
                            &(struct segment){0}, cell, err))
        return false;
    if (type->parent != 0)
        put48(cell + type->parent, chain->parent);
    memcpy(cell + type->prefix_size, segment->data, segment->length);
    chain_set(chain)->header.segment_count++;
    if (!join(chain, before, *address, err) || !join(chain, *address, after, err))
        return false;
    if (type->parent != 0 || !layout->is_indexed)
        return true;

    uint8_t entry[MAX_KEY_LENGTH + POINTER_SIZE];
    memcpy(entry, segment_key(segment), layout->tree.key_length);
    put48(entry + layout->tree.key_length, *address);
    return btree_insert(&chain->store->sets[layout->tree_set], entry, err);
}

static bool release_separated(struct data_set *set, const struct type_layout *type, uint8_t *cell,
                              struct error *err)
{
    bool is_separated = (cell[CELL_FLAGS] & CELL_SEPARATED) != 0;
    cell[CELL_FLAGS] &= (uint8_t)~CELL_SEPARATED;
    return !is_separated || space_release(set, get48(cell + type->prefix_size), err);
}

/* The new cell is taken first, so that a full area leaves the segment as it was. */
static bool separate(struct store *store, const struct type_layout *type, uint64_t address,
                     uint8_t *cell, const struct segment *segment, struct error *err)
{
    struct data_set *set = &store->sets[type->set];
    struct chain chain = {store, type, type->parent != 0 ? get48(cell + type->parent) : 0, 0};
    uint32_t size = (uint32_t)round_up(SEPARATED_DATA + segment->length, CELL_ALIGNMENT);
    uint64_t moved = (cell[CELL_FLAGS] & CELL_SEPARATED) != 0 ? get48(cell + type->prefix_size) : 0;
    bool stays = false;
    uint8_t *data = NULL;
    if ((moved != 0 && !space_resize(set, moved, size, &stays, err)) ||
        (type->parent == 0 && is_area(&set->header) &&
         !chain_for_root(store, segment_key(segment), &chain, err)))
        return false;
    if (stays) {
        data = pager_write(set->pager, moved / set->header.block_size, err);
        if (data == NULL)
            return false;
        data += moved % set->header.block_size;
    } else {
        data = take_cell(&chain, size, address, &moved, err);
        if (data == NULL || !release_separated(set, type, cell, err) ||
            !space_resize(set, address, layout_cell_size(type, 0), &stays, err))
            return false;
    }
    put48(data + SEPARATED_OWNER, address);
    memset(data + SEPARATED_DATA, 0, cell_size(data) - SEPARATED_DATA);
    memcpy(data + SEPARATED_DATA, segment->data, segment->length);
    memset(cell + type->prefix_size, 0, cell_size(cell) - type->prefix_size);
    put48(cell + type->prefix_size, moved);
    cell[CELL_FLAGS] |= CELL_SEPARATED;
    return true;
}

bool edit_replace(struct store *store, const struct type_layout *type, uint64_t address,
                  const struct segment *segment, struct error *err)
{
    struct data_set *set = &store->sets[type->set];
    struct segment old;
    bool fits = true;
    uint8_t *cell = cell_change(store, type, address, &old, err);
    if (cell == NULL ||
        (type->type->is_variable &&
         !space_resize(set, address, layout_cell_size(type, segment->length), &fits, err)))
        return false;
    if (!fits)
        return separate(store, type, address, cell, segment, err);
    if (!release_separated(set, type, cell, err))
        return false;
    memset(cell + type->prefix_size, 0, cell_size(cell) - type->prefix_size);
    memcpy(cell + type->prefix_size, segment->data, segment->length);
    return true;
}

bool edit_point_subsets(const struct chain *chain, uint8_t marks, uint64_t address,
                        struct error *err)
{
    for (uint32_t i = 0; i < chain->type->type->subset_pointers; i++)
        if ((marks >> i & 1) != 0 &&
            !put_in_cell(chain->store, store_parent_type(chain->store, chain->type), chain->parent,
                         (uint16_t)(chain->type->subsets_in_parent + i * POINTER_SIZE), address,
                         err))
            return false;
    return true;
}

/* Subset pointers to a twin that is leaving move on to the next. */
static bool pass_subsets_on(const struct chain *chain, uint64_t address, uint64_t next,
                            struct error *err)
{
    for (unsigned i = 0; i < chain->type->type->subset_pointers; i++) {
        uint64_t first = 0;
        if (!chain_subset(chain, i + 1, &first, err) ||
            (first == address && !edit_point_subsets(chain, (uint8_t)(1U << i), next, err)))
            return false;
    }
    return true;
}

bool edit_remove(const struct chain *chain, uint64_t before, uint64_t address, struct error *err)
{
    struct store *store = chain->store;
    struct segment segment;
    uint8_t key[MAX_KEY_LENGTH];
    uint8_t *cell = cell_change(store, chain->type, address, &segment, err);
    if (cell == NULL)
        return false;
    memcpy(key, segment_key(&segment), segment_key_length(segment.type));
    chain_set(chain)->header.segment_count--;
    uint64_t next = get48(cell + PREFIX_TWIN_FORWARD);
    return join(chain, before, next, err) && pass_subsets_on(chain, address, next, err) &&
           release_separated(chain_set(chain), chain->type, cell, err) &&
           space_release(chain_set(chain), address, err) &&
           (chain->type->parent != 0 || !store->layout.is_indexed ||
            btree_delete(&store->sets[store->layout.tree_set], key, err));
}

bool edit_mark(struct store *store, const struct type_layout *type, uint64_t address, uint8_t set,
               uint8_t cleared, struct error *err)
{
    struct segment segment;
    uint8_t *cell = cell_change(store, type, address, &segment, err);
    if (cell != NULL)
        cell[CELL_FLAGS] = (uint8_t)((cell[CELL_FLAGS] & ~cleared) | set);
    return cell != NULL;
}
