#include "store/structure.h"

#include "base/crc32c.h"
#include "base/text.h"
#include "store/hd/randomizer.h"

#include <inttypes.h>
#include <string.h>

static void describe_logical_pointers(const struct dbd_segment *type, struct buffer *text)
{
    static const char *const pointers[] = {
        [LCHILD_NONE] = "NONE", [LCHILD_SINGLE] = "SNGL", [LCHILD_DOUBLE] = "DBLE"};
    if (segment_is_logical_child(type))
        buffer_print(text, "the logical parent of %s=%s.%s%s%s%s\n", type->name,
                     type->logical_parent.database, type->logical_parent.segment,
                     type->points_to_logical_parent ? ",LPARNT" : "",
                     type->logical_twins == LOGICAL_TWINS_BOTH ? ",LTWINBWD" : "",
                     type->is_paired ? ",PAIRED" : "");
    size_t number = 0;
    for (const struct dbd_lchild *lchild = type->lchildren; lchild != NULL; lchild = lchild->next)
        if (lchild->role == LCHILD_LOGICAL_CHILD)
            buffer_print(text, "logical child %zu of %s=%s.%s,%s\n", ++number, type->name,
                         lchild->child.database, lchild->child.segment, pointers[lchild->pointer]);
}

/* A DBD may gain or lose an index without a change to its data sets. */
#define INDEX_FACT "secondary index "

static void describe_fields(const char *keyword, const struct field_list *list, struct buffer *text)
{
    static const char *const roles[] = {
        [FIELD_DATA] = "", [FIELD_CONCATENATED_KEY] = "/CK", [FIELD_SUBSEQUENCE] = "/SX"};
    for (size_t i = 0; i < list->count; i++)
        buffer_print(text, ",%s%s%" PRIu32 "-%" PRIu32, i == 0 ? keyword : "",
                     roles[list->fields[i]->role], list->fields[i]->offset + 1,
                     list->fields[i]->offset + list->fields[i]->length);
}

static void describe_term(const char *keyword, const struct byte_term *term, struct buffer *text)
{
    if (term->character != NULL)
        buffer_print(text, ",%s C'%s'", keyword, term->character);
    else if (term->is_given)
        buffer_print(text, ",%s X'%02X'", keyword, term->value);
}

static void describe_index(const struct dbd_segment *target, const struct dbd_lchild *lchild,
                           struct buffer *text)
{
    const struct dbd_xdfld *xdfld = lchild->xdfld;
    buffer_print(text, INDEX_FACT "%s=%s by %s", lchild->child.database, target->name,
                 xdfld->source->name);
    describe_fields("SRCH ", &xdfld->search, text);
    describe_fields("SUBSEQ ", &xdfld->subsequence, text);
    describe_fields("DDATA ", &xdfld->duplicate_data, text);
    describe_term("CONST", &xdfld->constant, text);
    describe_term("NULLVAL", &xdfld->null_value, text);
    buffer_print(text, "%s%s%s\n", xdfld->sparse_exit[0] != '\0' ? ",EXTRTN " : "",
                 xdfld->sparse_exit, lchild->pointer == LCHILD_SYMBOLIC ? ",SYMB" : "");
}

/* What orders the logical twins under a parent. */
static void describe_virtual_child(const struct dbd_segment *type, struct buffer *text)
{
    buffer_print(text, "the keys of the virtual child %s=%s", type->name,
                 type->key == NULL                        ? "none"
                 : type->key->sequence == SEQUENCE_UNIQUE ? "U"
                                                          : "M");
    for (const struct dbd_field *field = type->fields; field != NULL; field = field->next)
        if (field->sequence != SEQUENCE_NONE)
            buffer_print(text, ",%" PRIu32 "-%" PRIu32, field->offset + 1,
                         field->offset + field->length);
    buffer_add_text(text, "\n");
}

static void describe_indexes_of(const struct dbd_segment *type, struct buffer *text)
{
    for (const struct dbd_lchild *lchild = type->lchildren; lchild != NULL; lchild = lchild->next)
        if (lchild->role == LCHILD_SECONDARY_INDEX)
            describe_index(type, lchild, text);
}

void structure_describe_relationships(const struct dbd *dbd, struct buffer *text)
{
    for (size_t code = 1; code <= dbd->code_count; code++)
        describe_logical_pointers(dbd->by_code[code], text);
}

void structure_describe_indexes(const struct dbd *dbd, struct buffer *text)
{
    for (size_t code = 1; code <= dbd->code_count; code++)
        describe_indexes_of(dbd->by_code[code], text);
}

static void describe_type(const struct dbd_segment *type, struct buffer *text)
{
    const char *name = type->name;
    buffer_print(text, "segment type %d=%s\n", type->code, name);
    if (type->parent != NULL)
        buffer_print(text, "PARENT of %s=%s%s\n", name, type->parent->name,
                     type->parent_points_to_last ? ",DBLE" : "");
    if (type->is_variable)
        buffer_print(text, "BYTES of %s=(%" PRIu32 ",%" PRIu32 ")\n", name, type->max_length,
                     type->min_length);
    else
        buffer_print(text, "BYTES of %s=%" PRIu32 "\n", name, type->max_length);
    if (type->key != NULL)
        buffer_print(text, "the key of %s=bytes %" PRIu32 "-%" PRIu32 ",%s\n", name,
                     type->key->offset + 1, type->key->offset + type->key->length,
                     type->key->sequence == SEQUENCE_UNIQUE ? "U" : "M");
    if (type->twins == TWINS_BOTH || type->twins == TWINS_HIERARCHIC_BOTH)
        buffer_print(text, "the backward pointer of %s=present\n", name);
    if (type->is_sequential_dependent)
        buffer_print(text, "TYPE of %s=SEQ\n", name);
    if (type->subset_pointers > 0)
        buffer_print(text, "SSPTR of %s=%" PRIu32 "\n", name, type->subset_pointers);
    if (type->group > 0)
        buffer_print(text, "the data set group of %s=%d\n", name, type->group + 1);
    describe_logical_pointers(type, text);
    describe_indexes_of(type, text);
}

