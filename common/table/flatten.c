/*
 * Turns a layout's tree of items into columns. Every named elementary item gets a column, and an
 * array gets one for each element up to its maximum, with names such as AMOUNT_1 and AMOUNT_2.
 */
#include "base/bytes.h"
#include "base/text.h"
#include "table/builder.h"

#include <inttypes.h>
#include <string.h>

/* What an item inherits from the groups and arrays that enclose it. */
struct nesting {
    uint32_t displacement; /* from the item in the first element to the item in this one */
    char subscripts[MOST_NESTING * 6 + 1];
    bool is_view;
    bool is_repeated; /* within any array */
    uint16_t element; /* the subscript in the enclosing varying array, or 0 */
    const struct case_condition *choice;
};

static bool locate_control(const struct table *table, const struct field_map *map,
                           struct case_condition *choice, struct error *err)
{
    const struct dbd_field *field = map->control_field;
    const struct dbd_field *key = map->control_segment->key;
    bool is_in_key = key != NULL && field->offset >= key->offset &&
                     field->offset + field->length <= key->offset + key->length;
    choice->length = field->length;
    if (map->control_segment == table->type &&
        field->offset + field->length <= table->type->max_length)
        choice->offset = table->start + field->offset;
    else if (is_in_key && segment_is_under(table->type, map->control_segment))
        choice->offset =
            table_key_offset(table, map->control_segment->level) + field->offset - key->offset;
    else
        return fail_at(
            err, map->place, MSG_LAYOUT_MISFIT,
            "the control field of map %s is neither in %s nor in the key of a segment above it" HINT
            "give a copybook",
            map->name, table->type->name);
    return true;
}

static const struct case_condition *make_case_condition(struct table_builder *builder,
                                                        const struct field_case *map_case,
                                                        struct error *err)
{
    const struct dbd_field *field = map_case->map->control_field;
    struct case_condition *choice = arena_allocate(builder->arena, sizeof *choice, err);
    uint8_t *bytes = arena_allocate(builder->arena, field->length, err);
    struct codec codec;
    size_t used = 0;
    if (choice == NULL || bytes == NULL ||
        !locate_control(builder->table, map_case->map, choice, err) ||
        !table_builder_make_codec(
            builder,
            (struct value_type){map_case->id_is_hexadecimal ? VALUE_BYTES : VALUE_TEXT,
                                field->length, .encoding = field->marshalling.encoding},
            &codec, err))
        return NULL;
    choice->bytes = bytes;
    if (codec_encode(&codec, map_case->id, strlen(map_case->id), bytes, &used, err))
        return choice;
    error_locate(err, "the CASEID of %s", map_case->name);
    error_at(err, map_case->map->place);
    return NULL;
}

static bool add_field(struct table_builder *builder, const struct item *item,
                      const struct nesting *nesting, struct error *err)
{
    struct table *table = builder->table;
    struct column *column = table_builder_add_column(builder, err);
    const char *name = arena_print(builder->arena, err, "%s%s", item->name, nesting->subscripts);
    if (column == NULL || name == NULL)
        return false;
    column->offset = table->start + builder->shift + item->offset + nesting->displacement;
    column->is_view = nesting->is_view;
    column->element = nesting->element;
    column->choice = nesting->choice;
    column->item = item;
    table->end = (uint32_t)larger(table->end, column->offset + item->type.length);
    const char *group = item->parent->name != NULL ? item->parent->name : table->type->name;
    return table_builder_make_codec(builder, item->type, &column->codec, err) &&
           table_builder_name_column(
               builder, column, item->map_case != NULL ? item->map_case->name : group, name, err) &&
           (table->end - table->start <= 2 * MAX_SEGMENT_LENGTH ||
            fail_at(err, item->place, MSG_LAYOUT_MISFIT, "%s ends far past the longest segment",
                    item->name));
}

