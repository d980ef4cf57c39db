/* The FIELD statement, and those that describe fields: DFSMARSH, DFSMAP and DFSCASE. */
#include "base/bytes.h"
#include "base/capacities.h"
#include "base/text.h"
#include "schema/dbd_statements.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { MOST_FIELDS = 20000, SUBSEQUENCE_LENGTH = 4, PARTITIONED_SUBSEQUENCE_LENGTH = 8 };

static bool read_field_name(const struct compiler *compiler, struct dbd_field *field,
                            struct error *err)
{
    const struct value *coded = operand(compiler, "NAME");
    const struct value *name = value_unwrap(value_item(coded, 0));
    int sequence = -1;
    int kind = 0;
    if (name->text[0] == '/' && text_copy(field->name, sizeof field->name, name->text)) {
        text_to_upper(field->name);
        if (!text_starts_with(field->name, "/CK") && !text_starts_with(field->name, "/SX"))
            return fail_at(err, name->place, MSG_DBD_ERROR,
                           "a system-related field's name starts with /CK or /SX");
        field->role = field->name[1] == 'C' ? FIELD_CONCATENATED_KEY : FIELD_SUBSEQUENCE;
    } else if (!value_name(name, "NAME", field->name, err)) {
        return false;
    }
    if (!value_check_count(coded, "NAME", 3, err) ||
        !value_choice(value_item(coded, 1), "the word after a field's name", "SEQ", &sequence,
                      err) ||
        !value_choice(value_item(coded, 2), "the kind of key", "U M", &kind, err) ||
        !operand_long_name(compiler, "EXTERNALNAME", &field->external_name, err))
        return false;
    if (field->external_name[0] == '\0')
        return fail_at(err, field->place, MSG_DBD_ERROR, "FIELD needs NAME= or EXTERNALNAME=");
    if (sequence == 0)
        field->sequence = kind == 0 ? SEQUENCE_UNIQUE : SEQUENCE_MULTIPLE;

    for (const struct dbd_field *other = compiler->segment->fields;
         other != NULL && field->name[0] != '\0'; other = other->next)
        if (text_equal(other->name, field->name))
            return fail_at(err, name->place, MSG_DBD_ERROR, "%s already has a field %s",
                           compiler->segment->name, field->name);
    return true;
}

static bool read_field_reference(const struct compiler *compiler, const char *keyword,
                                 const struct dbd_field **field, struct error *err)
{
    const char *name = NULL;
    if (!operand_long_name(compiler, keyword, &name, err))
        return false;
    if (name == NULL)
        return true;
    *field = segment_find_field(compiler->segment, name);
    if (*field == NULL)
        return fail_at(err, operand(compiler, keyword)->place, MSG_DBD_ERROR,
                       "%s=%s names no earlier field of %s", keyword, name,
                       compiler->segment->name);
    return true;
}

static bool read_decimal(const struct value *coded, const char *digits, struct dbd_field *field,
                         struct error *err)
{
    char inner[24];
    uint64_t precision = 0;
    uint64_t scale = 0;
    text_copy(inner, smaller(sizeof inner, strcspn(digits, ")") + 1), digits);
    char *comma = strchr(inner, ',');
    if (comma != NULL)
        *comma = '\0';
    if (!text_to_number(inner, &precision) ||
        (comma != NULL && !text_to_number(comma + 1, &scale)) || precision < 1 || precision > 255 ||
        scale > 255)
        return fail_at(err, coded->place, MSG_DBD_ERROR, "'%s' is not DECIMAL(precision,scale)",
                       coded->text);
    field->precision = (uint32_t)precision;
    field->scale = (uint32_t)scale;
    return true;
}

static bool read_types(const struct compiler *compiler, struct dbd_field *field, struct error *err)
{
    static const enum datatype implied[] = {DATATYPE_CHAR, DATATYPE_BINARY, DATATYPE_DECIMAL,
                                            DATATYPE_INT, DATATYPE_SHORT};
    const struct value *coded = value_unwrap(operand(compiler, "DATATYPE"));
    char word[16];
    size_t length = strcspn(coded->text, "(");
    text_copy(word, smaller(sizeof word, length + 1), coded->text);
    int type = 0;
    if (!operand_choice(compiler, "TYPE", "C X P F H", &type, err))
        return false;
    int datatype = (int)implied[type];
    if (!value_choice(&(struct value){.text = word, .place = coded->place}, "DATATYPE",
                      DATATYPE_WORDS, &datatype, err))
        return false;
    field->type = "CXPFH"[type];
    field->datatype = (enum datatype)datatype;
    if (coded->text[length] == '\0')
        return true;
    if (field->datatype != DATATYPE_DECIMAL)
        return fail_at(err, coded->place, MSG_DBD_ERROR, "only DECIMAL takes a precision");
    return read_decimal(coded, coded->text + length + 1, field, err);
}

