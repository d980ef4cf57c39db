#include "store/hd/layout.h"

#include "store/btree_node.h"
#include "store/index_entry.h"

enum { DEFAULT_BLOCK_SIZE = 4096 };

static uint16_t reserve(struct type_layout *type, bool is_needed, size_t size)
{
    uint16_t offset = type->prefix_size;
    type->prefix_size = (uint16_t)(offset + (is_needed ? size : 0));
    return is_needed ? offset : 0;
}

static void plan_logical_pointers(struct type_layout *layout, const struct dbd *dbd)
{
    const struct dbd_segment *type = layout->type;
    bool is_partitioned = access_is_partitioned(dbd->access);
    bool is_child = segment_is_logical_child(type) && !is_partitioned;
    size_t pointers = 0;
    for (const struct dbd_lchild *lchild = type->lchildren; lchild != NULL; lchild = lchild->next) {
        pointers += lchild_pointer_count(lchild);
        layout->counter_count = (uint16_t)(layout->counter_count + lchild_has_counter(lchild));
    }
    layout->ilk = reserve(layout, is_partitioned, ILK_SIZE);
    layout->pointer_set =
        reserve(layout, is_partitioned && segment_is_logical_child(type), POINTER_SET_SIZE);
    layout->links = layout->prefix_size;
    layout->counters =
        reserve(layout, layout->counter_count > 0, (size_t)layout->counter_count * COUNTER_SIZE);
    layout->logical_parent =
        reserve(layout, is_child && type->points_to_logical_parent, POINTER_SIZE);
    /* Whether twins are chained is the parent's DBD's affair, so there is always room for it. */
    layout->logical_twin_forward = reserve(
        layout, is_child && !type->is_paired && access_is_direct(dbd->access), POINTER_SIZE);
    layout->logical_twin_backward =
        reserve(layout, type->logical_twins == LOGICAL_TWINS_BOTH, POINTER_SIZE);
    layout->logical_children = reserve(layout, pointers > 0, pointers * POINTER_SIZE);
    layout->links_size = layout->prefix_size - layout->links;
}

uint8_t layout_set_of(const struct dbd *dbd, const struct dbd_segment *type)
{
    bool overflows = dbd->access == ACCESS_HISAM && type->parent != NULL &&
                     dbd->data_sets[0].second_dd[0] != '\0';
    return overflows ? 1 : type->group;
}

/* Every segment points to its twin and its parent, whatever POINTER= says: checking needs both. */
static void plan_type(struct layout *layout, const struct dbd_segment *type)
{
    const struct dbd *dbd = layout->dbd;
    struct type_layout *own = &layout->types[type->code];
    *own = (struct type_layout){.type = type,
                                .set = layout_set_of(dbd, type),
                                .prefix_size = PREFIX_TWIN_FORWARD + POINTER_SIZE};
    own->twin_backward =
        reserve(own,
                (type->twins == TWINS_BOTH || type->twins == TWINS_HIERARCHIC_BOTH) &&
                    !type->is_sequential_dependent,
                POINTER_SIZE);
    own->parent =
        reserve(own, type->parent != NULL && !type->is_sequential_dependent, POINTER_SIZE);
    own->stamp = reserve(own, type->is_sequential_dependent, STAMP_SIZE + POINTER_SIZE);
    if (type->is_sequential_dependent)
        layout->sequential_code = type->code;
    plan_logical_pointers(own, dbd);
    /* Data that outgrows its cell moves out and leaves a pointer. */
    own->least_room =
        (uint16_t)(type->is_variable ? larger(type->min_length, POINTER_SIZE) : type->max_length);
    if (type->parent == NULL)
        return;

    struct type_layout *parent = &layout->types[type->parent->code];
    own->first_in_parent = reserve(parent, true, POINTER_SIZE);
    own->last_in_parent = reserve(
        parent, type->parent_points_to_last && !type->is_sequential_dependent, POINTER_SIZE);
    own->subsets_in_parent =
        reserve(parent, type->subset_pointers > 0, (size_t)type->subset_pointers * POINTER_SIZE);
    uint8_t *link = &parent->first_child;
    while (*link != 0)
        link = &layout->types[*link].next_sibling;
    *link = type->code;
}

