#include "sizes.h"

enum { CODE_AND_DELETE_BYTE = 2, WORD = 4, INDIRECT_LIST_KEY = 8, EXTENDED_POINTER_SET = 28 };

/* A HALDB has twin, child and parent pointers only, and a counter in each logical parent. */
static uint32_t partitioned_prefix(const struct dbd *dbd, const struct dbd_segment *type)
{
    bool has_backward = type->twins == TWINS_BOTH || type->twins == TWINS_HIERARCHIC_BOTH;
    uint32_t words = (uint32_t)((type->twins != TWINS_NONE) + has_backward +
                                (type->parent != NULL) + segment_is_logical_parent(type));
    for (size_t i = 0; i < dbd->segment_count; i++)
        if (dbd->segments[i]->parent == type)
            words += dbd->segments[i]->parent_points_to_last ? 2 : 1;
    bool is_logical_child = type->code == 0 || segment_is_logical_child(type);
    return CODE_AND_DELETE_BYTE + INDIRECT_LIST_KEY + WORD * words +
           (is_logical_child ? EXTENDED_POINTER_SET : 0);
}

void sizes_plan(struct sizes *sizes, const struct dbd *dbd)
{
    sizes->type_count = dbd->segment_count;
    for (size_t i = 0; i < dbd->segment_count; i++) {
        const struct dbd_segment *type = dbd->segments[i];
        uint32_t after = partitioned_prefix(dbd, type);
        uint32_t before = type->code == 0 || access_is_partitioned(dbd->access)
                              ? after
                              : segment_ims_prefix_size(dbd, type);
        sizes->types[i] =
            (struct type_size){before, after > before ? after - before : 0, type->code == 0};
    }
}

struct figures sizes_figure(const struct sizes *sizes, size_t type, struct amount amount)
{
    const struct type_size *size = &sizes->types[type];
    uint64_t bytes = amount.segments * size->prefix + amount.data_bytes;
    if (size->is_virtual)
        return (struct figures){.segments = amount.segments, .pairing_growth = bytes};
    return (struct figures){amount.segments, bytes, amount.segments * size->growth, 0};
}

uint64_t sizes_total(const struct sizes *sizes, const struct amount *amounts)
{
    uint64_t total = 0;
    for (size_t type = 0; type < sizes->type_count; type++) {
        struct figures figures = sizes_figure(sizes, type, amounts[type]);
        total += figures.bytes + figures.prefix_growth + figures.pairing_growth;
    }
    return total;
}
