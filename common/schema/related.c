#include "schema/related.h"

#include "base/text.h"

#include <inttypes.h>

/* Sets the error and yields NULL. */
#define mismatch(err, place, ...) ((void)fail_at(err, place, MSG_DBD_ERROR, __VA_ARGS__), NULL)

static bool refers_to(const struct segment_reference *reference, const struct dbd *dbd,
                      const struct dbd_segment *segment)
{
    return dbd_has_name(dbd, reference->database) && text_equal(reference->segment, segment->name);
}

const struct dbd_segment *related_segment(const struct segment_reference *reference,
                                          const struct dbd *other, struct error *err)
{
    const struct dbd_segment *segment = dbd_find_segment(other, reference->segment);
    if (segment == NULL)
        return mismatch(err, reference->place, "DBD %s has no segment %s", other->name,
                        reference->segment);
    return segment;
}

static const struct dbd_lchild *find_lchild(const struct dbd_segment *parent, const struct dbd *dbd,
                                            const struct dbd_segment *child)
{
    const struct dbd_lchild *lchild = parent->lchildren;
    while (lchild != NULL && !refers_to(&lchild->child, dbd, child))
        lchild = lchild->next;
    return lchild;
}

const struct dbd_segment *related_index_segment(const struct dbd *dbd,
                                                const struct dbd_segment *target,
                                                const struct dbd_lchild *lchild,
                                                const struct dbd *index, struct error *err)
{
    struct place place = lchild->child.place;
    if (!access_is_index(index->access))
        return mismatch(err, place, "%s is named as an index, but has ACCESS=%s", index->name,
                        access_name(index->access));
    const struct dbd_segment *segment = related_segment(&lchild->child, index, err);
    if (segment == NULL)
        return NULL;
    const struct segment_reference *back = &segment->lchildren->child;
    if (!refers_to(back, dbd, target))
        return mismatch(err, place, "%s is an index of %s in %s, not of %s in %s", index->name,
                        back->segment, back->database, target->name, dbd->name);

    const struct dbd_xdfld *xdfld = lchild->xdfld;
    uint32_t length =
        xdfld == NULL ? segment_key_length(target)
                      : xdfld->constant.is_given + xdfld->search.length + xdfld->subsequence.length;
    /* A symbolic pointer may be made part of the key, to keep the key unique. */
    bool may_be_longer = lchild->pointer == LCHILD_SYMBOLIC;
    if (may_be_longer ? segment->key->length < length : segment->key->length != length)
        return mismatch(err, segment->key->place,
                        "the key of index %s has %" PRIu32 " bytes, but %s gives it %" PRIu32,
                        index->name, segment->key->length, dbd->name, length);
    return segment;
}

const struct dbd_lchild *related_index_target(const struct dbd *index,
                                              const struct dbd_segment *segment,
                                              const struct dbd *indexed, struct error *err)
{
    const struct dbd_segment *target = related_segment(&segment->lchildren->child, indexed, err);
    if (target == NULL)
        return NULL;
    const struct dbd_lchild *lchild = find_lchild(target, index, segment);
    if (lchild != NULL)
        return lchild;
    for (lchild = target->lchildren; lchild != NULL; lchild = lchild->next)
        if (text_equal(lchild->child.segment, segment->name))
            return mismatch(err, segment->lchildren->child.place,
                            "%s calls its index %s, but this DBD is named %s" HINT
                            "make the LCHILD in %s and this NAME= agree",
                            indexed->name, lchild->child.database, index->name, indexed->name);
    return mismatch(err, segment->lchildren->child.place, "%s in %s has no LCHILD NAME=(%s,%s)",
                    target->name, indexed->name, segment->name, index->name);
}

const struct dbd_lchild *related_logical_parent(const struct dbd *dbd,
                                                const struct dbd_segment *child,
                                                const struct dbd *other, struct error *err)
{
    const struct dbd_segment *parent = related_segment(&child->logical_parent, other, err);
    if (parent == NULL)
        return NULL;
    struct place place = child->logical_parent.place;
    const struct dbd_lchild *lchild = find_lchild(parent, dbd, child);
    if (lchild == NULL || lchild->role != LCHILD_LOGICAL_CHILD)
        return mismatch(err, place, "the logical parent %s in %s has no LCHILD NAME=(%s,%s)",
                        parent->name, other->name, child->name, dbd->name);
    uint32_t key_length = segment_concatenated_key_length(parent);
    if (child->max_length < key_length + (child->is_variable ? 2 : 0))
        return mismatch(err, child->place,
                        "%s has BYTES=%" PRIu32 ", too few for the %" PRIu32
                        "-byte concatenated key of its logical parent",
                        child->name, child->max_length, key_length);
    return lchild;
}

/*
 * Finds a sequence field of the virtual child `pair` that ends past its data. That data is the real
 * child's, with the logical parent's key replaced by the key of the real child's physical parent.
 */
static const struct dbd_field *find_key_past_end(const struct dbd_segment *pair,
                                                 const struct dbd_segment *child)
{
    for (const struct dbd_field *field = pair->fields; field != NULL; field = field->next)
        if (field->sequence != SEQUENCE_NONE &&
            field->offset + field->length + segment_concatenated_key_length(pair->parent) >
                child->max_length + segment_concatenated_key_length(child->parent))
            return field;
    return NULL;
}

const struct dbd_segment *related_logical_child(const struct dbd *dbd,
                                                const struct dbd_segment *parent,
                                                const struct dbd_lchild *lchild,
                                                const struct dbd *other, struct error *err)
{
    const struct dbd_segment *child = related_segment(&lchild->child, other, err);
    if (child == NULL)
        return NULL;
    if (!refers_to(&child->logical_parent, dbd, parent))
        return mismatch(err, lchild->child.place,
                        "%s in %s does not name %s in %s as its logical parent", child->name,
                        other->name, parent->name, dbd->name);
    const struct dbd_segment *pair = dbd_find_segment(dbd, lchild->pair);
    if (lchild->pair[0] != '\0' && (pair == NULL || pair->parent != parent))
        return mismatch(err, lchild->child.place, "PAIR=%s is not a child of %s", lchild->pair,
                        parent->name);
    if (pair != NULL && !(pair->code == 0 ? refers_to(&pair->sources[0], other, child)
                                          : refers_to(&pair->logical_parent, other, child->parent)))
        return mismatch(err, pair->place, "%s is paired with %s in %s, but its %s says otherwise",
                        pair->name, child->name, other->name,
                        pair->code == 0 ? "SOURCE" : "logical parent");
    const struct dbd_field *key =
        pair != NULL && pair->code == 0 ? find_key_past_end(pair, child) : NULL;
    if (key != NULL)
        return mismatch(err, key->place,
                        "the sequence field %s ends past the virtual child %s" HINT
                        "%s holds the concatenated key of %s, then the intersection data of %s",
                        key->external_name, pair->name, pair->name, child->parent->name,
                        child->name);
    return child;
}
