#include "psindex.h"

/* A /SX field holds an RBA, and in a HALDB an ILK. */
enum { RBA_LENGTH = 4, ILK_LENGTH = 8 };

static bool has_role(const struct field_list *list, enum field_role role)
{
    for (size_t i = 0; i < list->count; i++)
        if (list->fields[i]->role == role)
            return true;
    return false;
}

static uint32_t key_end(const struct dbd_xdfld *xdfld)
{
    return xdfld->constant.is_given + xdfld->search.length + xdfld->subsequence.length;
}

static uint32_t data_end(const struct dbd_xdfld *xdfld)
{
    return key_end(xdfld) + xdfld->duplicate_data.length;
}

/* The length of the symbolic pointer after the duplicate data; 0 if /CK fields stand in for it. */
static uint32_t pointer_length(const struct secondary_index *index)
{
    const struct dbd_xdfld *xdfld = index->lchild->xdfld;
    if (index->lchild->pointer != LCHILD_SYMBOLIC ||
        has_role(&xdfld->subsequence, FIELD_CONCATENATED_KEY) ||
        has_role(&xdfld->duplicate_data, FIELD_CONCATENATED_KEY))
        return 0;
    return (uint32_t)smaller(segment_concatenated_key_length(index->target),
                             index->entry->max_length - data_end(xdfld));
}

bool psindex_needs_subsequence(const struct secondary_index *index)
{
    const struct dbd_xdfld *xdfld = index->lchild->xdfld;
    const struct dbd_field *key = index->entry->key;
    return !has_role(&xdfld->subsequence, FIELD_SUBSEQUENCE) &&
           (key->sequence != SEQUENCE_UNIQUE || key->length > key_end(xdfld));
}

static uint32_t growth_before(const struct field_list *list, uint32_t start, uint32_t offset)
{
    uint32_t growth = 0;
    for (size_t i = 0; i < list->count; i++) {
        start += list->fields[i]->length;
        if (list->fields[i]->role == FIELD_SUBSEQUENCE && start <= offset)
            growth += ILK_LENGTH - RBA_LENGTH;
    }
    return growth;
}

/*
 * Maps an offset in the old segment to the new one. `is_end` says that the offset is the end of a
 * field, so that a /SX field which is added exactly there does not become part of that field.
 */
static uint32_t move_offset(const struct secondary_index *index, uint32_t offset, bool is_end)
{
    const struct dbd_xdfld *xdfld = index->lchild->xdfld;
    uint32_t moved =
        offset +
        growth_before(&xdfld->subsequence, key_end(xdfld) - xdfld->subsequence.length, offset) +
        growth_before(&xdfld->duplicate_data, key_end(xdfld), offset);
    if (psindex_needs_subsequence(index) && offset >= key_end(xdfld) + is_end)
        moved += ILK_LENGTH;
    if (offset > data_end(xdfld))
        moved -= (uint32_t)smaller(offset - data_end(xdfld), pointer_length(index));
    return moved;
}

uint32_t psindex_key_length(const struct secondary_index *index)
{
    return move_offset(index, key_end(index->lchild->xdfld), false);
}

uint32_t psindex_segment_length(const struct secondary_index *index)
{
    return move_offset(index, index->entry->max_length, false);
}

bool psindex_place_field(const struct secondary_index *index, const struct dbd_field *field,
                         uint32_t *offset, uint32_t *length)
{
    bool is_key = field == index->entry->key;
    *offset = move_offset(index, field->offset, false);
    uint32_t end = is_key ? psindex_key_length(index)
                          : move_offset(index, field->offset + field->length, true);
    *length = end - *offset;
    return end > *offset;
}