static void add_set(struct layout *layout, const struct dbd *owner,
                    const struct dbd_data_set *coded, size_t which)
{
    uint32_t wanted = coded->sizes[which] != 0 ? coded->sizes[which] : coded->sizes[0];
    if (wanted == 0 && access_is_direct(owner->access))
        wanted = coded->blocks[0]; /* elsewhere BLOCK= is a blocking factor */
    layout->sets[layout->set_count++] =
        (struct set_layout){which == 0 ? coded->dd : coded->second_dd,
                            owner->name,
                            wanted,
                            0,
                            coded->free_percent,
                            coded->free_block_interval,
                            0};
}

uint32_t choose_block_size(uint32_t wanted, size_t least)
{
    return (uint32_t)round_up(larger(wanted != 0 ? wanted : DEFAULT_BLOCK_SIZE, least), BLOCK_UNIT);
}

static void size_blocks(struct layout *layout, size_t set)
{
    const struct dbd *dbd = layout->dbd;
    size_t anchors =
        !layout->is_indexed && set == 0
            ? (dbd->access == ACCESS_DEDB ? 1 : (size_t)dbd->randomizer.anchors_per_block) *
                  POINTER_SIZE
            : 0;
    size_t least =
        layout->is_indexed && set == layout->tree_set ? btree_least_block(&layout->tree) : 0;
    for (size_t code = 1; code <= dbd->code_count; code++) {
        const struct type_layout *type = &layout->types[code];
        /* Separated data has a cell of its own, with a pointer back; the prefix is no shorter. */
        if (type->type != NULL && type->set == set)
            least =
                larger(least, BLOCK_BODY + anchors +
                                  layout_cell_size(type, type->type->max_length) + BLOCK_CRC_SIZE);
    }
    layout->sets[set].least_size = (uint32_t)least;
    layout->sets[set].block_size = choose_block_size(layout->sets[set].wanted_size, least);
}

struct tree_header layout_tree_of(const struct layout *layout, size_t set)
{
    if (set != 0 && set == layout->list_set)
        return (struct tree_header){.key_length = ILK_SIZE,
                                    .entry_length = ILK_SIZE + POINTER_SIZE};
    return layout->is_indexed && set == layout->tree_set ? layout->tree : (struct tree_header){0};
}

struct area_header layout_area_shape(const struct dbd_data_set *area)
{
    return (struct area_header){.unit_size = (uint16_t)area->unit_of_work[0],
                                .unit_overflow = (uint16_t)area->unit_of_work[1],
                                .units = (uint16_t)area->root[0],
                                .overflow_units = (uint16_t)area->root[1]};
}

void layout_plan_area(struct layout *layout, const struct dbd *dbd, size_t area)
{
    *layout = (struct layout){
        .dbd = dbd, .area = area, .shape = layout_area_shape(&dbd->data_sets[area])};
    for (size_t code = 1; code <= dbd->code_count; code++)
        plan_type(layout, dbd->by_code[code]);
    add_set(layout, dbd, &dbd->data_sets[area], 0);
    size_blocks(layout, 0);
}

void layout_plan(struct layout *layout, const struct dbd *dbd, const struct dbd *index)
{
    *layout = (struct layout){.dbd = dbd,
                              .is_indexed = !access_is_hashed(dbd->access),
                              .list_set =
                                  access_is_partitioned(dbd->access) ? dbd->data_set_count - 1 : 0,
                              .tree_set = dbd->access == ACCESS_PHIDAM ? dbd->group_count : 0,
                              .is_secondary_index = access_is_index(dbd->access)};
    for (size_t code = 1; code <= dbd->code_count && !layout->is_secondary_index; code++)
        plan_type(layout, dbd->by_code[code]);

    for (size_t group = 0; group < dbd->data_set_count; group++)
        add_set(layout, dbd, &dbd->data_sets[group], 0);
    if (dbd->access == ACCESS_HISAM && dbd->data_sets[0].second_dd[0] != '\0')
        add_set(layout, dbd, &dbd->data_sets[0], 1);
    if (index != NULL) {
        layout->tree_set = layout->set_count;
        add_set(layout, index, &index->data_sets[0], 0);
    }
    if (layout->is_secondary_index) {
        struct entry_layout entries = entry_layout_of(dbd);
        layout->tree.key_length = (uint16_t)entry_pointer_offset(&entries);
        layout->tree.entry_length = (uint16_t)entry_length(&entries);
    } else if (layout->is_indexed) {
        layout->tree.key_length = (uint16_t)segment_key_length(dbd->by_code[1]);
        layout->tree.entry_length = layout->tree.key_length + POINTER_SIZE;
    }
    for (size_t set = 0; set < layout->set_count; set++)
        size_blocks(layout, set);
}
