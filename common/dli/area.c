#include "dli/area.h"

#include "base/ebcdic.h"

#include <assert.h>
#include <string.h>

static uint8_t blank_of(const struct codepage *codepage)
{
    return codepage->characters[EBCDIC_BLANK] == ' ' ? EBCDIC_BLANK : ' ';
}

static void put_default(const struct dbd_field *field, const struct codepage *codepage, uint8_t *to)
{
    memset(to, field->type == 'C' ? blank_of(codepage) : 0, field->length);
    if (field->type == 'P')
        to[field->length - 1] = 0x0C;
}

static void put_fields(const struct view_segment *type, const struct segment *shown,
                       const struct codepage *codepage, uint8_t *to)
{
    memset(to, blank_of(codepage), view_longest_area(type));
    for (const struct view_field *mapped = type->fields; mapped < type->fields + type->field_count;
         mapped++) {
        const struct dbd_field *field = mapped->field;
        put_default(field, codepage, to + mapped->sensitivity->offset);
        if (field->offset < shown->length)
            memcpy(to + mapped->sensitivity->offset, shown->data + field->offset,
                   smaller(field->length, shown->length - field->offset));
    }
}

bool area_put(struct pcb *pcb, const struct view_segment *type,
              const struct occurrence_bytes *bytes, struct call *call, struct error *err)
{
    if (allows(type, PROCESS_KEY_ONLY))
        return true;
    size_t first = type->field_count > 0 ? view_longest_area(type)
                   : type->shows_data    ? bytes->shown.length
                                         : 0;
    size_t second = type->shows_destination ? bytes->destination.length : 0;
    if (first + second > call->area.length - call->returned)
        return fail(err, MSG_CALL_REFUSED,
                    "the I/O area has %zu bytes, too few for %s" HINT
                    "make it as long as the segments that the call returns",
                    call->area.length, type->sensitivity->name);
    uint8_t *to = call->area.bytes + call->returned;
    if (type->field_count > 0)
        put_fields(type, &bytes->shown, pcb->codepage, to);
    else
        memcpy(to, bytes->shown.data, first);
    if (second > 0)
        memcpy(to + first, bytes->destination.data, second);
    call->returned += first + second;
    return true;
}

/*
 * Builds a stored segment from the sensitive fields. A variable one grows to hold each field that
 * is inserted or changed. Changing a field with REPLACE=NO gets DA, and an ISRT without the key
 * field gets AM.
 */
static void take_fields(struct area_reader *reader, const struct view_segment *type,
                        const struct segment *old, const struct codepage *codepage, uint8_t *buffer,
                        struct segment *segment)
{
    const struct dbd_segment *stored = type->stored;
    const uint8_t *from = reader->area->bytes + reader->offset;
    assert(buffer != NULL);
    memset(buffer, 0, stored->max_length);
    for (const struct dbd_field *field = stored->fields; field != NULL; field = field->next)
        if (field->role == FIELD_DATA && field->name[0] != '\0' &&
            field->offset + field->length <= stored->max_length)
            put_default(field, codepage, buffer + field->offset);
    if (old != NULL)
        memcpy(buffer, old->data, old->length);
    segment->data = buffer;
    segment->length = old != NULL ? old->length : segment_least_length(stored);
    bool has_key = stored->key == NULL || old != NULL;
    for (const struct view_field *mapped = type->fields; mapped < type->fields + type->field_count;
         mapped++) {
        const struct dbd_field *field = mapped->field;
        const uint8_t *value = from + mapped->sensitivity->offset;
        bool differs = memcmp(buffer + field->offset, value, field->length) != 0;
        if (old != NULL && differs && !mapped->sensitivity->may_be_replaced)
            reader->status = "DA";
        if (old == NULL || differs)
            segment->length = (uint32_t)larger(segment->length, field->offset + field->length);
        memcpy(buffer + field->offset, value, field->length);
        has_key = has_key || field == stored->key;
    }
    if (stored->is_variable)
        put16(buffer, segment->length);
    if (!has_key)
        reader->status = "AM";
}

void area_take(struct area_reader *reader, const struct view_segment *type,
               const struct segment *old, const struct codepage *codepage, uint8_t *buffer,
               struct segment *segment)
{
    const struct dbd_segment *stored = type->stored;
    size_t left = reader->area->length - reader->offset;
    *segment = (struct segment){
        .type = stored, .data = reader->area->bytes + reader->offset, .length = stored->max_length};
    if (type->field_count == 0 && stored->is_variable && left >= 2)
        segment->length = get16(segment->data);
    size_t length = type->field_count > 0 ? view_longest_area(type) : segment->length;
    if (segment->length < segment_least_length(stored) || segment->length > stored->max_length)
        reader->status = "V1";
    else if (length > left)
        reader->status = "AB";
    else if (type->field_count > 0)
        take_fields(reader, type, old, codepage, buffer, segment);
    reader->offset += smaller(length, left);
}
