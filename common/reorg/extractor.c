#include "reorg/extractor.h"

#include "base/packet.h"
#include "base/text.h"
#include "database/relations/indexer.h"
#include "reorg/planning.h"
#include "schema/key_path.h"

#include <string.h>

/* One kind of record that a segment type gives. */
struct record_rule {
    struct record_rule *next;
    enum work_kind kind;
    uint16_t number; /* of the relationship or the index, in the plan */
    const struct relationship *relationship;
    uint8_t flags;
    struct work_layout layout;
    struct indexer indexer; /* for WORK_ENTRY, which needs none of the three above */
};

struct extractor {
    struct extraction extraction;
    uint16_t database;
    struct record_rule *rules[MAX_SEGMENT_TYPES + 1]; /* by code */
    struct key_path key_path;
    uint64_t count;
    uint8_t record[4 * MAX_CONCATENATED_KEY_LENGTH];
};

static struct record_rule *add_rule(struct environment *env, struct extractor *extractor,
                                    const struct dbd_segment *type, enum work_kind kind,
                                    size_t number, struct error *err)
{
    struct record_rule *rule = arena_allocate(env->arena, sizeof *rule, err);
    if (rule == NULL)
        return NULL;
    *rule = (struct record_rule){
        .next = extractor->rules[type->code], .kind = kind, .number = (uint16_t)number};
    extractor->rules[type->code] = rule;
    return rule;
}

static bool plan_relationship(struct environment *env, struct extractor *extractor,
                              const struct relationship *relationship, struct error *err)
{
    const struct extraction *extraction = &extractor->extraction;
    const struct dbd *dbds[SIDES] = {relationship->parent_dbd, relationship->child_dbd};
    const struct dbd_segment *types[SIDES] = {relationship->parent, relationship->child};
    size_t number = 0;
    if (!plan_find_relationship(extraction->control, relationship, &number, err))
        return false;
    for (size_t side = 0; side < SIDES && number < extraction->control->relationship_count;
         side++) {
        if (dbds[side] != extraction->dbd ||
            (extraction->segments != NULL &&
             text_find_word(extraction->segments, types[side]->name) < 0))
            continue;
        struct record_rule *rule =
            add_rule(env, extractor, types[side], side == SIDE_PARENT ? WORK_PARENT : WORK_CHILD,
                     number, err);
        if (rule == NULL)
            return false;
        rule->relationship = relationship;
        rule->flags = extraction->control->relationships[number].flags;
        rule->layout = work_layout_of(&extraction->control->relationships[number]);
    }
    return true;
}

static bool plan_index(struct environment *env, struct extractor *extractor,
                       const struct secondary_index *index, struct error *err)
{
    size_t number = 0;
    struct record_rule *rule =
        plan_find_index(extractor->extraction.control, index, &number, err)
            ? add_rule(env, extractor, index->lchild->xdfld->source, WORK_ENTRY, number, err)
            : NULL;
    return rule != NULL &&
           indexer_open(&rule->indexer, env, index, extractor->extraction.codepage, err);
}

struct extractor *extractor_open(struct environment *env, struct library *library,
                                 const struct extraction *extraction, struct error *err)
{
    const struct control *control = extraction->control;
    struct relations relations = {0};
    struct extractor *extractor = arena_allocate(env->arena, sizeof *extractor, err);
    if (extractor == NULL || !relations_add(&relations, library, extraction->dbd, env->arena, err))
        return NULL;
    extractor->extraction = *extraction;
    extractor->database = (uint16_t)control_find_database(control, extraction->dbd->name);
    for (size_t i = 0; i < relations.relationship_count; i++)
        if (!plan_relationship(env, extractor, &relations.relationships[i], err))
            return NULL;
    for (size_t i = 0;
         i < relations.index_count && control->databases[extractor->database].role != ROLE_SCANNED;
         i++)
        if (!plan_index(env, extractor, &relations.indexes[i], err))
            return NULL;
    return extractor;
}

