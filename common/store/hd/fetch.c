#include "store/hd/fetch.h"

#include <inttypes.h>
#include <string.h>

static const uint8_t *stray_pointer(const struct store *store, const struct type_layout *type,
                                    uint64_t address, const char *what, struct error *err)
{
    error_set(err, MSG_POINTER, "RBA %" PRIu64 " of %s %s", address,
              store->layout.sets[type->set].dd, what);
    return NULL;
}

/* An SDEP's address is a position, which has the cycle above the RBA. */
static inline uint64_t block_of(const struct data_set *set, const struct type_layout *type,
                                uint64_t address)
{
    uint64_t number = address / set->header.block_size;
    return type->stamp != 0 ? number % set->header.block_count : number;
}

ALWAYS_INLINE const uint8_t *find_cell(struct store *store, const struct type_layout *type,
                                       uint64_t address, struct error *err)
{
    struct data_set *set = &store->sets[type->set];
    uint64_t number = block_of(set, type, address);
    uint32_t offset = (uint32_t)(address % set->header.block_size);
    if (type->stamp != 0 && (address < set->header.area.begin || address >= set->header.area.end))
        return stray_pointer(store, type, address, "is outside the live SDEPs", err);
    if (number >= set->header.block_count)
        return stray_pointer(store, type, address, "is past the end of the data set", err);
    const uint8_t *block = pager_read(set->pager, number, err);
    if (block == NULL)
        return NULL;
    uint8_t kind = block[BLOCK_KIND];
    if ((type->stamp != 0 ? kind != BLOCK_SEQUENTIAL
                          : kind != BLOCK_DATA && kind != BLOCK_ANCHORED) ||
        offset < first_cell_offset(&set->header, kind) ||
        !cell_fits_block(block, set->header.block_size, offset))
        return stray_pointer(store, type, address, "is not the start of a segment", err);
    return block + offset;
}

/*
 * Puts a segment's prefix and its separated data together in a copy, which then decodes like any
 * cell.
 */
static const uint8_t *join_separated(struct store *store, const struct type_layout *type,
                                     uint64_t address, const uint8_t *cell, struct error *err)
{
    if (!type->type->is_variable || cell_size(cell) < layout_cell_size(type, 0))
        return cell;
    if (store->joined == NULL && (store->joined = allocate(LARGEST_BLOCK_SIZE, err)) == NULL)
        return NULL;
    memcpy(store->joined, cell, type->prefix_size);
    uint64_t moved = get48(cell + type->prefix_size);
    const uint8_t *data = find_cell(store, type, moved, err);
    if (data == NULL)
        return NULL;
    if (data[CELL_CODE] != 0 || data[CELL_FLAGS] != CELL_SEPARATED ||
        cell_size(data) < SEPARATED_DATA + 2 || get48(data + SEPARATED_OWNER) != address)
        return stray_pointer(store, type, moved, "is not the data that its segment has moved there",
                             err);
    uint32_t length = (uint32_t)smaller(cell_size(data) - SEPARATED_DATA, type->type->max_length);
    memcpy(store->joined + type->prefix_size, data + SEPARATED_DATA, length);
    cell_put_header(store->joined, type->type->code,
                    store->joined[CELL_FLAGS] & (uint8_t)~CELL_SEPARATED,
                    layout_cell_size(type, length));
    return store->joined;
}

const uint8_t *cell_fetch(struct store *store, const struct type_layout *type, uint64_t address,
                          struct segment *segment, struct error *err)
{
    const uint8_t *cell = find_cell(store, type, address, err);
    if (cell != NULL && (cell[CELL_FLAGS] & CELL_SEPARATED) != 0 &&
        cell[CELL_CODE] == type->type->code)
        cell = join_separated(store, type, address, cell, err);
    if (cell == NULL)
        return NULL;
    if (cell[CELL_CODE] != type->type->code)
        return stray_pointer(
            store, type, address,
            cell[CELL_CODE] == 0 ? "is free space" : "holds a segment of another type", err);
    if (!cell_decode(type, cell, segment))
        return stray_pointer(store, type, address, "holds a segment of an impossible length", err);

    cell_decode_links(type, cell, address, segment);
    return cell;
}

uint8_t *cell_change(struct store *store, const struct type_layout *type, uint64_t address,
                     struct segment *segment, struct error *err)
{
    struct data_set *set = &store->sets[type->set];
    uint8_t *block = cell_fetch(store, type, address, segment, err) != NULL
                         ? pager_write(set->pager, block_of(set, type, address), err)
                         : NULL;
    if (block == NULL || cell_fetch(store, type, address, segment, err) == NULL)
        return NULL;
    return block + address % set->header.block_size;
}

uint8_t *cell_change_data(struct store *store, const struct type_layout *type, uint64_t address,
                          struct error *err)
{
    struct data_set *set = &store->sets[type->set];
    struct segment segment;
    uint8_t *cell = cell_change(store, type, address, &segment, err);
    if (cell == NULL || (cell[CELL_FLAGS] & CELL_SEPARATED) == 0)
        return cell != NULL ? cell + type->prefix_size : NULL;

    const uint64_t moved = get48(cell + type->prefix_size);
    uint8_t *block = pager_write(set->pager, moved / set->header.block_size, err);
    return block != NULL ? block + moved % set->header.block_size + SEPARATED_DATA : NULL;
}
