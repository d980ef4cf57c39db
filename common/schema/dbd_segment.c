/* The SEGM statement. */
#include "base/bytes.h"
#include "base/ebcdic.h"
#include "base/text.h"
#include "schema/dbd_statements.h"

#include <string.h>

static bool read_logical_parent(struct compiler *compiler, const struct value *coded,
                                struct error *err)
{
    struct dbd_segment *segment = compiler->segment;
    struct segment_reference *parent = &segment->logical_parent;
    int storage = access_is_partitioned(compiler->dbd->access) ? 0 : 2;
    parent->place = coded->place;
    text_copy(parent->database, sizeof parent->database, compiler->dbd->name);
    if (!value_check_count(coded, "the logical parent", 3, err) ||
        !value_name(value_item(coded, 0), "the logical parent", parent->segment, err) ||
        !value_choice(value_item(coded, 1), "the parent key's storage", "PHYSICAL P VIRTUAL V",
                      &storage, err) ||
        !value_name(value_item(coded, 2), "the logical parent's database", parent->database, err))
        return false;
    segment->stores_parent_key = storage < 2;
    if (!segment->stores_parent_key && access_is_partitioned(compiler->dbd->access)) {
        diagnose(compiler->diagnostics, value_item(coded, 1)->place, MSG_DBD_WARNING,
                 "a HALDB always stores the logical parent's key, so VIRTUAL is taken as PHYSICAL");
        segment->stores_parent_key = true;
    }
    return true;
}

static bool place_in_hierarchy(struct compiler *compiler, const char *parent_name,
                               struct place place, struct error *err)
{
    struct dbd *dbd = compiler->dbd;
    struct dbd_segment *segment = compiler->segment;
    segment->level = 1;
    if (parent_name[0] == '\0' || text_equal(parent_name, "0")) {
        if (dbd->segment_count > 1 + dbd->alias_count)
            return fail_at(err, segment->place, MSG_DBD_ERROR,
                           "%s has no parent, but %s is already the root" HINT "add PARENT=",
                           segment->name, dbd->segments[0]->name);
        return true;
    }
    const struct dbd_segment *parent = dbd_find_segment(dbd, parent_name);
    if (parent == segment)
        return fail_at(err, place, MSG_DBD_ERROR,
                       "%s names itself as its parent" HINT "a root has PARENT=0", segment->name);
    if (parent == NULL)
        return fail_at(err, place, MSG_DBD_ERROR, "the parent %s is not defined before %s",
                       parent_name, segment->name);
    if (parent->level == MAX_LEVELS)
        return fail_at(err, place, MSG_DBD_ERROR, "%s would be at level %d; the limit is %d",
                       segment->name, MAX_LEVELS + 1, MAX_LEVELS);
    segment->parent = parent;
    segment->level = (uint8_t)(parent->level + 1);
    if (compiler->diagnostics->errors == 0 &&
        !segment_is_under(dbd->segments[dbd->segment_count - 2], parent))
        return fail_at(err, place, MSG_DBD_ERROR,
                       "%s is out of hierarchic order" HINT "move it up among the dependents of %s",
                       segment->name, parent->name);
    if (parent->code == 0)
        return fail_at(err, place, MSG_DBD_ERROR,
                       "%s is a virtual logical child, which has no dependents", parent->name);
    return true;
}

/* PARENT=name, (name,DBLE), ((name,DBLE)) or ((name),(logical parent...)). */
static bool read_parent(struct compiler *compiler, struct error *err)
{
    const struct value *coded = operand(compiler, "PARENT");
    bool is_flat = text_find_word("SNGL DBLE", value_item(coded, 1)->text) >= 0;
    const struct value *physical = is_flat ? coded : value_item(coded, 0);
    char name[NAME_SIZE] = "";
    int pointers = 0;
    if (!value_check_count(coded, "PARENT", 2, err) ||
        !value_check_count(physical, "the physical parent", 2, err) ||
        !value_name(value_item(physical, 0), "PARENT", name, err) ||
        !value_choice(value_item(physical, 1), "the child pointer", "SNGL DBLE", &pointers, err))
        return false;
    compiler->segment->parent_points_to_last = pointers == 1;
    return place_in_hierarchy(compiler, name, value_item(physical, 0)->place, err) &&
           (is_flat || value_is_empty(value_item(coded, 1)) ||
            read_logical_parent(compiler, value_item(coded, 1), err));
}

