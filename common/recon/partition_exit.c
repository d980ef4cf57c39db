#include "recon/partition_exit.h"

#include "dd/steplib.h"

#include <string.h>

bool partition_exit_open(struct dbrc *dbrc, struct partitions *partitions, struct arena *arena,
                         struct error *err)
{
    module_function *function = NULL;
    if (!partitions_have_exit(partitions))
        return true;
    if (!steplib_find(dbrc->dds, partitions->exit_name, "ims_select_partition", &function, err))
        return false;
    if (function == NULL)
        return fail(err, MSG_EXIT_ROUTINE,
                    "the partitions of %s are selected by %s.so, and STEPLIB lacks it",
                    partitions->master_name, partitions->exit_name);
    struct ims_partition *offered = arena_allocate(arena, partitions->count * sizeof *offered, err);
    if (offered == NULL)
        return false;
    for (size_t i = 0; i < partitions->count; i++) {
        const struct partition *partition = &partitions->list[i];
        offered[i] = (struct ims_partition){partition->name, partition->id, partition->high_key,
                                            partition->string_length};
    }
    partitions->exit = (partition_exit_function *)function;
    partitions->offered = offered;
    return true;
}

bool membership_open(struct membership *membership, struct dbrc *dbrc, const struct dbd *dbd,
                     struct error *err)
{
    *membership = (struct membership){0};
    if (dbd->range != NULL && dbd->range->selection != 0 &&
        !(partitions_read_into(dbrc, dbd, &membership->arena, &membership->siblings, err) &&
          partition_exit_open(dbrc, &membership->siblings, &membership->arena, err)))
        return false;
    membership->dbd = dbd;
    return true;
}

bool membership_admits(const struct membership *membership, const uint8_t *key)
{
    const struct partitions *siblings = &membership->siblings;
    const struct key_range *range = membership->dbd != NULL ? membership->dbd->range : NULL;
    if (range == NULL)
        return true;
    if (range->selection != 0) {
        size_t chosen = partitions_select(siblings, key);
        return chosen < siblings->count && siblings->list[chosen].id == range->id;
    }
    size_t length = segment_key_length(membership->dbd->by_code[1]);
    return memcmp(key, range->high, length) <= 0 &&
           (!range->has_low || memcmp(key, range->low, length) > 0);
}

void membership_close(struct membership *membership)
{
    arena_free(&membership->arena);
    *membership = (struct membership){0};
}
