#include "schema/item.h"

#include "base/bytes.h"
#include "base/text.h"

struct item *item_add(struct item *parent, struct arena *arena, struct error *err)
{
    struct item *item = arena_allocate(arena, sizeof *item, err);
    if (item == NULL || parent == NULL)
        return item;
    item->parent = parent;
    *(parent->last_child != NULL ? &parent->last_child->next : &parent->children) = item;
    parent->last_child = item;
    return item;
}

static const char *converter_of(const struct dbd_field *field)
{
    static const char *const implied[] = {
        [DATATYPE_BIT] = "UBYTE",     [DATATYPE_BYTE] = "BYTE",
        [DATATYPE_UBYTE] = "UBYTE",   [DATATYPE_CHAR] = "CHAR",
        [DATATYPE_DATE] = "LONG",     [DATATYPE_DECIMAL] = "PACKEDDECIMAL",
        [DATATYPE_DOUBLE] = "DOUBLE", [DATATYPE_FLOAT] = "FLOAT",
        [DATATYPE_INT] = "INT",       [DATATYPE_UINT] = "UINT",
        [DATATYPE_LONG] = "LONG",     [DATATYPE_ULONG] = "ULONG",
        [DATATYPE_SHORT] = "SHORT",   [DATATYPE_USHORT] = "USHORT",
        [DATATYPE_TIME] = "LONG",     [DATATYPE_TIMESTAMP] = "LONG",
        [DATATYPE_XML] = NULL};
    const char *converter = field->marshalling.internal_converter != NULL
                                ? field->marshalling.internal_converter
                                : implied[field->datatype];
    return converter != NULL && field->marshalling.user_converter == NULL ? converter : "";
}

static struct value_type decimal_type(const struct dbd_field *field, enum value_kind kind)
{
    uint32_t room = kind == VALUE_PACKED ? 2 * field->length - 1 : field->length;
    /* The DBD compiler's default precision assumes a packed field, so limit it to what fits. */
    uint32_t digits = field->precision == 0 ? room : (uint32_t)smaller(field->precision, room);
    if (room > MOST_DIGITS || field->scale > MOST_DIGITS)
        return (struct value_type){.kind = VALUE_BYTES, .length = field->length};
    return (struct value_type){kind,
                               field->length,
                               digits,
                               (int32_t)field->scale,
                               .is_signed = !field->marshalling.is_unsigned,
                               .encoding = field->marshalling.encoding};
}

struct value_type field_value_type(const struct dbd_field *field)
{
    const char *converter = converter_of(field);
    struct value_type type = {
        .kind = VALUE_BYTES, .length = field->length, .encoding = field->marshalling.encoding};
    bool is_decimal = field->datatype == DATATYPE_DECIMAL;
    bool is_signed = text_find_word("BYTE SHORT INT LONG", converter) >= 0 ||
                     (is_decimal && text_equal(converter, "BINARY"));
    if (text_equal(converter, "PACKEDDECIMAL") || text_equal(converter, "ZONEDDECIMAL"))
        return decimal_type(field, converter[0] == 'P' ? VALUE_PACKED : VALUE_ZONED);
    if (text_equal(converter, "CHAR")) {
        type.kind = VALUE_TEXT;
    } else if (text_find_word("FLOAT DOUBLE", converter) >= 0 &&
               (field->length == 4 || field->length == 8)) {
        type.kind = VALUE_FLOAT;
        type.is_native = true;
    } else if ((is_signed || text_find_word("BIT UBYTE USHORT UINT ULONG", converter) >= 0) &&
               field->length <= 8 && field->scale <= MOST_DIGITS) {
        type.kind = VALUE_INTEGER;
        type.is_signed = is_signed && !field->marshalling.is_unsigned;
        type.scale = is_decimal ? (int32_t)field->scale : 0;
    }
    return type;
}

struct conversion {
    const struct dbd_field **fields;
    struct item **items;
    size_t count;
};

static struct item *item_of(const struct conversion *done, const struct dbd_field *field)
{
    for (size_t i = done->count; field != NULL && i-- > 0;)
        if (done->fields[i] == field)
            return done->items[i];
    return NULL;
}

static bool describe(struct item *item, const struct dbd_field *field,
                     const struct conversion *done, struct error *err)
{
    size_t depth = 0;
    for (const struct item *above = item->parent; above != NULL; above = above->parent)
        depth++;
    item->name = field->external_name;
    item->place = field->place;
    item->offset = field->offset;
    item->type = field_value_type(field);
    item->redefines = field->redefines != NULL;
    item->map_case = field->map_case;
    item->depends_on = item_of(done, field->depends_on);
    if (field->datatype == DATATYPE_ARRAY && field->max_occurs > 0 &&
        field->length >= field->max_occurs) {
        item->occurs = field->max_occurs;
        item->type.length = field->length / field->max_occurs;
    }
    return depth <= MOST_NESTING ||
           fail_at(err, field->place, MSG_LAYOUT_MISFIT,
                   "fields are nested more than %d deep" HINT "give a copybook", MOST_NESTING);
}

struct item *items_from_dbd(const struct dbd_segment *segment, struct arena *arena,
                            struct error *err)
{
    struct item *record = item_add(NULL, arena, err);
    struct conversion done = {0};
    if (record == NULL)
        return NULL;
    record->type.length = segment->max_length;
    record->place = segment->place;
    for (const struct dbd_field *field = segment->fields; field != NULL; field = field->next) {
        /* Skip fields past the segment's end: a logical child's may describe its parent's data. */
        if (field->role != FIELD_DATA || field->length == 0 ||
            (!field->has_dynamic_offset && field->offset + field->length > segment->max_length))
            continue;
        struct item *parent = item_of(&done, field->parent);
        struct item *item = item_add(parent != NULL ? parent : record, arena, err);
        done.fields =
            arena_extend(arena, done.fields, done.count, sizeof(const struct dbd_field *), err);
        done.items = arena_extend(arena, done.items, done.count, sizeof(struct item *), err);
        if (item == NULL || done.fields == NULL || done.items == NULL ||
            !describe(item, field, &done, err))
            return NULL;
        done.fields[done.count] = field;
        done.items[done.count++] = item;
    }
    return record;
}
