#include "dataset/unload_writer.h"

#include "dataset/unload_digest.h"
#include "dataset/unload_format.h"

#include <string.h>

/* What follows IBM's 35 bytes in a longer prefix. It has room for one item of every tag. */
struct extension {
    uint8_t bytes[64 + POINTER_SET_SIZE + UINT8_MAX];
    size_t length;
};

/* Returns the record's body, zeroed, for the caller to fill. */
static uint8_t *add_control_record(struct record_writer *writer, uint8_t kind, size_t length,
                                   struct error *err)
{
    uint8_t *record = record_add(writer, CONTROL_BODY + length, err);
    if (record == NULL)
        return NULL;
    memset(record, 0, CONTROL_BODY + length);
    record[CONTROL_KIND] = kind;
    put16(record + CONTROL_LENGTH, length);
    return record + CONTROL_BODY;
}

static void put_counts(uint8_t *entry, const struct type_tally *tally)
{
    put32(entry + ENTRY_MOST_TWINS, tally->most_twins);
    put32(entry + ENTRY_TWINS, tally->count);
    put32(entry + ENTRY_MOST_CHILDREN, tally->most_descendants);
    put32(entry + ENTRY_CHILDREN, tally->descendants);
    put32(entry + ENTRY_COUNT, tally->count);
}

/* Writes the trailer, or the header if `tally` is NULL. */
static bool write_table(struct record_writer *writer, const struct dbd *dbd,
                        const struct tally *tally, struct error *err)
{
    uint8_t *entry = add_control_record(writer, tally != NULL ? CONTROL_TRAILER : CONTROL_HEADER,
                                        dbd->code_count * ENTRY_SIZE, err);
    if (entry == NULL)
        return false;
    for (size_t code = 1; code <= dbd->code_count; code++, entry += ENTRY_SIZE) {
        const struct dbd_segment *type = dbd->by_code[code];
        uint64_t stored_length =
            smaller(segment_ims_prefix_size(dbd, type) + type->max_length, ENTRY_IS_LAST - 1);
        memcpy(entry + ENTRY_NAME, type->ebcdic_name, NAME_LENGTH);
        if (tally != NULL)
            put_counts(entry, &tally->types[code]);
        entry[ENTRY_LEVEL] = type->level;
        entry[ENTRY_CODE] = type->code;
        put16(entry + ENTRY_STORED_LENGTH,
              stored_length | (code == dbd->code_count ? ENTRY_IS_LAST : 0));
    }
    return true;
}

bool unload_write_header(struct record_writer *writer, const struct dbd *dbd, struct error *err)
{
    return write_table(writer, dbd, NULL, err);
}

bool unload_write_trailer(struct record_writer *writer, const struct dbd *dbd,
                          const struct tally *tally, struct error *err)
{
    return write_table(writer, dbd, tally, err) && record_flush(writer, err);
}

bool unload_write_control(struct record_writer *writer, uint8_t kind, const void *body,
                          size_t length, struct error *err)
{
    uint8_t *room = add_control_record(writer, kind, length, err);
    if (room != NULL)
        memcpy(room, body, length);
    return room != NULL;
}

/* Returns the place for the item's value. The first item comes after the extension's mark. */
static inline uint8_t *add_item(struct extension *extension, uint8_t tag, uint8_t size)
{
    uint8_t *item = extension->bytes + larger(extension->length, 2);
    put16(extension->bytes, UNLOAD_EXTENSION_MARK);
    item[0] = tag;
    item[1] = size;
    extension->length = (size_t)(item - extension->bytes) + 2 + size;
    return item + 2;
}

/* Adds an item of two or eight bytes, unless its value is 0. */
static inline void extend(struct extension *extension, uint8_t tag, uint8_t size, uint64_t value)
{
    if (value != 0 && size == 2)
        put16(add_item(extension, tag, size), value);
    else if (value != 0)
        put64(add_item(extension, tag, size), value);
}

bool unload_write_segment(struct record_writer *writer, const struct segment *segment,
                          uint64_t *digest, struct error *err)
{
    const struct addresses *old = &segment->addresses;
    const uint64_t addresses[UNLOAD_ADDRESS_COUNT] = {
        old->logical_twin_forward, old->logical_twin_backward, old->logical_parent, old->own};
    uint64_t high_addresses = 0;
    for (size_t i = 0; i < UNLOAD_ADDRESS_COUNT; i++)
        high_addresses = high_addresses << 16 | addresses[i] >> 32;
    struct extension extension;
    extension.length = 0;
    extend(&extension, UNLOAD_TAG_HIGH_ADDRESSES, 8, high_addresses);
    extend(&extension, UNLOAD_TAG_STAMP, 8, segment->stamp);
    extend(&extension, UNLOAD_TAG_SUBSETS, 2, segment->subset_marks);
    extend(&extension, UNLOAD_TAG_AREA, 2, segment->area);
    extend(&extension, UNLOAD_TAG_ILK, ILK_SIZE, segment->ilk);
    if (segment->pointer_set != NULL)
        memcpy(add_item(&extension, UNLOAD_TAG_POINTER_SET, POINTER_SET_SIZE), segment->pointer_set,
               POINTER_SET_SIZE);
    if (segment->annex_size > 0)
        memcpy(add_item(&extension, UNLOAD_TAG_ANNEX, segment->annex_size), segment->annex,
               segment->annex_size);
    size_t prefix_size = UNLOAD_PREFIX_SIZE + extension.length;
    size_t length = round_up(prefix_size + segment->length, 2);
    uint8_t *record = record_add(writer, length, err);
    if (record == NULL)
        return false;

    record[length - 1] = 0; /* the pad, if there is one */
    record[UNLOAD_CODE] = segment->type->code;
    record[UNLOAD_FLAGS] = UNLOAD_USUAL_FLAGS;
    put16(record + UNLOAD_PREFIX_LENGTH, prefix_size);
    put16(record + UNLOAD_DATA_LENGTH, segment->length);
    memcpy(record + UNLOAD_NAME, segment->type->ebcdic_name, NAME_LENGTH);
    record[UNLOAD_DELETE_BYTE] = segment->delete_byte;
    put32(record + UNLOAD_COUNTER, old->counter);
    for (size_t i = 0; i < UNLOAD_ADDRESS_COUNT; i++)
        put32(record + UNLOAD_ADDRESSES + 4 * i, addresses[i]);
    if (extension.length > 0)
        memcpy(record + UNLOAD_PREFIX_SIZE, extension.bytes, extension.length);
    memcpy(record + prefix_size, segment->data, segment->length);
    if (digest != NULL)
        *digest = unload_digest_add(*digest, record, prefix_size + segment->length);
    return true;
}