static bool read_sources(struct compiler *compiler, struct error *err)
{
    struct dbd_segment *segment = compiler->segment;
    const struct value *all = operand(compiler, "SOURCE");
    bool is_nested = value_item(all, 0)->is_list;
    size_t count = is_nested ? smaller(value_count(all), 2) : !value_is_empty(all);
    for (size_t i = 0; i < count; i++) {
        const struct value *coded = is_nested ? value_item(all, i) : all;
        struct segment_reference *source = &segment->sources[i];
        int part = 0;
        source->place = coded->place;
        text_copy(source->database, sizeof source->database, compiler->dbd->name);
        if (!value_name(value_item(coded, 0), "the source segment", source->segment, err) ||
            !value_choice(value_item(coded, 1), "the source's part", "DATA D KEY K", &part, err) ||
            !value_name(value_item(coded, 2), "the source's database", source->database, err))
            return false;
        segment->source_is_key_only[i] = part >= 2;
    }
    return !is_nested ||
           value_check_count(all, "SOURCE", compiler->dbd->access == ACCESS_LOGICAL ? 2 : 1, err);
}

static bool read_length(struct compiler *compiler, struct error *err)
{
    struct dbd_segment *segment = compiler->segment;
    const struct value *bytes = operand(compiler, "BYTES");
    if (compiler->dbd->access == ACCESS_LOGICAL)
        return require(compiler, "SOURCE", err);
    if (segment->code == 0)
        return true;
    if (!require(compiler, "BYTES", err) || !value_check_count(bytes, "BYTES", 2, err) ||
        !value_number(value_item(bytes, 0), "BYTES", 1, MAX_SEGMENT_LENGTH, &segment->max_length,
                      err))
        return false;
    segment->min_length = segment->max_length;
    segment->is_variable = !value_is_empty(value_item(bytes, 1));
    if (segment->max_length < (segment->is_variable ? 2U : 1U))
        return fail_at(
            err, bytes->place, MSG_DBD_ERROR,
            "BYTES=(maximum,minimum) starts with the maximum, which counts the 2-byte length");
    return value_number(value_item(bytes, 1), "the minimum length", 1, segment->max_length,
                        &segment->min_length, err);
}

static bool read_pointers(struct compiler *compiler, struct error *err)
{
    /* Each option has a long and a short form. The first five follow enum twin_pointers. */
    static const char words[] = "TWIN T TWINBWD TB NOTWIN NT HIER H HIERBWD HB LTWIN LT LTWINBWD "
                                "LTB LPARNT LP CTR C PAIRED P";
    enum { LOGICAL_TWIN = 5, LOGICAL_TWIN_BOTH, LOGICAL_PARENT, COUNTER, PAIRED };
    struct dbd_segment *segment = compiler->segment;
    const struct value *coded = operand_pointer(compiler);
    bool has_twin_option = false;
    for (size_t i = 0; i < value_count(coded); i++) {
        int choice = -2;
        if (!value_choice(value_item(coded, i), "POINTER", words, &choice, err))
            return false;
        int option = choice / 2;
        if (option >= 0 && option < LOGICAL_TWIN) {
            if (has_twin_option)
                return fail_at(err, value_item(coded, i)->place, MSG_DBD_ERROR,
                               "POINTER takes only one of TWIN, TWINBWD, NOTWIN, HIER and HIERBWD");
            has_twin_option = true;
            segment->twins = (enum twin_pointers)option;
        }
        if (option == LOGICAL_TWIN || option == LOGICAL_TWIN_BOTH)
            segment->logical_twins =
                option == LOGICAL_TWIN ? LOGICAL_TWINS_FORWARD : LOGICAL_TWINS_BOTH;
        segment->points_to_logical_parent |= option == LOGICAL_PARENT;
        segment->has_counter |= option == COUNTER;
        segment->is_paired |= option == PAIRED;
    }
    if (!segment_is_logical_child(segment) && segment->code != 0 &&
        (segment->points_to_logical_parent || segment->logical_twins != LOGICAL_TWINS_NONE))
        return fail_at(err, coded->place, MSG_DBD_ERROR,
                       "%s has a logical child's pointers, but no logical parent" HINT
                       "code PARENT=((physical),(logical,P,database))",
                       segment->name);
    /*
     * A child that does not store its logical parent's key can find the parent only by pointer. In
     * a HALDB, every logical child has the pointer.
     */
    if (segment_is_logical_child(segment) &&
        (!segment->stores_parent_key || access_is_partitioned(compiler->dbd->access)))
        segment->points_to_logical_parent = true;
    return true;
}

