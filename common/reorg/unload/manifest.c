#include "reorg/unload/manifest.h"

#include "base/text.h"
#include "database/haldb/load_rules.h"
#include "database/organization.h"
#include "recon/partitions.h"

#include <assert.h>

static struct unloaded_unit describe_unit(const struct database *part, bool is_whole)
{
    const struct header *header = store_header(&part->store);
    const struct set_layout *first = &part->store.layout.sets[0];
    struct unloaded_unit unit = {.unit = unit_of(part->dbd, first->dd),
                                 .segment_count = organization_of(part->dbd)->holds_entries
                                                      ? organization_count(part->dbd, header)
                                                      : database_segment_count(part)};
    text_copy(unit.database, sizeof unit.database, first->database);
    text_copy(unit.dd, sizeof unit.dd, first->dd);
    if (is_whole)
        unit.content = header->content;
    return unit;
}

bool manifest_add(struct manifest *manifest, const struct database *part, bool is_whole,
                  struct error *err)
{
    struct unloaded_unit *units =
        arena_extend(part->env->arena, manifest->units, manifest->count, sizeof *units, err);
    if (units == NULL)
        return false;
    units[manifest->count++] = describe_unit(part, is_whole);
    manifest->units = units;
    return true;
}

struct scope manifest_partition_scope(const struct manifest *manifest,
                                      const struct database *partition)
{
    assert(manifest->count > 0 && partition->dbd->range != NULL);
    const struct unloaded_unit *unit = &manifest->units[manifest->count - 1];
    struct scope scope = partition_scope(partition->dbd, store_header(&partition->store));
    scope.content = unit->content;
    /* With PINIT, the partition's key range may have changed since its segments were stored. */
    if (!partition_needs_init(&partition->env->dbrc->recon->catalog, partition->dbd->name))
        scope.segment_count = unit->segment_count;
    return scope;
}

bool manifest_record(const struct manifest *manifest, struct dbrc *dbrc,
                     const struct unload_output *output, struct error *err)
{
    const struct copies *copies = &output->copies;
    return !copies->keeps_digest || copies->digest == 0 ||
           organization_of(output->dbd)->holds_entries ||
           unloads_record(dbrc->recon, copies, manifest->units, manifest->count, err);
}