static bool read_position(const struct compiler *compiler, struct dbd_field *field,
                          struct error *err)
{
    if (field->role == FIELD_SUBSEQUENCE) { /* IMS disregards its START and BYTES */
        field->length = access_is_partitioned(compiler->dbd->access)
                            ? PARTITIONED_SUBSEQUENCE_LENGTH
                            : SUBSEQUENCE_LENGTH;
        return true;
    }
    uint32_t least = field->datatype == DATATYPE_XML ? 0 : 1;
    uint32_t start = 1;
    bool is_relative = operand_text(compiler, "RELSTART") != NULL;
    if (!read_field_reference(compiler, "STARTAFTER", &field->starts_after, err) ||
        !(is_relative || field->starts_after != NULL || require(compiler, "START", err)) ||
        !(operand_text(compiler, "MAXBYTES") != NULL || require(compiler, "BYTES", err)) ||
        !operand_number(compiler, is_relative ? "RELSTART" : "START", least, MAX_SEGMENT_LENGTH,
                        &start, err) ||
        !operand_number(compiler, "MAXBYTES", least, MAX_SEGMENT_LENGTH, &field->length, err) ||
        !operand_number(compiler, "BYTES", least, MAX_SEGMENT_LENGTH, &field->length, err))
        return false;
    if (is_relative && field->parent == NULL)
        return fail_at(err, operand(compiler, "RELSTART")->place, MSG_DBD_ERROR,
                       "RELSTART needs the PARENT= that it is relative to");

    field->offset = start > 0 ? start - 1 : 0;
    if (field->starts_after != NULL)
        field->offset = field->starts_after->offset + field->starts_after->length;
    else if (is_relative)
        field->offset += field->parent->offset;
    field->has_dynamic_offset =
        field->starts_after != NULL || (is_relative && field->parent->has_dynamic_offset);
    return true;
}

static bool read_case(const struct compiler *compiler, struct dbd_field *field, struct error *err)
{
    const char *name = NULL;
    if (!operand_long_name(compiler, "CASENAME", &name, err))
        return false;
    for (const struct field_case *known = compiler->segment->cases; name != NULL && known != NULL;
         known = known->next)
        if (text_equal(known->name, name))
            field->map_case = known;
    if (name != NULL && field->map_case == NULL)
        return fail_at(err, operand(compiler, "CASENAME")->place, MSG_DBD_ERROR,
                       "CASENAME=%s names no earlier DFSCASE of %s", name, compiler->segment->name);
    return true;
}

static bool check_extent(const struct compiler *compiler, const struct dbd_field *field,
                         struct error *err)
{
    const struct dbd_segment *segment = compiler->segment;
    uint32_t end = field->offset + field->length;
    /*
     * A logical child's fields may describe the concatenated segment, and so run past the child's
     * own end. Its sequence field may not.
     */
    bool is_bounded = field->role == FIELD_DATA && !field->has_dynamic_offset &&
                      segment->max_length > 0 &&
                      (field->sequence != SEQUENCE_NONE || !segment_is_logical_child(segment));
    if (is_bounded && end > segment->max_length)
        return fail_at(err, field->place, MSG_DBD_ERROR,
                       "%s ends at byte %" PRIu32 ", but %s has only %" PRIu32 " bytes",
                       field->external_name, end, segment->name, segment->max_length);
    return true;
}

static bool adopt_key(struct compiler *compiler, const struct dbd_field *field, struct error *err)
{
    struct dbd_segment *segment = compiler->segment;
    if (field->sequence == SEQUENCE_NONE)
        return true;
    if (field->length < 1 || field->length > MAX_KEY_LENGTH || field->role != FIELD_DATA ||
        field->has_dynamic_offset)
        return fail_at(err, field->place, MSG_DBD_ERROR,
                       "a sequence field is 1 to %d bytes of the segment, at a fixed START",
                       MAX_KEY_LENGTH);
    if (segment->key != NULL && segment->code != 0)
        return fail_at(err, field->place, MSG_DBD_ERROR, "%s already has the sequence field %s",
                       segment->name, segment->key->name);
    if (segment->key == NULL)
        segment->key = field;
    return true;
}

