#include "dli/subsets.h"

#include "store/hd/chain.h"
#include "store/hd/edit.h"

static bool set_where_zero(const struct chain *chain, uint8_t marks, uint64_t address,
                           struct error *err)
{
    for (unsigned i = 0; marks >> i != 0; i++) {
        uint64_t first = 0;
        if ((marks >> i & 1) != 0 &&
            !(chain_subset(chain, i + 1, &first, err) &&
              (first != 0 || edit_point_subsets(chain, (uint8_t)(1U << i), address, err))))
            return false;
    }
    return true;
}

bool subsets_update(struct pcb *pcb, const struct ssa *ssa, struct error *err)
{
    const struct occurrence_path *path = &pcb->satisfied;
    for (size_t level = 2; level <= ssa->depth && level <= path->depth + 1; level++) {
        const struct subset_commands *commands = &ssa->levels[level].subsets;
        const struct occurrence *parent = &path->levels[level - 1];
        struct store *store = parent->owner->store;
        const struct chain chain = {
            store, &store->layout.types[ssa->levels[level].type->stored->code], parent->address, 0};
        uint64_t next = 0;
        if (!edit_point_subsets(&chain, commands->zeroed, 0, err))
            return false;
        if (level > path->depth)
            break; /* the segment has just been deleted */
        uint64_t address = path->levels[level].address;
        if ((commands->moved != 0 && !chain_next(&chain, address, &next, err)) ||
            !edit_point_subsets(&chain, commands->moved, next, err) ||
            !edit_point_subsets(&chain, commands->set, address, err) ||
            !set_where_zero(&chain, commands->set_if_zero, address, err))
            return false;
    }
    return true;
}
