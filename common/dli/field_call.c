/*
 * The FLD call, which verifies and changes fields of one segment. The I/O area holds a list of
 * field search arguments (FSAs). The changes are made to a copy, which replaces the segment only if
 * every FSA succeeds.
 */
#include "base/decimal.h"
#include "base/text.h"
#include "change/change.h"
#include "dli/calls.h"
#include "dli/navigate.h"

#include <string.h>

/* An FSA is a name, a status byte, an operator, an operand, and `*` if another FSA follows. */
enum { FSA_STATUS = NAME_LENGTH, FSA_OPERATOR, FSA_OPERAND };

/* What an FSA's status byte is set to. */
enum fsa_status {
    STATUS_GOOD = ' ',
    STATUS_BAD_OPERATOR = 'A',
    STATUS_BAD_LENGTH = 'B',
    STATUS_OUTSIDE_SEGMENT = 'C',
    STATUS_NOT_VERIFIED = 'D',
    STATUS_BAD_NUMBER = 'E',
    STATUS_KEY = 'F',
    STATUS_OVERFLOW = 'G',
    STATUS_NO_FIELD = 'H',
};

struct field_call {
    const struct view_segment *type;
    const uint32_t *ebcdic; /* NULL for ASCII */
    const uint8_t *old;
    uint8_t *changed;
    uint32_t length;
    bool has_failed;
    bool has_change;
};

static uint32_t character_of(const struct field_call *call, uint8_t byte)
{
    return call->ebcdic != NULL ? call->ebcdic[byte] : byte;
}

static uint8_t byte_of(const struct field_call *call, enum fsa_status status)
{
    uint8_t byte = 0;
    while (byte < UINT8_MAX && character_of(call, byte) != status)
        byte++;
    return byte;
}

static bool is_arithmetic(const struct dbd_field *field)
{
    return field->type == 'P' || ((field->type == 'H' || field->type == 'F') && field->length <= 4);
}

static bool read_number(const struct dbd_field *field, const uint8_t *bytes, struct decimal *number)
{
    if (field->type == 'P')
        return decimal_from_packed(bytes, field->length, number);
    *number = decimal_from_binary(bytes, field->length);
    return true;
}

/* As in IMS, a verify sees the segment as it was before the call. */
static enum fsa_status verify(const struct field_call *call, const struct dbd_field *field,
                              unsigned orders, const uint8_t *operand)
{
    struct decimal numbers[2];
    int order = memcmp(call->old + field->offset, operand, field->length);
    if (is_arithmetic(field)) {
        if (!read_number(field, call->old + field->offset, &numbers[0]) ||
            !read_number(field, operand, &numbers[1]))
            return STATUS_BAD_NUMBER;
        order = decimal_compare(numbers[0], numbers[1]);
    }
    return satisfies_order(&(struct ssa_condition){.orders = orders}, order) ? STATUS_GOOD
                                                                             : STATUS_NOT_VERIFIED;
}

static enum fsa_status change(struct field_call *call, const struct dbd_field *field,
                              uint32_t operation, const uint8_t *operand)
{
    const struct dbd_segment *type = call->type->stored;
    uint8_t *bytes = call->changed + field->offset;
    struct decimal numbers[2];
    call->has_change = true;
    if ((type->key != NULL && field->offset < type->key->offset + type->key->length &&
         type->key->offset < field->offset + field->length) ||
        (type->is_variable && field->offset < 2))
        return STATUS_KEY;
    if (is_arithmetic(field) && !read_number(field, operand, &numbers[1]))
        return STATUS_BAD_NUMBER;
    if (operation == '=') {
        memcpy(bytes, operand, field->length);
        return STATUS_GOOD;
    }
    if (!is_arithmetic(field))
        return STATUS_BAD_OPERATOR;
    if (!read_number(field, bytes, &numbers[0]))
        return STATUS_BAD_NUMBER;
    struct decimal result =
        decimal_add(numbers[0], operation == '+' ? numbers[1] : decimal_negate(numbers[1]));
    return (field->type == 'P' ? decimal_to_packed : decimal_to_binary)(result, bytes,
                                                                        field->length)
               ? STATUS_GOOD
               : STATUS_OVERFLOW;
}

