#include "dataset/work.h"

#include "base/packet.h"

const struct format WORK_FORMAT = {"IMSURWF1", "a work file from a load or a scan", 1, 0};
const struct format UPDATES_FORMAT = {"IMSURWF3", "a DFSURWF3 from dfsurg10", 1, 0};
const struct format INDEX_WORK_FORMAT = {"IMSURIDX", "a DFSURIDX from dfsurg10", 1, 0};

void work_pack_source(struct buffer *to, const struct work_source *source)
{
    pack_number(to, 1, WORK_SOURCE);
    buffer_add(to, source->run.bytes, IDENTITY_SIZE);
    pack_number(to, 2, source->database);
    buffer_add(to, source->load.bytes, IDENTITY_SIZE);
    pack_number(to, 8, source->loaded_at);
    pack_number(to, 8, source->update_stamp);
    pack_name(to, CODEPAGE_NAME_SIZE - 1, source->codepage);
    if (source->end_count > 0)
        buffer_add(to, source->ends, 2 * source->end_count);
}

bool work_unpack_source(const uint8_t *record, size_t length, struct work_source *source)
{
    struct unpacker fields = {.next = record, .left = length};
    uint64_t kind = unpack_number(&fields, 1);
    unpack_bytes(&fields, source->run.bytes, IDENTITY_SIZE);
    source->database = (uint16_t)unpack_number(&fields, 2);
    unpack_bytes(&fields, source->load.bytes, IDENTITY_SIZE);
    source->loaded_at = unpack_number(&fields, 8);
    source->update_stamp = unpack_number(&fields, 8);
    unpack_name(&fields, CODEPAGE_NAME_SIZE - 1, source->codepage);
    source->ends = fields.next;
    source->end_count = fields.left / 2;
    return kind == WORK_SOURCE && !fields.overran;
}

struct work_layout work_layout_of(const struct planned_relationship *relationship)
{
    bool by_address = (relationship->flags & MATCHES_BY_ADDRESS) != 0;
    size_t parent_key = relationship->ends[SIDE_PARENT].key_length;
    size_t separate_key = by_address ? parent_key : 0;
    struct work_layout layout = {.match_length = by_address ? ADDRESS_SIZE : parent_key};
    layout.side = WORK_BODY + layout.match_length;

    layout.parent_address = layout.side + 1;
    layout.parent_key = by_address ? layout.parent_address + ADDRESS_SIZE : WORK_BODY;
    layout.parent_length = layout.parent_address + ADDRESS_SIZE + separate_key;

    layout.twin_key = layout.side + 1;
    layout.child_address = layout.twin_key + relationship->twin_key_length;
    size_t keys = layout.child_address + ADDRESS_SIZE;
    layout.logical_key = by_address ? keys : WORK_BODY;
    layout.child_key = keys + separate_key;
    layout.child_length = layout.child_key + relationship->ends[SIDE_CHILD].key_length;
    return layout;
}
