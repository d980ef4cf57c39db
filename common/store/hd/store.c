#include "store/hd/store.h"

#include "base/text.h"

#include <inttypes.h>
#include <string.h>

static inline uint64_t optional_pointer(const uint8_t *cell, uint16_t offset)
{
    return offset != 0 ? get48(cell + offset) : 0;
}

static const uint8_t *stray_pointer(const struct store *store, const struct type_layout *type,
                                    uint64_t address, const char *what, struct error *err)
{
    error_set(err, MSG_POINTER, "RBA %" PRIu64 " of %s %s", address,
              store->layout.sets[type->set].dd, what);
    return NULL;
}

bool store_open_randomizer(struct store *store, struct dd_table *dds, bool *is_complete,
                           struct error *err)
{
    const struct header *header = &store->sets[0].header;
    store->randomizer = (struct randomizer){.dbd = store->layout.dbd,
                                            .blocks = header->anchored_blocks,
                                            .anchors_per_block = header->anchors_per_block};
    bool ok = !header->is_randomized_by_exit || randomizer_find_exit(dds, &store->randomizer, err);
    *is_complete = !header->is_randomized_by_exit || store->randomizer.exit != NULL;
    return ok;
}

/* An SDEP's address is a position, which has the cycle above the RBA. */
static inline uint64_t block_of(const struct data_set *set, const struct type_layout *type,
                                uint64_t address)
{
    uint64_t number = address / set->header.block_size;
    return type->stamp != 0 ? number % set->header.block_count : number;
}

static inline const uint8_t *find_cell(struct store *store, const struct type_layout *type,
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

/* Puts the prefix and the data together again, as if they had never been apart. */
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

const uint8_t *store_fetch(struct store *store, const struct type_layout *type, uint64_t address,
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
    if (!layout_read_cell(type, cell, segment))
        return stray_pointer(store, type, address, "holds a segment of an impossible length", err);

    segment->addresses = (struct addresses){
        .own = address,
        .logical_parent = optional_pointer(cell, type->logical_parent),
        .logical_twin_forward = optional_pointer(cell, type->logical_twin_forward),
        .logical_twin_backward = optional_pointer(cell, type->logical_twin_backward),
    };
    for (size_t i = 0; i < type->counter_count; i++)
        segment->addresses.counter += get32(cell + type->counters + i * COUNTER_SIZE);
    segment->links = cell + type->links;
    return cell;
}

uint8_t *store_change(struct store *store, const struct type_layout *type, uint64_t address,
                      struct segment *segment, struct error *err)
{
    struct data_set *set = &store->sets[type->set];
    uint8_t *block = store_fetch(store, type, address, segment, err) != NULL
                         ? pager_write(set->pager, block_of(set, type, address), err)
                         : NULL;
    if (block == NULL || store_fetch(store, type, address, segment, err) == NULL)
        return NULL;
    return block + address % set->header.block_size;
}

bool store_concatenated_key(struct store *store, const struct type_layout *type, uint64_t address,
                            uint8_t *key, struct error *err)
{
    for (size_t end = segment_concatenated_key_length(type->type);;) {
        struct segment segment;
        const uint8_t *cell = store_fetch(store, type, address, &segment, err);
        if (cell == NULL)
            return false;
        end -= segment_key_length(type->type);
        memcpy(key + end, segment_key(&segment), segment_key_length(type->type));
        if (type->parent == 0)
            return true;
        address = get48(cell + type->parent);
        type = store_parent_type(store, type);
    }
}

struct segment_text store_describe(struct store *store, const struct type_layout *type,
                                   uint64_t address)
{
    struct segment_text result;
    struct error unused;
    uint8_t key[MAX_CONCATENATED_KEY_LENGTH];
    size_t length = segment_concatenated_key_length(type->type);
    text_copy(result.text, sizeof result.text, type->type->name);
    if (length > 0 && store_concatenated_key(store, type, address, key, &unused))
        text_append(result.text, sizeof result.text, " %s",
                    codepage_format_key(&store->codepage, key, length).text);
    return result;
}

void store_locate(const struct store *store, size_t set, uint64_t address, struct error *err)
{
    const struct data_set *data_set = &store->sets[set];
    if (is_area(&data_set->header))
        address %= data_set->header.block_count * data_set->header.block_size;
    error_locate(err, "%s, block %" PRIu64 ", RBA %" PRIu64, data_set->file.label,
                 address / data_set->header.block_size, address);
}

bool is_damage(const struct error *err)
{
    return err->id == MSG_BLOCK_DAMAGED || err->id == MSG_POINTER || err->id == MSG_BLOCK_LAYOUT ||
           err->id == MSG_INDEX_ENTRY || err->id == MSG_SEGMENT_LENGTH;
}
