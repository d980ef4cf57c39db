#include "store/hd/chain.h"

#include "store/btree.h"
#include "store/hd/fetch.h"

#include <inttypes.h>
#include <string.h>

static bool read_parent_pointer(const struct chain *chain, uint16_t offset, uint64_t *pointer,
                                struct error *err)
{
    struct segment parent;
    const uint8_t *cell = cell_fetch(chain->store, store_parent_type(chain->store, chain->type),
                                     chain->parent, &parent, err);
    if (cell != NULL)
        *pointer = cell_follow(chain->store, chain->type, cell + offset);
    return cell != NULL;
}

bool chain_next(const struct chain *chain, uint64_t address, uint64_t *next, struct error *err)
{
    struct data_set *set = &chain->store->sets[0];
    struct segment segment;
    if (address != 0) {
        const uint8_t *cell = cell_fetch(chain->store, chain->type, address, &segment, err);
        if (cell != NULL)
            *next = cell_follow(chain->store, chain->type, cell + PREFIX_TWIN_FORWARD);
        return cell != NULL;
    }
    if (chain->type->type->parent != NULL)
        return read_parent_pointer(chain, chain->type->first_in_parent, next, err);
    *next = set->header.first_root;
    if (chain->store->layout.is_indexed)
        return true;
    uint64_t anchor = anchor_address(&set->header, &set->geometry, chain->anchor);
    const uint8_t *block = pager_read(set->pager, anchor / set->header.block_size, err);
    if (block != NULL)
        *next = get48(block + anchor % set->header.block_size);
    return block != NULL;
}

bool chain_subset(const struct chain *chain, unsigned number, uint64_t *first, struct error *err)
{
    return read_parent_pointer(
        chain, (uint16_t)(chain->type->subsets_in_parent + (number - 1) * POINTER_SIZE), first,
        err);
}

bool chain_check_steps(const struct chain *chain, uint64_t steps, struct error *err)
{
    const struct data_set *set = chain_set(chain);
    return steps <= set->header.segment_count ||
           fail(err, MSG_POINTER, "a chain of %s in %s is a loop", chain->type->type->name,
                set->file.label);
}

bool chain_for_root(struct store *store, const uint8_t *key, struct chain *chain, struct error *err)
{
    *chain = (struct chain){store, &store->layout.types[1], 0, 0};
    return store->layout.is_indexed ||
           randomizer_place(&store->randomizer, key, &store->codepage, &chain->anchor, err);
}

static bool is_indexed_root(const struct chain *chain)
{
    return chain->type->parent == 0 && chain->store->layout.is_indexed;
}

static bool find_indexed_spot(const struct chain *chain, const uint8_t *key, struct spot *spot,
                              struct error *err)
{
    struct data_set *set = &chain->store->sets[chain->store->layout.tree_set];
    struct btree_cursor cursor = {.set = set};
    size_t length = set->header.tree.key_length;
    const uint8_t *entry = NULL;
    bool is_there = false;
    if (!btree_locate(&cursor, key, &is_there, err) ||
        (is_there && !btree_current(&cursor, &entry, err)))
        return false;
    spot->rival = entry != NULL ? get48(entry + length) : 0;
    if (!btree_previous(&cursor, &entry, err))
        return false;
    spot->before = entry != NULL ? get48(entry + length) : 0;
    return true;
}

bool chain_of(struct store *store, const struct type_layout *type, uint64_t address,
              struct chain *chain, uint64_t *before, struct error *err)
{
    struct segment segment;
    uint8_t key[MAX_KEY_LENGTH];
    const uint8_t *cell = cell_fetch(store, type, address, &segment, err);
    if (cell == NULL)
        return false;
    memcpy(key, segment_key(&segment), segment_key_length(type->type));
    *chain = (struct chain){store, type, type->parent != 0 ? get48(cell + type->parent) : 0, 0};
    *before = type->twin_backward != 0 ? get48(cell + type->twin_backward) : 0;
    if (type->parent == 0 && !chain_for_root(store, key, chain, err))
        return false;
    struct spot spot = {.before = *before};
    if (type->twin_backward == 0 && is_indexed_root(chain) &&
        !find_indexed_spot(chain, key, &spot, err))
        return false;