static bool read_rules(struct compiler *compiler, struct error *err)
{
    struct dbd_segment *segment = compiler->segment;
    const struct value *coded = operand(compiler, "RULES");
    const struct value *paths = value_item(coded, 0);
    bool has_only_position =
        value_count(coded) == 1 && text_find_word("LAST FIRST HERE", paths->text) >= 0;
    int position = INSERT_LAST;
    if (!value_check_count(coded, "RULES", 2, err) ||
        !value_choice(value_item(coded, has_only_position ? 0 : 1), "the insert position",
                      "LAST FIRST HERE", &position, err))
        return false;
    segment->position = (enum insert_position)position;
    if (has_only_position)
        return true;

    size_t length = strlen(paths->text);
    memcpy(segment->rules, paths->text, smaller(length, 3));
    text_to_upper(segment->rules);
    if (length > 3 || strchr("PLV", segment->rules[0]) == NULL ||
        strchr("PLVB", segment->rules[1]) == NULL || strchr("PLV", segment->rules[2]) == NULL)
        return fail_at(err, paths->place, MSG_DBD_ERROR,
                       "'%s' is not an insert, a delete and a replace rule" HINT
                       "each is P, L or V; the delete rule may also be B",
                       paths->text);
    return true;
}

static bool read_storage_options(struct compiler *compiler, struct error *err)
{
    struct dbd_segment *segment = compiler->segment;
    int type = 0;
    int group = compiler->group;
    if (!operand_choice(compiler, "TYPE", "DIR SEQ", &type, err) ||
        !operand_number(compiler, "SSPTR", 0, 8, &segment->subset_pointers, err) ||
        !value_name(value_item(operand(compiler, "COMPRTN"), 0), "COMPRTN",
                    segment->compression_exit, err) ||
        !operand_choice(compiler, "DSGROUP", "A B C D E F G H I J", &group, err))
        return false;
    if (group != compiler->group && !access_is_partitioned(compiler->dbd->access))
        return fail_at(err, operand(compiler, "DSGROUP")->place, MSG_DBD_ERROR,
                       "DSGROUP is for a HALDB" HINT
                       "put the SEGM after a DATASET statement of its own");
    if ((type == 1 || segment->subset_pointers > 0) && compiler->dbd->access != ACCESS_DEDB)
        return fail_at(err, segment->place, MSG_DBD_ERROR, "TYPE=SEQ and SSPTR are for a DEDB");
    segment->is_sequential_dependent = type == 1;
    segment->group = (uint8_t)group;
    compiler->dbd->group_count = larger(compiler->dbd->group_count, segment->group + 1U);
    return true;
}

static bool add_segment(struct compiler *compiler, struct error *err)
{
    struct dbd *dbd = compiler->dbd;
    struct dbd_segment *segment = arena_allocate(compiler->arena, sizeof *segment, err);
    if (segment == NULL)
        return false;
    *segment = (struct dbd_segment){
        .place = compiler->statement->place, .rules = "LLL", .external_name = segment->name};
    if (!require(compiler, "NAME", err) || !operand_name(compiler, "NAME", segment->name, err))
        return false;
    if (dbd_find_segment(dbd, segment->name) != NULL)
        return fail_at(err, operand(compiler, "NAME")->place, MSG_DBD_ERROR,
                       "the segment name %s is used twice", segment->name);
    if (dbd->segment_count == MAX_SEGMENT_TYPES)
        return fail_at(err, segment->place, MSG_DBD_ERROR,
                       "a database has at most %d segment types", MAX_SEGMENT_TYPES);

    ebcdic_put_name(segment->ebcdic_name, segment->name);
    dbd->segments[dbd->segment_count++] = segment;
    if (dbd->access == ACCESS_LOGICAL || value_is_empty(operand(compiler, "SOURCE"))) {
        segment->code = (uint8_t)++dbd->code_count;
        dbd->by_code[segment->code] = segment;
    }
    compiler->segment = segment;
    compiler->field = NULL;
    compiler->lchild = NULL;
    return true;
}

bool compile_segm(struct compiler *compiler, struct error *err)
{
    if (!add_segment(compiler, err))
        return false;
    struct dbd_segment *segment = compiler->segment;
    segment->encoding = operand_text(compiler, "ENCODING");
    segment->remarks = operand_text(compiler, "REMARKS");
    return read_parent(compiler, err) && read_sources(compiler, err) &&
           read_length(compiler, err) && read_pointers(compiler, err) &&
           read_rules(compiler, err) && read_storage_options(compiler, err) &&
           operand_long_name(compiler, "EXTERNALNAME", &segment->external_name, err) &&
           operand_exits(compiler, &segment->exits, err);
}
