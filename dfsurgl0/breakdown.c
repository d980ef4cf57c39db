#include "breakdown.h"

#include "recon/partition_exit.h"

#include <string.h>

bool breakdown_start(struct breakdown *breakdown, struct step *step, const struct dbd *dbd,
                     const struct request *request, const struct coverage *coverage,
                     struct error *err)
{
    *breakdown = (struct breakdown){.dbd = dbd,
                                    .coverage = coverage,
                                    .is_detailed =
                                        request->is_detailed && access_is_partitioned(dbd->access)};
    if (request->partition[0] == '\0')
        return true;
    if (!partitions_read(&step->dbrc, dbd, &breakdown->partitions, err) ||
        !partition_exit_open(&step->dbrc, &breakdown->partitions, &step->arena, err))
        return false;
    breakdown->only = partitions_index(&breakdown->partitions, request->partition);
    return true;
}

struct share *breakdown_share(const struct breakdown *breakdown, size_t partition, size_t code)
{
    return (struct share *)(void *)breakdown->shares.bytes +
           partition * breakdown->dbd->code_count + code - 1;
}

/* Several names arrive at once after an empty partition. An unload of another kind has none. */
static bool follow_partitions(struct breakdown *breakdown, const struct unload_reader *reader,
                              struct error *err)
{
    const struct coverage *coverage = breakdown->coverage;
    uint64_t roots = unload_counts(reader)[1].read;
    breakdown->is_in_partition =
        breakdown->is_in_partition && roots == breakdown->roots_of_ended_unloads;
    breakdown->roots_of_ended_unloads = roots;
    while (breakdown->count < coverage->count &&
           coverage->scopes[breakdown->count].name[0] != '\0') {
        breakdown->is_in_partition = true;
        breakdown->count++;
        for (size_t code = 1; code <= breakdown->dbd->code_count; code++)
            buffer_add(&breakdown->shares, &(struct share){0}, sizeof(struct share));
    }
    return buffer_check(&breakdown->shares, err);
}

bool breakdown_add(struct breakdown *breakdown, const struct unload_reader *reader,
                   const struct segment *segment, struct error *err)
{
    if (breakdown->is_detailed && !follow_partitions(breakdown, reader, err))
        return false;
    if (segment->type == NULL)
        return true;
    if (breakdown->partitions.count > 0 && segment->type->parent == NULL)
        breakdown->passes_over =
            partitions_select(&breakdown->partitions, segment_key(segment)) != breakdown->only;
    breakdown->passed_over[segment->type->code] += breakdown->passes_over;
    /* What has no ILK is from a plain unload, which may follow that of an empty partition. */
    if (breakdown->is_in_partition &&
        (segment->ilk != 0 || breakdown->dbd->access == ACCESS_PSINDEX)) {
        struct share *share = breakdown_share(breakdown, breakdown->count - 1, segment->type->code);
        share->unloaded++;
        share->passed_over += breakdown->passes_over;
    }
    return true;
}

void breakdown_close(struct breakdown *breakdown)
{
    buffer_free(&breakdown->shares);
}