void structure_describe_index(const struct dbd *dbd, const struct dbd_segment *only,
                              struct buffer *text)
{
    const struct dbd_segment *entry = only != NULL ? only : dbd->segments[0];
    buffer_print(text,
                 "ACCESS=%s\nBYTES=%" PRIu32 "\nthe length of the key=%" PRIu32
                 "\nthe number of indexes=%zu\n",
                 access_name(dbd->access), entry->max_length, segment_key_length(entry),
                 only != NULL ? 1 : dbd->alias_count + 1);
}

void structure_describe(const struct dbd *dbd, struct buffer *text)
{
    const struct dbd_randomizer *randomizer = &dbd->randomizer;
    if (access_is_index(dbd->access)) {
        structure_describe_index(dbd, NULL, text);
        return;
    }
    buffer_print(text, "ACCESS=%s\nthe number of data set groups=%zu\n", access_name(dbd->access),
                 dbd->group_count);
    if (dbd->access == ACCESS_HISAM && dbd->data_sets[0].second_dd[0] != '\0')
        buffer_add_text(text, "OVFLW=present\n");
    if (dbd->access == ACCESS_HDAM)
        buffer_print(text, "RMNAME=(%s,%" PRIu32 ",%" PRIu32 ")\n", randomizer->name,
                     randomizer->anchors_per_block, randomizer->blocks);
    for (size_t code = 1; code <= dbd->code_count; code++)
        describe_type(dbd->by_code[code], text);
    for (size_t i = 0; i < dbd->segment_count; i++)
        if (dbd->segments[i]->code == 0)
            describe_virtual_child(dbd->segments[i], text);
}

void structure_describe_area(const struct layout *layout, struct buffer *text)
{
    const struct dbd *dbd = layout->dbd;
    const struct area_header *shape = &layout->shape;

    buffer_print(text,
                 "ACCESS=DEDB\nAREA=%s,%zu of %zu\nSIZE=%" PRIu32
                 "\nUOW=(%d,%d)\nROOT=(%d,%d)\nRMNAME=(%s,%d)\n",
                 layout->sets[0].dd, layout->area + 1, dbd->data_set_count,
                 layout->sets[0].block_size, shape->unit_size, shape->unit_overflow, shape->units,
                 shape->overflow_units, dbd->randomizer.name, dbd->randomizer.is_two_stage ? 2 : 1);
    if (!dbd->randomizer.is_two_stage)
        buffer_print(text,
                     "the number of anchor points in earlier areas=%" PRIu64 " of %" PRIu64 "\n",
                     randomizer_anchors_before(dbd, layout->area),
                     randomizer_anchors_before(dbd, dbd->data_set_count));
    size_t start = text->length;
    for (size_t code = 1; code <= dbd->code_count; code++)
        describe_type(dbd->by_code[code], text);
    /* It has to fit in one unit of work. */
    if (text->length <= (size_t)shape->unit_size * block_body_size(layout->sets[0].block_size))
        return;
    uint32_t checksum = crc32c(0, (const uint8_t *)text->bytes + start, text->length - start);
    text->length = start;
    buffer_print(text, "the checksum of the segment types=%08" PRIX32 "\n", checksum);
}

static const char *next_line(const char *line)
{
    line += strcspn(line, "\n");
    return line + (*line == '\n');
}

struct fact_value {
    char text[400];
};

/* The value that `text` gives to the subject of `line`. */
static struct fact_value find_value(const char *text, const char *line)
{
    struct fact_value value = {"absent"};
    size_t subject = strcspn(line, "=\n") + 1;
    for (; *text != '\0'; text = next_line(text)) {
        if (strncmp(text, line, subject) == 0 && text[subject - 1] == '=') {
            text_copy(value.text, smaller(sizeof value.text, strcspn(text + subject, "\n") + 1),
                      text + subject);
            break;
        }
    }
    return value;
}

static const char *find_difference(const char *text, const char *other)
{
    for (const char *line = text; *line != '\0'; line = next_line(line)) {
        struct fact_value theirs = find_value(other, line);
        if (!text_equal(find_value(text, line).text, theirs.text) &&
            !(text_starts_with(line, INDEX_FACT) && text_equal(theirs.text, "absent")))
            return line;
    }
    return NULL;
}

bool structure_compare(const char *stored, const char *described, const char *label,
                       const struct dbd *dbd, struct error *err)
{
    if (text_equal(stored, described))
        return true;
    const char *line = find_difference(stored, described);
    if (line == NULL)
        line = find_difference(described, stored);
    if (line == NULL)
        return true;
    return fail(err, MSG_STRUCTURE_DIFFERS,
                "%s does not match DBD %s from %s: %.*s is %s in the data set, but %s in the DBD",
                label, dbd->name, dbd->place.source, (int)strcspn(line, "=\n"), line,
                find_value(stored, line).text, find_value(described, line).text);
}
