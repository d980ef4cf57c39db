#include "store/hd/codec.h"

static size_t slot_of(const struct type_layout *type, const struct dbd_lchild *lchild)
{
    bool counts = lchild_has_counter(lchild);
    size_t offset = counts ? type->counters : type->logical_children;
    for (const struct dbd_lchild *before = type->type->lchildren; before != lchild;
         before = before->next)
        offset += counts ? (size_t)lchild_has_counter(before) * COUNTER_SIZE
                         : lchild_pointer_count(before) * POINTER_SIZE;
    return offset;
}

struct logical_children cell_get_logical_children(const struct type_layout *type,
                                                  const struct dbd_lchild *lchild,
                                                  const uint8_t *cell)
{
    const uint8_t *slot = cell + slot_of(type, lchild);
    if (lchild_has_counter(lchild))
        return (struct logical_children){.count = get32(slot)};
    return (struct logical_children){
        .first = get48(slot),
        .last = lchild->pointer == LCHILD_DOUBLE ? get48(slot + POINTER_SIZE) : 0};
}

void cell_put_logical_children(const struct type_layout *type, const struct dbd_lchild *lchild,
                               const struct logical_children *children, uint8_t *cell)
{
    uint8_t *slot = cell + slot_of(type, lchild);
    if (lchild_has_counter(lchild))
        put32(slot, children->count);
    else
        put48(slot, children->first);
    if (lchild->pointer == LCHILD_DOUBLE)
        put48(slot + POINTER_SIZE, children->last);
}

void cell_put_logical_pointers(const struct type_layout *type, const struct addresses *addresses,
                               uint8_t *cell)
{
    if (type->logical_parent != 0)
        put48(cell + type->logical_parent, addresses->logical_parent);
    if (type->logical_twin_forward != 0)
        put48(cell + type->logical_twin_forward, addresses->logical_twin_forward);
    if (type->logical_twin_backward != 0)
        put48(cell + type->logical_twin_backward, addresses->logical_twin_backward);
}
