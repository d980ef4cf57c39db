#include "breakdown.h"

#include "database/organization.h"
#include "recon/partition_exit.h"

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
    breakdown->selected = partitions_index(&breakdown->partitions, request->partition);
    return true;
}

struct partition_counts *breakdown_counts(const struct breakdown *breakdown, size_t partition,
                                          size_t code)
{
    return (struct partition_counts *)(void *)breakdown->counts.bytes +
           partition * breakdown->dbd->code_count + code - 1;
}

/*
 * Catches up with the scopes that the reader has met since the last segment. There are several if
 * partitions were empty. A partition ends with its unload, since the next unload in the input may
 * be of a database without partitions, which has no scopes.
 */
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
            buffer_add(&breakdown->counts, &(struct partition_counts){0},
                       sizeof(struct partition_counts));
    }
    return buffer_check(&breakdown->counts, err);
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
            partitions_select(&breakdown->partitions, segment_key(segment)) != breakdown->selected;
    breakdown->passed_over[segment->type->code] += breakdown->passes_over;
    /*
     * The end of an unload without roots goes unnoticed above. But a segment without an ILK cannot
     * be from a partition, unless it is an index entry.
     */
    if (breakdown->is_in_partition &&
        (segment->ilk != 0 || organization_of(breakdown->dbd)->holds_entries)) {
        struct partition_counts *of_type =
            breakdown_counts(breakdown, breakdown->count - 1, segment->type->code);
        of_type->unloaded++;
        of_type->passed_over += breakdown->passes_over;
    }
    return true;
}

void breakdown_close(struct breakdown *breakdown)
{
    buffer_free(&breakdown->counts);
}