static enum fsa_status apply(struct field_call *call, const struct dbd_field *field,
                             const uint8_t *argument)
{
    static const char verifiers[] = "LEMGNH"; /* the index plus 1 is the set of ORDER_ bits */
    uint32_t operation = character_of(call, argument[FSA_OPERATOR]);
    const char *verifier =
        operation > 0 && operation < 0x7F ? strchr(verifiers, (int)operation) : NULL;
    if (field->offset + field->length > call->length)
        return STATUS_OUTSIDE_SEGMENT;
    if (verifier != NULL)
        return verify(call, field, (unsigned)(verifier - verifiers) + 1, argument + FSA_OPERAND);
    return operation == '+' || operation == '-' || operation == '='
               ? change(call, field, operation, argument + FSA_OPERAND)
               : STATUS_BAD_OPERATOR;
}

static const struct dbd_field *find_field(const struct field_call *call, const uint8_t *argument)
{
    char name[NAME_SIZE] = "";
    for (size_t i = 0; i < NAME_LENGTH && character_of(call, argument[i]) > ' ' &&
                       character_of(call, argument[i]) < 0x7F;
         i++)
        name[i] = (char)character_of(call, argument[i]);
    const struct dbd_field *field = call->type->stored->fields;
    while (field != NULL &&
           !(field->role == FIELD_DATA && name[0] != '\0' && text_equal(field->name, name)))
        field = field->next;
    return field;
}

/* An unknown field or a wrong connector ends the list, since the next FSA cannot be located. */
static void apply_all(struct field_call *call, const struct argument *area)
{
    for (size_t at = 0, connector = '*'; connector == '*';) {
        uint8_t *argument = area->bytes + at;
        if (area->length - at < FSA_OPERAND) {
            call->has_failed = true;
            return;
        }
        const struct dbd_field *field = find_field(call, argument);
        size_t end = at + FSA_OPERAND + (field != NULL ? field->length : 0);
        connector = field == NULL || end > area->length ? '?'
                    : end == area->length || area->bytes[end] == 0
                        ? ' '
                        : character_of(call, area->bytes[end]);
        enum fsa_status status = field == NULL ? STATUS_NO_FIELD
                                 : connector != ' ' && connector != '*'
                                     ? STATUS_BAD_LENGTH
                                     : apply(call, field, argument);
        argument[FSA_STATUS] = byte_of(call, status);
        call->has_failed = call->has_failed || status != STATUS_GOOD;
        at = end + 1;
    }
}

bool call_field(struct pcb *pcb, const struct ssa *ssa, struct call *call, struct error *err)
{
    enum search_outcome outcome = SEARCH_FOUND;
    struct segment segment;
    if (ssa->depth == 0)
        return answer(pcb, "AH");
    const struct view_segment *type = ssa->levels[ssa->depth].type;
    if (!allows(type, PROCESS_GET) || type->stored->is_sequential_dependent ||
        type->field_count > 0)
        return answer(pcb, "AM");
    if (!search_path(pcb, SEARCH_FROM_START, ssa, ssa->depth, &outcome, err))
        return false;
    pcb->parentage = 0;
    if (outcome != SEARCH_FOUND)
        return answer(pcb, "GE");
    struct segment_ref ref = occurrence_ref(&pcb->position.levels[ssa->depth]);
    if (!ref_fetch(&ref, &segment, err))
        return false;
    struct field_call fields = {.type = type,
                                .ebcdic = ssa_characters(pcb, &call->area),
                                .old = segment.data,
                                .changed = memcpy(pcb->dli->shown, segment.data, segment.length),
                                .length = segment.length};
    apply_all(&fields, &call->area);
    if (fields.has_change && !allows(type, PROCESS_REPLACE))
        return answer(pcb, "AM");
    if (fields.has_failed)
        return answer(pcb, "FE");
    segment.data = fields.changed;
    return (!fields.has_change || change_replace(&pcb->dli->session, &ref, &segment, err)) &&
           answer(pcb, "  ");
}
