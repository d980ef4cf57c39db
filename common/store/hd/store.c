#include "store/hd/store.h"

#include "base/text.h"
#include "store/hd/fetch.h"

#include <assert.h>
#include <inttypes.h>
#include <string.h>

bool store_open_randomizer(struct store *store, struct dd_table *dds, struct error *err)
{
    const struct header *header = &store->sets[0].header;
    store->randomizer = (struct randomizer){.dbd = store->layout.dbd,
                                            .blocks = header->anchored_blocks,
                                            .anchors_per_block = header->anchors_per_block};
    return randomizer_reopen(dds, &store->randomizer, header, err);
}

bool store_fetch(struct store *store, const struct type_layout *type, uint64_t address,
                 struct segment *segment, struct error *err)
{
    return cell_fetch(store, type, address, segment, err) != NULL;
}

bool store_holds(struct store *store, const struct type_layout *type, uint64_t address, bool *holds,
                 struct error *err)
{
    const uint32_t block_size = store->sets[type->set].header.block_size;
    const uint8_t *block = store_read_block(store, type->set, address / block_size, err);
    *holds = block != NULL && block[address % block_size + CELL_CODE] == type->type->code;
    return block != NULL;
}

static const struct type_layout *type_of(const struct store *store, const struct segment *segment)
{
    return &store->layout.types[segment->type->code];
}

uint64_t store_parent_of(const struct store *store, const struct segment *segment)
{
    const struct type_layout *type = type_of(store, segment);
    return type->parent != 0 ? get48(cell_of(segment) + type->parent) : 0;
}

uint64_t store_next_twin(const struct store *store, const struct segment *segment)
{
    const struct type_layout *type = type_of(store, segment);
    return cell_follow(store, type, cell_of(segment) + PREFIX_TWIN_FORWARD);
}

uint64_t store_first_child(const struct store *store, const struct segment *parent,
                           const struct type_layout *child)
{
    assert(child->type->parent->code == parent->type->code);
    return cell_follow(store, child, cell_of(parent) + child->first_in_parent);
}

struct logical_children store_logical_children(const struct store *store,
                                               const struct segment *parent,
                                               const struct dbd_lchild *lchild)
{
    const struct type_layout *type = type_of(store, parent);
    return cell_get_logical_children(type, lchild, cell_of(parent));
}

bool store_is_separated(const struct store *store, const struct segment *segment)
{
    return cell_of(segment) == store->joined;
}

bool store_concatenated_key(struct store *store, const struct type_layout *type, uint64_t address,
                            uint8_t *key, struct error *err)
{
    for (size_t end = segment_concatenated_key_length(type->type);;) {
        struct segment segment;
        const uint8_t *cell = cell_fetch(store, type, address, &segment, err);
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
