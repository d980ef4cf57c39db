#include "store/header.h"

#include "base/crc32c.h"
#include "base/memory.h"
#include "base/packet.h"

#include <stdlib.h>
#include <string.h>

struct block_format header_block_format(const struct header *header)
{
    return (struct block_format){
        header->block_size,
        crc32c(crc32c(0, header->load.bytes, IDENTITY_SIZE), &header->ordinal, 1)};
}

static void encode_area(struct buffer *packet, const struct area_header *area)
{
    pack_number(packet, 2, area->unit_size);
    pack_number(packet, 2, area->unit_overflow);
    pack_number(packet, 2, area->units);
    pack_number(packet, 2, area->overflow_units);
    pack_number(packet, POINTER_SIZE, area->begin);
    pack_number(packet, POINTER_SIZE, area->end);
    pack_number(packet, POINTER_SIZE, area->scanned);
    pack_number(packet, POINTER_SIZE, area->first_serial);
    pack_number(packet, POINTER_SIZE, area->next_serial);
    pack_number(packet, 8, area->last_stamp);
}

static void decode_area(struct unpacker *fields, struct area_header *area)
{
    area->unit_size = (uint16_t)unpack_number(fields, 2);
    area->unit_overflow = (uint16_t)unpack_number(fields, 2);
    area->units = (uint16_t)unpack_number(fields, 2);
    area->overflow_units = (uint16_t)unpack_number(fields, 2);
    area->begin = unpack_number(fields, POINTER_SIZE);
    area->end = unpack_number(fields, POINTER_SIZE);
    area->scanned = unpack_number(fields, POINTER_SIZE);
    area->first_serial = unpack_number(fields, POINTER_SIZE);
    area->next_serial = unpack_number(fields, POINTER_SIZE);
    area->last_stamp = unpack_number(fields, 8);
}

bool header_encode(const struct header *header, uint8_t *block, struct error *err)
{
    struct buffer packet = {0};
    packet_begin_with(&packet, &DATA_SET_FORMAT, header->features | FEATURE_LINEAGE);
    pack_number(&packet, 4, header->block_size);
    buffer_add(&packet, header->load.bytes, IDENTITY_SIZE);
    pack_number(&packet, 1, header->ordinal);
    pack_number(&packet, 8, header->loaded_at);
    pack_name(&packet, NAME_LENGTH, header->database);
    pack_name(&packet, NAME_LENGTH, header->dd);
    pack_name(&packet, CODEPAGE_NAME_SIZE - 1, header->codepage);
    pack_number(&packet, 4, header->description_length);
    pack_number(&packet, 4, header->anchored_blocks);
    pack_number(&packet, 1, header->anchors_per_block);
    pack_number(&packet, 1, header->is_randomized_by_exit);
    pack_number(&packet, 8, header->update_count);
    pack_number(&packet, 8, header->block_count);
    pack_number(&packet, 8, header->segment_count);
    pack_number(&packet, POINTER_SIZE, header->first_root);
    pack_number(&packet, 2, header->tree.key_length);
    pack_number(&packet, 2, header->tree.entry_length);
    pack_number(&packet, 1, header->tree.height);
    pack_number(&packet, POINTER_SIZE, header->tree.root);
    pack_number(&packet, 8, header->tree.entry_count);
    pack_number(&packet, 8, header->update_stamp);
    pack_number(&packet, 2, header->tie_count);
    encode_area(&packet, &header->area);
    pack_number(&packet, 2, header->partition.id);
    pack_number(&packet, 2, header->partition.reorganization);
    pack_number(&packet, 4, header->partition.last_serial);
    pack_state(&packet, &header->content);
    pack_number(&packet, 8, header->changed_at);

    bool ok = buffer_check(&packet, err);
    memset(block, 0, header->block_size);
    memcpy(block, buffer_text(&packet), packet.length);
    buffer_free(&packet);
    return ok;
}

