#include "dataset/checkpoint.h"

#include "base/packet.h"

#include <assert.h>
#include <string.h>

static const struct format CHECKPOINT_FORMAT = {"IMSUCKPT", "an unload checkpoint", 1,
                                                FEATURE_LINEAGE};

void checkpoint_mark(const struct checkpoint *checkpoint, uint8_t mark[CHECKPOINT_MARK_SIZE])
{
    put64(mark, checkpoint->number);
    memcpy(mark + 8, checkpoint->run.bytes, IDENTITY_SIZE);
}

void checkpoint_encode(struct buffer *packet, const struct checkpoint *checkpoint,
                       const struct tally *tally)
{
    assert(tally->depth == 0);
    packet_begin_with(packet, &CHECKPOINT_FORMAT, FEATURE_LINEAGE);
    buffer_add(packet, checkpoint->run.bytes, IDENTITY_SIZE);
    pack_number(packet, 8, checkpoint->number);
    buffer_add(packet, checkpoint->state.load.bytes, IDENTITY_SIZE);
    pack_number(packet, 8, checkpoint->state.update_count);
    pack_number(packet, 8, checkpoint->next_anchor);
    pack_number(packet, 8, checkpoint->next_root);
    pack_number(packet, 1, checkpoint->is_blocked);
    for (size_t i = 0; i < MAX_COPIES; i++)
        pack_number(packet, 8, checkpoint->copy_sizes[i]);
    for (size_t code = 1; code <= MAX_SEGMENT_TYPES; code++) {
        const struct type_tally *type = &tally->types[code];
        const uint64_t numbers[] = {type->count, type->bytes, type->most_twins, type->descendants,
                                    type->most_descendants};
        for (size_t i = 0; i < COUNT_OF(numbers); i++)
            pack_number(packet, 8, numbers[i]);
    }
    pack_number(packet, 8, checkpoint->state.update_stamp);
    pack_number(packet, 8, checkpoint->digest);
    packet_seal(packet);
}

bool checkpoint_decode(const struct buffer *packet, const char *label,
                       struct checkpoint *checkpoint, struct tally *tally, struct error *err)
{
    struct unpacker fields;
    if (!packet_open(packet, &CHECKPOINT_FORMAT, label, &fields, err))
        return false;
    unpack_bytes(&fields, checkpoint->run.bytes, IDENTITY_SIZE);
    checkpoint->number = unpack_number(&fields, 8);
    unpack_bytes(&fields, checkpoint->state.load.bytes, IDENTITY_SIZE);
    checkpoint->state.update_count = unpack_number(&fields, 8);
    checkpoint->next_anchor = unpack_number(&fields, 8);
    checkpoint->next_root = unpack_number(&fields, 8);
    checkpoint->is_blocked = unpack_number(&fields, 1) != 0;
    for (size_t i = 0; i < MAX_COPIES; i++)
        checkpoint->copy_sizes[i] = unpack_number(&fields, 8);
    for (size_t code = 1; code <= MAX_SEGMENT_TYPES; code++) {
        struct type_tally *type = &tally->types[code];
        uint64_t *const numbers[] = {&type->count, &type->bytes, &type->most_twins,
                                     &type->descendants, &type->most_descendants};
        for (size_t i = 0; i < COUNT_OF(numbers); i++)
            *numbers[i] = unpack_number(&fields, 8);
        tally->total += type->count;
    }
    checkpoint->has_lineage = format_has_feature((const uint8_t *)packet->bytes, FEATURE_LINEAGE);
    checkpoint->state.update_stamp = checkpoint->has_lineage ? unpack_number(&fields, 8) : 0;
    checkpoint->digest = checkpoint->has_lineage ? unpack_number(&fields, 8) : 0;
    return !fields.overran ||
           fail(err, MSG_FILE_DAMAGED, "%s is too short for a checkpoint", label);
}
