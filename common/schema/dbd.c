#include "schema/dbd.h"

#include "base/text.h"

#include <string.h>

const char *access_name(enum access access)
{
    static const char *const names[] = {"HDAM",    "HIDAM", "HISAM",  "SHISAM",  "INDEX",
                                        "LOGICAL", "PHDAM", "PHIDAM", "PSINDEX", "DEDB",
                                        "MSDB",    "HSAM",  "SHSAM",  "GSAM"};
    return names[access];
}

bool access_is_direct(enum access access)
{
    return access == ACCESS_HDAM || access == ACCESS_HIDAM || access == ACCESS_PHDAM ||
           access == ACCESS_PHIDAM;
}

bool access_is_partitioned(enum access access)
{
    return access == ACCESS_PHDAM || access == ACCESS_PHIDAM || access == ACCESS_PSINDEX;
}

bool access_is_index(enum access access)
{
    return access == ACCESS_INDEX || access == ACCESS_PSINDEX;
}

bool access_is_hashed(enum access access)
{
    return access == ACCESS_HDAM || access == ACCESS_PHDAM;
}

bool dbd_is_master(const struct dbd *dbd)
{
    return access_is_partitioned(dbd->access) && dbd->range == NULL;
}

bool dbd_has_name(const struct dbd *dbd, const char *name)
{
    for (size_t i = 0; i < dbd->alias_count; i++)
        if (text_equal(dbd->aliases[i], name))
            return true;
    return text_equal(dbd->name, name);
}

const struct dbd_segment *dbd_find_segment(const struct dbd *dbd, const char *name)
{
    for (size_t i = 0; i < dbd->segment_count; i++)
        if (text_equal(dbd->segments[i]->name, name))
            return dbd->segments[i];
    return NULL;
}

const struct dbd_segment *dbd_index_segment(const struct dbd *dbd, const char *name)
{
    for (size_t i = 0; i < dbd->alias_count && i + 1 < dbd->segment_count; i++)
        if (text_equal(dbd->aliases[i], name))
            return dbd->segments[i + 1];
    return dbd->segments[0];
}

static const struct dbd_lchild *find_lchild(const struct dbd_segment *segment,
                                            enum lchild_role role)
{
    const struct dbd_lchild *lchild = segment->lchildren;
    while (lchild != NULL && lchild->role != role)
        lchild = lchild->next;
    return lchild;
}

const struct dbd_lchild *dbd_primary_index(const struct dbd *dbd)
{
    return dbd->segment_count > 0 ? find_lchild(dbd->segments[0], LCHILD_PRIMARY_INDEX) : NULL;
}

const struct dbd_field *segment_find_field(const struct dbd_segment *segment, const char *name)
{
    const struct dbd_field *by_name = NULL;
    for (const struct dbd_field *field = segment->fields; field != NULL; field = field->next) {
        if (text_equal(field->external_name, name))
            return field;
        if (text_equal(field->name, name))
            by_name = field;
    }
    return by_name;
}

bool segment_is_logical_child(const struct dbd_segment *segment)
{
    return segment->logical_parent.segment[0] != '\0';
}

bool segment_is_logical_parent(const struct dbd_segment *segment)
{
    return find_lchild(segment, LCHILD_LOGICAL_CHILD) != NULL;
}

bool segment_is_under(const struct dbd_segment *segment, const struct dbd_segment *ancestor)
{
    while (segment != NULL && segment != ancestor)
        segment = segment->parent;
    return segment != NULL;
}

uint32_t segment_key_length(const struct dbd_segment *segment)
{
    return segment->key != NULL ? segment->key->length : 0;
}

uint32_t segment_concatenated_key_length(const struct dbd_segment *segment)
{
    uint32_t length = 0;
    for (; segment != NULL; segment = segment->parent)
        length += segment_key_length(segment);
    return length;
}

static bool is_hierarchic(const struct dbd_segment *segment)
{
    return segment->twins == TWINS_HIERARCHIC || segment->twins == TWINS_HIERARCHIC_BOTH;
}

/*
 * IMS gives a physical parent pointer to each dependent that is a logical parent, a logical child
 * or an index target, or is above one, so that it can build their concatenated keys.
 */
static bool needs_parent_pointer(const struct dbd *dbd, const struct dbd_segment *segment)
{
    for (size_t code = segment->code; segment->parent != NULL && code <= dbd->code_count; code++) {
        const struct dbd_segment *below = dbd->by_code[code];
        if (segment_is_under(below, segment) &&
            (below->lchildren != NULL || segment_is_logical_child(below)))
            return true;
    }
    return false;
}

static uint32_t count_physical_pointers(const struct dbd *dbd, const struct dbd_segment *segment)
{
    bool has_backward = segment->twins == TWINS_BOTH || segment->twins == TWINS_HIERARCHIC_BOTH;
    uint32_t count = (uint32_t)((segment->twins != TWINS_NONE) + has_backward +
                                needs_parent_pointer(dbd, segment));
    for (size_t code = segment->code + 1U; code <= dbd->code_count; code++) {
        const struct dbd_segment *child = dbd->by_code[code];
        if (child->parent == segment && !(is_hierarchic(segment) && child->group == segment->group))
            count += child->parent_points_to_last ? 2 : 1;
    }
    return count;
}

uint32_t segment_ims_prefix_size(const struct dbd *dbd, const struct dbd_segment *segment)
{
    enum { CODE_AND_DELETE_BYTE = 2, WORD = 4 };
    if (dbd->access == ACCESS_SHISAM || dbd->access == ACCESS_SHSAM)
        return 0;
    bool counts = segment->has_counter;
    uint32_t words = segment->points_to_logical_parent + (uint32_t)segment->logical_twins;
    for (const struct dbd_lchild *lchild = segment->lchildren; lchild != NULL;
         lchild = lchild->next) {
        if (lchild->role == LCHILD_LOGICAL_CHILD) {
            counts = counts || lchild->pointer == LCHILD_NONE;
            words += lchild->pointer == LCHILD_DOUBLE ? 2 : lchild->pointer == LCHILD_SINGLE;
        }
    }
    if (access_is_direct(dbd->access))
        words += count_physical_pointers(dbd, segment);
    return CODE_AND_DELETE_BYTE + WORD * (words + counts);
}
