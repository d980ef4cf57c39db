#include "area.h"

#include "base/bytes.h"

#include <string.h>

void area_set_length(struct area *area, size_t length, uint8_t blank)
{
    size_t end = blank == area->blank ? area->used : AREA_SIZE;
    if (end > length)
        memset(area->bytes + length, blank, end - length);
    area->length = area->used = length;
    area->blank = blank;
}

void area_fill(struct area *area, const struct data *data, uint8_t blank)
{
    memcpy(area->bytes, buffer_text(&data->bytes), data->bytes.length);
    area_set_length(area, data->bytes.length, blank);
    if (!data->repeats)
        return;
    /*
     * The area is large, so the pattern is repeated only as far as the call's segments can reach.
     */
    area->used = smaller(AREA_SIZE, larger(area->length, data->pattern_offset) +
                                        (size_t)2 * MAX_SEGMENT_LENGTH);
    for (size_t at = data->pattern_offset; at < area->used; at += PATTERN_WIDTH)
        memcpy(area->bytes + at, data->pattern, smaller(PATTERN_WIDTH, area->used - at));
}