static void decode(const uint8_t *block, size_t length, struct header *header)
{
    struct unpacker fields = {.next = block + FORMAT_STAMP_SIZE,
                              .left = length - FORMAT_STAMP_SIZE};
    header->features = get32(block + FORMAT_STAMP_SIZE - 4);
    header->block_size = (uint32_t)unpack_number(&fields, 4);
    unpack_bytes(&fields, header->load.bytes, IDENTITY_SIZE);
    header->ordinal = (uint8_t)unpack_number(&fields, 1);
    header->loaded_at = unpack_number(&fields, 8);
    unpack_name(&fields, NAME_LENGTH, header->database);
    unpack_name(&fields, NAME_LENGTH, header->dd);
    unpack_name(&fields, CODEPAGE_NAME_SIZE - 1, header->codepage);
    header->description_length = (uint32_t)unpack_number(&fields, 4);
    header->anchored_blocks = (uint32_t)unpack_number(&fields, 4);
    header->anchors_per_block = (uint8_t)unpack_number(&fields, 1);
    header->is_randomized_by_exit = unpack_number(&fields, 1) != 0;
    header->update_count = unpack_number(&fields, 8);
    header->block_count = unpack_number(&fields, 8);
    header->segment_count = unpack_number(&fields, 8);
    header->first_root = unpack_number(&fields, POINTER_SIZE);
    header->tree.key_length = (uint16_t)unpack_number(&fields, 2);
    header->tree.entry_length = (uint16_t)unpack_number(&fields, 2);
    header->tree.height = (uint8_t)unpack_number(&fields, 1);
    header->tree.root = unpack_number(&fields, POINTER_SIZE);
    header->tree.entry_count = unpack_number(&fields, 8);
    header->update_stamp = unpack_number(&fields, 8);
    header->tie_count = (uint16_t)unpack_number(&fields, 2);
    decode_area(&fields, &header->area);
    header->partition.id = (uint16_t)unpack_number(&fields, 2);
    header->partition.reorganization = (uint16_t)unpack_number(&fields, 2);
    header->partition.last_serial = (uint32_t)unpack_number(&fields, 4);
    unpack_state(&fields, &header->content);
    header->changed_at = unpack_number(&fields, 8);
    if ((header->features & FEATURE_LINEAGE) == 0)
        header->content = header_state(header);
}

bool header_decode(const uint8_t *block, size_t length, const char *label, struct header *header,
                   struct error *err)
{
    if (!format_has_magic(block, length, &DATA_SET_FORMAT))
        return fail(err, MSG_FORMAT_FOREIGN,
                    "%s is not a database data set of imsutils, or its block 0 is damaged" HINT
                    "check the DD; data from a mainframe comes as an unload, which dfsurgl0 loads",
                    label);
    if (!format_check_stamp(block, length, &DATA_SET_FORMAT, label, err))
        return false;
    decode(block, length, header);
    struct block_format format = header_block_format(header);
    if (format.size < BLOCK_UNIT || format.size % BLOCK_UNIT != 0 || format.size > length ||
        !block_is_intact(&format, 0, block))
        return fail(err, MSG_BLOCK_DAMAGED,
                    "%s, block 0: the header is damaged or cut short: its checksum is wrong",
                    label);
    return true;
}

bool header_read(const struct file *file, struct header *header, struct error *err)
{
    uint8_t *block = allocate_buffer(LARGEST_BLOCK_SIZE, err);
    size_t length = 0;
    bool ok = block != NULL && file_read_at(file, 0, block, LARGEST_BLOCK_SIZE, &length, err) &&
              header_decode(block, length, file->label, header, err);
    free(block);
    return ok;
}

bool header_peek(const char *path, struct header *header)
{
    struct file file = {0};
    struct file_status status;
    struct error unused;
    bool is_data_set = path_get_status(path, &status) && status.is_regular &&
                       file_open(&file, path, FILE_READ, path, &unused) &&
                       header_read(&file, header, &unused);
    file_close(&file);
    return is_data_set;
}
