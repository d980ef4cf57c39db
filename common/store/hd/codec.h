/*
 * The codec of a segment's cell: the only code, with its callers in store/, that knows where in a
 * cell each thing is. After the cell's header comes the prefix, whose offsets store/hd/layout.h
 * plans for each type, and then the data.
 *
 * Private to store/.
 */
#ifndef STORE_HD_CODEC_H
#define STORE_HD_CODEC_H
#include "base/attributes.h"
#include "store/cell.h"
#include "store/hd/layout.h"

/* Reads the segment in a cell of this type. Fails if its length is impossible. */
ALWAYS_INLINE bool cell_decode(const struct type_layout *layout, const uint8_t *cell,
                               struct segment *segment)
{
    const struct dbd_segment *type = layout->type;
    if (cell_size(cell) < layout_cell_size(layout, 0) ||
        (cell[CELL_FLAGS] & CELL_STORAGE_FLAGS) != 0)
        return false;
    segment->type = type;
    segment->data = cell + layout->prefix_size;
    segment->length = type->is_variable ? get16(segment->data) : type->max_length;
    segment->delete_byte = cell[CELL_FLAGS];
    segment->subset_marks = 0;
    segment->area = 0;
    segment->annex_size = 0;
    segment->ilk = layout->ilk != 0 ? get64(cell + layout->ilk) : 0;
    segment->pointer_set = layout->pointer_set != 0 ? cell + layout->pointer_set : NULL;
    segment->stamp = layout->stamp != 0 ? get64(cell + layout->stamp) : 0;
    return !type->is_variable ||
           (segment->length >= segment_least_length(type) && segment->length <= type->max_length &&
            layout->prefix_size + segment->length <= cell_size(cell));
}

/* The cell that a segment was decoded from. */
static inline const uint8_t *cell_of(const struct segment *segment)
{
    return (const uint8_t *)segment->cell;
}

/* Adds what cell_decode leaves out, which is the logical part of the prefix. */
static inline void cell_decode_links(const struct type_layout *type, const uint8_t *cell,
                                     uint64_t address, struct segment *segment)
{
    segment->addresses = (struct addresses){
        .own = address,
        .logical_parent = type->logical_parent != 0 ? get48(cell + type->logical_parent) : 0,
        .logical_twin_forward =
            type->logical_twin_forward != 0 ? get48(cell + type->logical_twin_forward) : 0,
        .logical_twin_backward =
            type->logical_twin_backward != 0 ? get48(cell + type->logical_twin_backward) : 0,
    };
    for (size_t i = 0; i < type->counter_count; i++)
        segment->addresses.counter += get32(cell + type->counters + i * COUNTER_SIZE);
    segment->cell = (const struct cell *)cell;
}

struct logical_children cell_get_logical_children(const struct type_layout *type,
                                                  const struct dbd_lchild *lchild,
                                                  const uint8_t *cell);
void cell_put_logical_children(const struct type_layout *type, const struct dbd_lchild *lchild,
                               const struct logical_children *children, uint8_t *cell);
/* Sets those of a logical child's three pointers that its type has. */
void cell_put_logical_pointers(const struct type_layout *type, const struct addresses *addresses,
                               uint8_t *cell);

#endif