bool extractor_begin(const struct extractor *extractor, const struct header *header,
                     struct error *err)
{
    const struct extraction *extraction = &extractor->extraction;
    struct work_source source = {.run = extraction->control->run,
                                 .database = extractor->database,
                                 .load = header->load,
                                 .loaded_at = header->loaded_at,
                                 .update_stamp = header->update_stamp};
    struct buffer packet = {0};
    text_copy(source.codepage, sizeof source.codepage, header->codepage);
    work_pack_source(&packet, &source);
    for (size_t code = 1; code <= extraction->dbd->code_count; code++)
        for (const struct record_rule *rule = extractor->rules[code]; rule != NULL;
             rule = rule->next)
            if (rule->kind != WORK_ENTRY)
                pack_number(&packet, 2, 2U * rule->number + (rule->kind == WORK_CHILD));
    bool ok =
        buffer_check(&packet, err) &&
        extraction->handler(extraction->context, (const uint8_t *)packet.bytes, packet.length, err);
    buffer_free(&packet);
    return ok;
}

static size_t make_parent(struct extractor *extractor, const struct record_rule *rule,
                          const struct segment *parent, uint64_t address)
{
    const struct work_layout *layout = &rule->layout;
    uint8_t *record = extractor->record;
    if ((rule->flags & MATCHES_BY_ADDRESS) != 0)
        put48(record + WORK_BODY, parent->addresses.own);
    memcpy(record + layout->parent_key, extractor->key_path.key, rule->relationship->key_length);
    record[layout->side] = SIDE_PARENT;
    put48(record + layout->parent_address, address);
    return layout->parent_length;
}

static size_t make_child(struct extractor *extractor, const struct record_rule *rule,
                         const struct segment *child, uint64_t address)
{
    const struct work_layout *layout = &rule->layout;
    uint8_t *record = extractor->record;
    if ((rule->flags & MATCHES_BY_ADDRESS) != 0)
        put48(record + WORK_BODY, child->addresses.logical_parent);
    memcpy(record + layout->logical_key, child->data + logical_key_offset(child->type),
           rule->relationship->key_length);
    record[layout->side] = SIDE_CHILD;
    relationship_twin_key(rule->relationship, child, extractor->key_path.key,
                          record + layout->twin_key);
    put48(record + layout->child_address, address);
    memcpy(record + layout->child_key, extractor->key_path.key,
           layout->child_length - layout->child_key);
    if ((rule->flags & CHILDREN_ARE_CHAINED) == 0 || child->addresses.own == 0)
        return layout->child_length;
    put48(record + layout->child_length, child->addresses.own);
    put48(record + layout->child_length + ADDRESS_SIZE, child->addresses.logical_twin_forward);
    return layout->child_length + 2 * ADDRESS_SIZE;
}

/* Leaves `length` at 0 if the segment gives no record. */
static bool make_record(struct extractor *extractor, const struct record_rule *rule,
                        const struct segment *segment, uint64_t address, size_t *length,
                        struct error *err)
{
    if (rule->kind == WORK_PARENT) {
        *length = make_parent(extractor, rule, segment, address);
    } else if (rule->kind == WORK_CHILD) {
        if (!relationship_check_child(rule->relationship, segment, err))
            return false;
        *length =
            is_cut_off(segment->delete_byte) ? 0 : make_child(extractor, rule, segment, address);
    } else {
        const struct index_source source = {
            segment, extractor->key_path.key, address,
            extractor->key_path.addresses[rule->indexer.index->target->level], NULL};
        bool has_entry = false;
        if (!indexer_make(&rule->indexer, &source, extractor->record + WORK_BODY, &has_entry, err))
            return false;
        *length = has_entry ? WORK_BODY + entry_length(&rule->indexer.layout) : 0;
    }
    return true;
}

bool extractor_add(void *extractor, const struct segment *segment, uint64_t address,
                   struct error *err)
{
    struct extractor *own = extractor;
    key_path_enter(&own->key_path, segment, address);
    for (const struct record_rule *rule = own->rules[segment->type->code]; rule != NULL;
         rule = rule->next) {
        size_t length = 0;
        own->record[0] = (uint8_t)rule->kind;
        put16(own->record + WORK_NUMBER, rule->number);
        if (!make_record(own, rule, segment, address, &length, err) ||
            (length > 0 &&
             !own->extraction.handler(own->extraction.context, own->record, length, err)))
            return false;
        own->count += length > 0;
    }
    return true;
}

uint64_t extractor_count(const struct extractor *extractor)
{
    return extractor->count;
}
