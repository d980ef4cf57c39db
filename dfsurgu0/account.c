#include "account.h"

#include "base/text.h"
#include "database/haldb/load_rules.h"
#include "dataset/unload_digest.h"
#include "dataset/unload_format.h"
#include "dd/keep.h"
#include "outputs.h"
#include "recon/partitions.h"

#include <string.h>

static struct unloaded_unit describe_unit(const struct unload *unload)
{
    const struct database *database = unload->database;
    const struct header *header = store_header(&database->store);
    const struct set_layout *first = &database->store.layout.sets[0];
    struct unloaded_unit unit = {.unit = unit_of(database->dbd, first->dd),
                                 .segment_count = database->dbd->access == ACCESS_PSINDEX
                                                      ? header->tree.entry_count
                                                      : database_segment_count(database)};
    text_copy(unit.database, sizeof unit.database, first->database);
    text_copy(unit.dd, sizeof unit.dd, first->dd);
    if (unload->salvage.env == NULL && unload->request.key_length == 0)
        unit.content = header->content;
    return unit;
}

static bool describe_partition(struct unload *unload, const struct unloaded_unit *unit,
                               struct error *err)
{
    const struct dbd *dbd = unload->database->dbd;
    struct scope scope = partition_scope(dbd, store_header(&unload->database->store));
    scope.content = unit->content;
    if (!partition_needs_init(&unload->step->dbrc.recon->catalog, dbd->name))
        scope.segment_count = unit->segment_count;
    return (!unload->request.falls_back ||
            outputs_write_mark(&unload->copies, CONTROL_FALLBACK, err)) &&
           outputs_write_scope(&unload->copies, &scope, segment_key_length(dbd->by_code[1]), err);
}

bool account_for_part(struct unload *unload, struct error *err)
{
    const struct unloaded_unit unit = describe_unit(unload);
    unload->units =
        arena_extend(&unload->step->arena, unload->units, unload->unit_count, sizeof unit, err);
    if (unload->units == NULL)
        return false;
    unload->units[unload->unit_count++] = unit;
    return unload->database->dbd->range == NULL || unload->checkpoint.number != 0 ||
           describe_partition(unload, &unit, err);
}

/* Where the database may have lost what the old unload has, and RECON cannot tell. */
static bool keep_fuller_unload(struct unload *unload, struct copy *copy, struct error *err)
{
    const struct dd_value *value = &copy->dd->values[0];
    const struct file *file = copy->file;
    struct unload_summary old = {0};
    enum unload_extent extent = UNLOAD_START;
    struct error loss;
    if (!copy->is_live || file->is_stream)
        return true;
    if (!unload_summarize(value->path, &extent, &old, err))
        return false;
    if (!old.has_segments ||
        memcmp(old.root_name, unload->written->by_code[1]->ebcdic_name, NAME_LENGTH) != 0)
        return true;
    error_set(&loss, MSG_ONLY_COPY,
              "the output %s is %s, and is in place of an unload that may have more", value->label,
              unload->tally.total == 0 ? "empty" : "incomplete");
    return dd_keep_replaced(&unload->step->dds, &copy->publication, &file, 1, &loss, err);
}

bool account_for_whole(struct unload *unload, struct error *err)
{
    struct copies *copies = &unload->copies;
    const bool is_suspect =
        unload->salvage.losses > 0 || (!copies->keeps_digest && unload->tally.total == 0);
    for (size_t i = 0; is_suspect && i < copies->count; i++)
        if (!keep_fuller_unload(unload, &copies->list[i], err))
            return false;
    return !copies->keeps_digest || copies->digest == 0 ||
           unload->written->access == ACCESS_PSINDEX ||
           unloads_record(unload->step->dbrc.recon, copies, unload->units, unload->unit_count, err);
}
