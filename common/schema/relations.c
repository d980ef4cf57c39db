#include "schema/relations.h"

#include "base/bytes.h"
#include "base/capacities.h"
#include "schema/related.h"

#include <inttypes.h>
#include <string.h>

enum { LONGEST_INDEX_SEGMENT = 8000 };

static bool is_virtual(const struct dbd_segment *pair)
{
    return pair != NULL && pair->code == 0;
}

const struct relationship *relations_find(const struct relations *relations,
                                          const struct dbd_segment *child)
{
    for (size_t i = 0; i < relations->relationship_count; i++)
        if (relations->relationships[i].child == child)
            return &relations->relationships[i];
    return NULL;
}

const struct relationship *relations_find_opposite(const struct relations *relations,
                                                   const struct relationship *relationship)
{
    return relationship->pair != NULL ? relations_find(relations, relationship->pair) : NULL;
}

static bool check_pointers(const struct relationship *relationship, struct error *err)
{
    const struct dbd_segment *child = relationship->child;
    struct place place = relationship->lchild->child.place;
    bool is_partitioned = access_is_partitioned(relationship->child_dbd->access);
    if (is_partitioned != access_is_partitioned(relationship->parent_dbd->access))
        return fail_at(err, place, MSG_DBD_ERROR,
                       "only one of %s and %s is a HALDB" HINT
                       "related databases are converted together, by dbdgen --to-haldb",
                       relationship->child_dbd->name, relationship->parent_dbd->name);
    if (relationship->is_chained &&
        (child->is_paired || !access_is_direct(relationship->child_dbd->access)))
        return fail_at(err, place, MSG_DBD_ERROR,
                       "%s cannot be in a chain of logical twins: it is physically paired, or not "
                       "in an HD database" HINT "code POINTER=NONE",
                       child->name);
    if (is_virtual(relationship->pair) && !relationship->is_chained)
        return fail_at(err, place, MSG_DBD_ERROR,
                       "the virtual child %s needs a pointer to %s" HINT
                       "code POINTER=SNGL or POINTER=DBLE",
                       relationship->pair->name, child->name);
    if (relationship->twin_key_length > MAX_CONCATENATED_KEY_LENGTH)
        return fail_at(err, place, MSG_DBD_ERROR,
                       "the sequence fields of %s are longer than %d bytes together",
                       relationship->pair->name, MAX_CONCATENATED_KEY_LENGTH);
    if (!child->points_to_logical_parent && relationship->parent->key == NULL)
        return fail_at(err, child->place, MSG_DBD_ERROR,
                       "%s has only a symbolic pointer, but its logical parent %s has no key" HINT
                       "add LPARNT to its POINTER",
                       child->name, relationship->parent->name);
    return true;
}

static bool add_relationship(struct relations *relations, struct relationship added,
                             struct arena *arena, struct error *err)
{
    if (relations_find(relations, added.child) != NULL)
        return true;
    added.lchild = related_logical_parent(added.child_dbd, added.child, added.parent_dbd, err);
    if (added.lchild == NULL)
        return false;
    added.parent = dbd_find_segment(added.parent_dbd, added.child->logical_parent.segment);
    if (related_logical_child(added.parent_dbd, added.parent, added.lchild, added.child_dbd, err) ==
        NULL)
        return false;
    added.pair = dbd_find_segment(added.parent_dbd, added.lchild->pair);
    added.key_length = segment_concatenated_key_length(added.parent);
    added.is_chained = added.lchild->pointer != LCHILD_NONE;
    for (const struct dbd_field *field = is_virtual(added.pair) ? added.pair->fields : NULL;
         field != NULL; field = field->next)
        added.twin_key_length += field->sequence != SEQUENCE_NONE ? field->length : 0;

    struct relationship *list = check_pointers(&added, err)
                                    ? arena_extend(arena, relations->relationships,
                                                   relations->relationship_count, sizeof added, err)
                                    : NULL;
    if (list == NULL)
        return false;
    list[relations->relationship_count++] = added;
    relations->relationships = list;
    return true;
}

static bool check_index(const struct secondary_index *index, struct error *err)
{
    const struct dbd_xdfld *xdfld = index->lchild->xdfld;
    const struct dbd_segment *entry = index->entry;
    const struct dbd_segment *first = index->index_dbd->segments[0];
    uint32_t least = xdfld->constant.is_given + xdfld->search.length + xdfld->subsequence.length +
                     xdfld->duplicate_data.length;
    if (access_is_partitioned(index->dbd->access) !=
        access_is_partitioned(index->index_dbd->access))
        return fail_at(err, entry->place, MSG_DBD_ERROR,
                       "a HALDB's secondary indexes have ACCESS=PSINDEX, and no others have");
    if (index->index_dbd->access == ACCESS_PSINDEX &&
        entry->lchildren->root_key_size != segment_key_length(index->dbd->by_code[1]))
        return fail_at(err, entry->lchildren->child.place, MSG_DBD_ERROR,
                       "RKSIZE is not the length of the root key of %s" HINT "code RKSIZE=%" PRIu32,
                       index->dbd->name, segment_key_length(index->dbd->by_code[1]));
    if (entry->key->offset != 0)
        return fail_at(err, entry->key->place, MSG_DBD_ERROR,
                       "the key of an index segment has START=1");
    if (entry->max_length < least || entry->max_length > LONGEST_INDEX_SEGMENT)
        return fail_at(err, entry->place, MSG_DBD_ERROR,
                       "%s has BYTES=%" PRIu32 ", but it needs from %" PRIu32
                       ", for the fields of XDFLD %s, to %d",
                       entry->name, entry->max_length, least, xdfld->name, LONGEST_INDEX_SEGMENT);
    if (index->index_dbd->alias_count > 0 && !xdfld->constant.is_given)
        return fail_at(err, xdfld->place, MSG_DBD_ERROR,
                       "%s is a shared index, so XDFLD %s needs CONST", index->name, xdfld->name);
    if (entry->max_length != first->max_length || entry->key->length != segment_key_length(first))
        return fail_at(err, entry->place, MSG_DBD_ERROR,
                       "the segments of a shared index have one length and one length of key, but "
                       "%s differs from %s",
                       entry->name, first->name);
    return true;
}

