#include "schema/refit.h"

#include "base/bytes.h"
#include "base/ebcdic.h"

#include <inttypes.h>

static bool is_filler(const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++)
        if (bytes[i] != 0 && bytes[i] != EBCDIC_BLANK && bytes[i] != ' ')
            return false;
    return true;
}

static bool resize(struct segment *segment, uint8_t *room, enum refit *refit, struct error *err)
{
    const struct dbd_segment *type = segment->type;
    if (type->key != NULL && type->key->offset + type->key->length > segment->length)
        return fail(err, MSG_SEGMENT_LENGTH, "%s has %" PRIu32 " bytes, too few to hold its key %s",
                    type->name, segment->length, type->key->name);
    if (segment->length > type->max_length) {
        *refit = is_filler(segment->data + type->max_length, segment->length - type->max_length)
                     ? REFIT_CUT
                     : REFIT_CUT_WITH_CONTENT;
    } else {
        *refit = REFIT_PADDED;
        memcpy(room, segment->data, segment->length);
        memset(room + segment->length, 0, type->max_length - segment->length);
        segment->data = room;
    }
    segment->length = type->max_length;
    return true;
}

bool segment_refit(struct segment *segment, uint8_t room[MAX_SEGMENT_LENGTH], enum refit *refit,
                   struct error *err)
{
    const struct dbd_segment *type = segment->type;
    *refit = REFIT_NONE;
    if (!type->is_variable)
        return segment->length == type->max_length || resize(segment, room, refit, err);
    if (segment->length < 2 || get16(segment->data) != segment->length)
        return fail(err, MSG_SEGMENT_LENGTH,
                    "%s is of variable length in the DBD, but its %" PRIu32
                    " bytes do not start with that length",
                    type->name, segment->length);
    if (segment->length > type->max_length || segment->length < segment_least_length(type))
        return fail(err, MSG_SEGMENT_LENGTH,
                    "%s has %" PRIu32 " bytes, but the DBD allows %" PRIu32 " to %" PRIu32,
                    type->name, segment->length, segment_least_length(type), type->max_length);
    return true;
}