static bool add_array(struct table_builder *builder, const struct item *item,
                      const struct nesting *nesting, struct error *err)
{
    struct table *table = builder->table;
    struct varying_array array = {table->start + builder->shift + item->offset, item->type.length,
                                  item->occurs, builder->first_own};
    while (array.counter < table->column_count &&
           table->columns[array.counter].item != item->depends_on)
        array.counter++;
    const struct column *counter =
        array.counter < table->column_count ? &table->columns[array.counter] : NULL;
    const struct varying_array *before =
        table->array_count > 0 ? &table->arrays[table->array_count - 1] : NULL;
    if (nesting->is_repeated || nesting->is_view || nesting->choice != NULL ||
        table->array_count == MOST_ARRAYS ||
        (before != NULL && before->offset + before->most * before->element_size > array.offset))
        return fail_at(err, item->place, MSG_LAYOUT_MISFIT,
                       "an array whose size varies cannot be in another, in a redefinition or a "
                       "case, or after %d others" HINT
                       "give it a fixed size, or describe one of the alternatives alone",
                       MOST_ARRAYS);
    if (counter == NULL || !codec_is_number(&counter->codec) ||
        counter->codec.type.kind == VALUE_FLOAT || counter->codec.type.scale != 0 ||
        counter->element != 0 || counter->choice != NULL ||
        counter->offset + counter->codec.type.length > array.offset)
        return fail_at(err, item->place, MSG_LAYOUT_MISFIT,
                       "the size of this array depends on %s, which is no whole number before it",
                       item->depends_on->name);
    table->arrays[table->array_count++] = array;
    table->end = (uint32_t)larger(table->end, array.offset + array.most * array.element_size);
    return true;
}

static bool add_item(struct table_builder *builder, const struct item *item, struct nesting nesting,
                     struct error *err);

static bool add_element(struct table_builder *builder, const struct item *item,
                        const struct nesting *nesting, struct error *err)
{
    if (item->children == NULL)
        return item->name == NULL || add_field(builder, item, nesting, err);
    for (const struct item *child = item->children; child != NULL; child = child->next)
        if (!add_item(builder, child, *nesting, err))
            return false;
    return true;
}

static bool add_item(struct table_builder *builder, const struct item *item, struct nesting nesting,
                     struct error *err)
{
    nesting.is_view = nesting.is_view || item->redefines;
    if (item->map_case != NULL &&
        (nesting.choice = make_case_condition(builder, item->map_case, err)) == NULL)
        return false;
    if (item->occurs == 0)
        return add_element(builder, item, &nesting, err);
    if (item->depends_on != NULL && !add_array(builder, item, &nesting, err))
        return false;
    size_t outer = strlen(nesting.subscripts);
    size_t before = builder->table->column_count;
    nesting.is_repeated = true;
    /*
     * An array of nothing but filler makes no columns, so the loop stops after its first element.
     */
    for (uint32_t element = 1;
         element <= item->occurs && (element == 1 || builder->table->column_count > before);
         element++) {
        nesting.subscripts[outer] = '\0';
        text_append(nesting.subscripts, sizeof nesting.subscripts, "_%" PRIu32, element);
        nesting.element = item->depends_on != NULL ? (uint16_t)element : nesting.element;
        if (!add_element(builder, item, &nesting, err))
            return false;
        nesting.displacement += item->type.length;
    }
    return true;
}

/* Counts the varying arrays before a column, and refuses a column that straddles one. */
static bool place_among_arrays(const struct table *table, struct column *column, struct error *err)
{
    for (const struct varying_array *array = table->arrays;
         array < table->arrays + table->array_count; array++) {
        if (column->offset >= array->offset + array->most * array->element_size)
            column->arrays_before++;
        else if (column->element == 0 && column->offset + column->codec.type.length > array->offset)
            return fail_at(err, column->item->place, MSG_LAYOUT_MISFIT,
                           "%s lies over an array whose size varies" HINT "leave one of them out",
                           column->name);
    }
    return column->element == 0 || column->arrays_before < table->array_count ||
           fail_at(err, column->item->place, MSG_LAYOUT_MISFIT, "%s lies outside its array",
                   column->name);
}

bool table_builder_flatten(struct table_builder *builder, const struct item *record,
                           struct error *err)
{
    struct table *table = builder->table;
    bool ok = record->children == NULL || add_element(builder, record, &(struct nesting){0}, err);
    for (size_t i = builder->first_own; ok && i < table->column_count; i++)
        ok = table->columns[i].role != COLUMN_FIELD ||
             place_among_arrays(table, &table->columns[i], err);
    return ok;
}