bool compile_field(struct compiler *compiler, struct error *err)
{
    if (++compiler->dbd->field_count > MOST_FIELDS)
        return fail_at(err, compiler->statement->place, MSG_DBD_ERROR,
                       "a database has at most %d fields", MOST_FIELDS);
    struct dbd_field *field = arena_allocate(compiler->arena, sizeof *field, err);
    if (field == NULL)
        return false;
    *field = (struct dbd_field){.external_name = field->name,
                                .remarks = operand_text(compiler, "REMARKS"),
                                .place = compiler->statement->place};
    bool ok =
        read_field_name(compiler, field, err) && read_types(compiler, field, err) &&
        read_field_reference(compiler, "PARENT", &field->parent, err) &&
        read_field_reference(compiler, "REDEFINES", &field->redefines, err) &&
        read_field_reference(compiler, "DEPENDSON", &field->depends_on, err) &&
        read_position(compiler, field, err) && read_case(compiler, field, err) &&
        operand_number(compiler, "MINOCCURS", 0, MAX_SEGMENT_LENGTH, &field->min_occurs, err) &&
        operand_number(compiler, "MAXOCCURS", field->min_occurs, MAX_SEGMENT_LENGTH,
                       &field->max_occurs, err) &&
        check_extent(compiler, field, err) && adopt_key(compiler, field, err);
    if (field->datatype == DATATYPE_DECIMAL && field->precision == 0 && field->length > 0)
        field->precision = 2 * field->length - 1;

    /* Even a faulty field is listed, so that references to it cause no further errors. */
    *(compiler->field != NULL ? &compiler->field->next : &compiler->segment->fields) = field;
    compiler->field = field;
    return ok;
}

bool compile_dfsmarsh(struct compiler *compiler, struct error *err)
{
    static const char converters[] =
        "ARRAY BINARY BIT BLOB BYTE UBYTE CHAR CLOB DOUBLE FLOAT INT UINT LONG ULONG PACKEDDECIMAL "
        "SHORT USHORT STRUCT XML_CLOB ZONEDDECIMAL";
    if (compiler->field == NULL)
        return fail_at(err, compiler->statement->place, MSG_DBD_ERROR,
                       "DFSMARSH must follow the FIELD that it describes");
    struct marshalling *marshalling = &compiler->field->marshalling;
    const struct value *properties = operand(compiler, "PROPERTIES");
    marshalling->encoding = operand_text(compiler, "ENCODING");
    marshalling->user_converter = operand_text(compiler, "USERTYPECONVERTER");
    marshalling->pattern = operand_text(compiler, "PATTERN");
    marshalling->url = operand_text(compiler, "URL");
    marshalling->properties = value_is_empty(properties) ? NULL : properties->text;
    int sign = 0;
    int unused = 0;
    bool ok = operand_choice(compiler, "ISSIGNED", "Y YES N NO", &sign, err) &&
              operand_choice(compiler, "INTERNALTYPECONVERTER", converters, &unused, err) &&
              operand_long_name(compiler, "INTERNALTYPECONVERTER", &marshalling->internal_converter,
                                err) &&
              operand_name(compiler, "OVERFLOW", marshalling->overflow, err);
    marshalling->is_unsigned = sign >= 2;
    return ok;
}

bool compile_dfsmap(struct compiler *compiler, struct error *err)
{
    struct field_map *map = arena_allocate(compiler->arena, sizeof *map, err);
    if (map == NULL || !require(compiler, "NAME DEPENDINGON", err) ||
        !operand_long_name(compiler, "NAME", &map->name, err))
        return false;
    struct field_map **last = &compiler->segment->maps;
    for (; *last != NULL; last = &(*last)->next)
        if (text_equal((*last)->name, map->name))
            return fail_at(err, compiler->statement->place, MSG_DBD_ERROR,
                           "the map name %s is used twice", map->name);
    *last = map;
    map->place = compiler->statement->place;
    text_copy(map->control_segment_name, NAME_SIZE, compiler->segment->name);
    return operand_long_name(compiler, "DEPENDINGON", &map->depending_on, err) &&
           operand_name(compiler, "CTLSEGNM", map->control_segment_name, err);
}

bool compile_dfscase(struct compiler *compiler, struct error *err)
{
    struct field_case *map_case = arena_allocate(compiler->arena, sizeof *map_case, err);
    const char *map_name = "";
    int type = 0;
    if (map_case == NULL || !require(compiler, "NAME CASEID MAPNAME", err) ||
        !operand_long_name(compiler, "NAME", &map_case->name, err))
        return false;
    struct field_case **last = &compiler->segment->cases;
    for (; *last != NULL; last = &(*last)->next)
        if (text_equal((*last)->name, map_case->name))
            return fail_at(err, compiler->statement->place, MSG_DBD_ERROR,
                           "the case name %s is used twice", map_case->name);
    *last = map_case;
    if (!operand_long_name(compiler, "MAPNAME", &map_name, err) ||
        !operand_choice(compiler, "CASEIDTYPE", "C X", &type, err))
        return false;
    map_case->id = operand_text(compiler, "CASEID");
    map_case->id_is_hexadecimal = type == 1;
    for (const struct field_map *map = compiler->segment->maps; map != NULL; map = map->next)
        if (text_equal(map->name, map_name))
            map_case->map = map;
    if (map_case->map == NULL)
        return fail_at(err, operand(compiler, "MAPNAME")->place, MSG_DBD_ERROR,
                       "MAPNAME=%s names no earlier DFSMAP of %s", map_name,
                       compiler->segment->name);
    return true;
}