    uint64_t next = 0;
    for (uint64_t steps = 0;
         chain_next(chain, spot.before, &next, err) && chain_check_steps(chain, steps, err);
         steps++) {
        *before = spot.before;
        if (next == address)
            return true;
        if (next == 0)
            return fail(err, MSG_POINTER, "%s at RBA %" PRIu64 " of %s is not in its twin chain",
                        type->type->name, address, chain_set(chain)->file.label);
        spot.before = next;
    }
    return false;
}

/* Says whether a new twin goes after a stored one, and notes a rival. */
static bool goes_after(const struct chain *chain, const uint8_t *key, bool passes_equals,
                       uint64_t address, struct spot *spot, bool *is_after, struct error *err)
{
    const struct dbd_segment *type = chain->type->type;
    struct segment twin;
    if (cell_fetch(chain->store, chain->type, address, &twin, err) == NULL)
        return false;
    int order = memcmp(key, segment_key(&twin), segment_key_length(type));
    if ((order == 0 && type->key != NULL && type->key->sequence == SEQUENCE_UNIQUE) ||
        (type->twins == TWINS_NONE && type->parent != NULL))
        spot->rival = address;
    *is_after = order > 0 || (order == 0 && passes_equals);
    return true;
}

bool chain_find_spot(const struct chain *chain, const uint8_t *key, enum insert_position position,
                     uint64_t current, struct spot *spot, struct error *err)
{
    *spot = (struct spot){0};
    if (is_indexed_root(chain))
        return find_indexed_spot(chain, key, spot, err);
    uint64_t shortcuts[] = {0, current};
    bool is_after = false;
    if (chain->type->last_in_parent != 0 &&
        !read_parent_pointer(chain, chain->type->last_in_parent, &shortcuts[0], err))
        return false;
    for (size_t i = 0; i < COUNT_OF(shortcuts) && !is_after; i++) {
        if (shortcuts[i] != 0 &&
            !goes_after(chain, key, position == INSERT_LAST, shortcuts[i], spot, &is_after, err))
            return false;
        spot->before = is_after ? shortcuts[i] : 0;
    }

    /* HERE is just before the current twin if that has the same key, and else is FIRST. */
    bool is_at_or_after = false;
    if (position == INSERT_HERE && current != 0 && !is_after &&
        !goes_after(chain, key, true, current, spot, &is_at_or_after, err))
        return false;
    for (uint64_t steps = 0, next = 0; spot->rival == 0; steps++, spot->before = next) {
        if (!chain_next(chain, spot->before, &next, err) || !chain_check_steps(chain, steps, err) ||
            (next != 0 &&
             !goes_after(chain, key, position == INSERT_LAST || (is_at_or_after && next != current),
                         next, spot, &is_after, err)))
            return false;
        if (next == 0 || !is_after)
            break;
    }
    return true;
}

bool store_find(struct store *store, const struct type_layout *type, const uint8_t *key,
                uint64_t *address, struct error *err)
{
    struct chain chain = {store, type, 0, 0};
    struct segment found;
    struct spot spot;
    *address = 0;
    if (!(type->parent == 0
              ? chain_for_root(store, key, &chain, err)
              : store_find(store, store_parent_type(store, type), key, &chain.parent, err)))
        return false;
    if (type->parent != 0 ? chain.parent == 0 : anchor_part(chain.anchor) != store->layout.area)
        return true;
    key += segment_concatenated_key_length(type->type->parent);
    if (!chain_find_spot(&chain, key, INSERT_FIRST, 0, &spot, err))
        return false;
    uint64_t candidate = spot.rival;
    if ((candidate == 0 && !chain_next(&chain, spot.before, &candidate, err)) ||
        (candidate != 0 && cell_fetch(store, type, candidate, &found, err) == NULL))
        return false;
    if (candidate != 0 && memcmp(segment_key(&found), key, segment_key_length(type->type)) == 0)
        *address = candidate;
    return true;
}