static bool add_index(struct relations *relations, struct secondary_index added,
                      struct arena *arena, struct error *err)
{
    for (size_t i = 0; i < relations->index_count; i++)
        if (relations->indexes[i].lchild == added.lchild)
            return true;
    added.entry =
        related_index_segment(added.dbd, added.target, added.lchild, added.index_dbd, err);
    struct secondary_index *list =
        added.entry != NULL && check_index(&added, err)
            ? arena_extend(arena, relations->indexes, relations->index_count, sizeof added, err)
            : NULL;
    if (list == NULL)
        return false;
    list[relations->index_count++] = added;
    relations->indexes = list;
    return true;
}

static const struct dbd *require_other(struct library *library, const struct dbd *dbd,
                                       const struct segment_reference *reference, struct error *err)
{
    const struct dbd *other = dbd_has_name(dbd, reference->database)
                                  ? dbd
                                  : library_require_dbd(library, reference->database, err);
    if (other == NULL)
        error_locate(err, "%s refers to %s", dbd->name, reference->database);
    return other;
}

static bool add_lchild(struct relations *relations, struct library *library, const struct dbd *dbd,
                       const struct dbd_segment *type, const struct dbd_lchild *lchild,
                       struct arena *arena, struct error *err)
{
    if (lchild->role != LCHILD_LOGICAL_CHILD && lchild->role != LCHILD_SECONDARY_INDEX)
        return true;
    const struct dbd *other = require_other(library, dbd, &lchild->child, err);
    if (other == NULL)
        return false;
    if (lchild->role == LCHILD_SECONDARY_INDEX)
        return add_index(
            relations,
            (struct secondary_index){lchild->child.database, dbd, other, type, NULL, lchild}, arena,
            err);
    const struct dbd_segment *child = related_logical_child(dbd, type, lchild, other, err);
    return child != NULL &&
           add_relationship(
               relations,
               (struct relationship){.child_dbd = other, .parent_dbd = dbd, .child = child}, arena,
               err);
}

bool relations_add(struct relations *relations, struct library *library, const struct dbd *dbd,
                   struct arena *arena, struct error *err)
{
    for (size_t code = 1; code <= dbd->code_count; code++) {
        const struct dbd_segment *type = dbd->by_code[code];
        if (segment_is_logical_child(type)) {
            const struct dbd *other = require_other(library, dbd, &type->logical_parent, err);
            if (other == NULL ||
                !add_relationship(
                    relations,
                    (struct relationship){.child_dbd = dbd, .parent_dbd = other, .child = type},
                    arena, err))
                return false;
        }
        for (const struct dbd_lchild *lchild = type->lchildren; lchild != NULL;
             lchild = lchild->next)
            if (!add_lchild(relations, library, dbd, type, lchild, arena, err))
                return false;
    }
    return true;
}

bool dbd_has_relationships(const struct dbd *dbd)
{
    for (size_t code = 1; code <= dbd->code_count; code++)
        if (segment_is_logical_child(dbd->by_code[code]) ||
            segment_is_logical_parent(dbd->by_code[code]))
            return true;
    return false;
}

bool dbd_has_secondary_indexes(const struct dbd *dbd)
{
    for (size_t code = 1; code <= dbd->code_count; code++)
        for (const struct dbd_lchild *lchild = dbd->by_code[code]->lchildren; lchild != NULL;
             lchild = lchild->next)
            if (lchild->role == LCHILD_SECONDARY_INDEX)
                return true;
    return false;
}

bool relationship_check_child(const struct relationship *relationship, const struct segment *child,
                              struct error *err)
{
    return child->length >= logical_key_offset(child->type) + relationship->key_length ||
           fail(err, MSG_SEGMENT_LENGTH,
                "a %s has %" PRIu32 " bytes, too few for the %" PRIu32
                "-byte key of its logical parent",
                child->type->name, child->length, relationship->key_length);
}

uint32_t relationship_turn_child(const struct relationship *relationship,
                                 const struct segment *child, const uint8_t *physical_key,
                                 uint8_t *to)
{
    uint32_t start = logical_key_offset(relationship->child);
    uint32_t key_length = segment_concatenated_key_length(relationship->child->parent);
    uint32_t rest = child->length - start - relationship->key_length;
    memcpy(to + start, physical_key, key_length);
    memcpy(to + start + key_length, child->data + start + relationship->key_length, rest);
    if (start > 0)
        put16(to, start + key_length + rest);
    return start + key_length + rest;
}

void relationship_twin_key(const struct relationship *relationship, const struct segment *child,
                           const uint8_t *physical_key, uint8_t *to)
{
    if (relationship->twin_key_length == 0)
        return;
    uint8_t turned[MAX_SEGMENT_LENGTH + MAX_CONCATENATED_KEY_LENGTH];
    const struct segment view = {
        .data = turned,
        .length = relationship_turn_child(relationship, child, physical_key, turned)};
    for (const struct dbd_field *field = relationship->pair->fields; field != NULL;
         field = field->next)
        if (field->sequence != SEQUENCE_NONE)
            to = segment_copy_field(&view, field, to);
}

bool relationship_has_unique_twins(const struct relationship *relationship)
{
    return relationship->twin_key_length > 0 &&
           relationship->pair->key->sequence == SEQUENCE_UNIQUE;
}
