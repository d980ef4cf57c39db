#include "rebuild.h"

#include "base/text.h"
#include "dd/work_files.h"
#include "recon/history.h"
#include "step/output/listing.h"
#include "step/step.h"
#include "store/hd/cursor.h"
#include "store/hd/indirect.h"

#include <string.h>

/*
 * Opens only the data sets that hold segments. Their locks keep updates and reloads away until the
 * new files are in place.
 */
static bool open_source(struct rebuild *rebuild, struct library *library, const char *partition,
                        struct error *err)
{
    struct database *source = rebuild->source = allocate(sizeof *source, err);
    const struct layout *whole = &rebuild->layout;
    if (source == NULL)
        return false;
    source->env = &rebuild->step->env;
    source->usage = USE_READ;
    if (!definition_plan(&rebuild->step->env, library, partition, &source->definition,
                         &rebuild->layout, err))
        return false;
    source->dbd = source->definition.dbd;
    source->store.layout = *whole;
    source->store.layout.set_count =
        whole->is_indexed ? smaller(whole->tree_set, whole->list_set) : whole->list_set;
    for (size_t set = 0; set < source->store.layout.set_count; set++)
        if (!definition_find_file(&rebuild->step->env, whole, set, CLAIM_INPUT,
                                  &source->definition.files[set], err))
            return false;
    return databases_open(&source, 1, err);
}

/* A new file takes the load and the state of the first data set, or no opener would accept it. */
static struct header plan_header(const struct rebuild *rebuild, size_t set)
{
    const struct header *first = store_header(&rebuild->source->store);
    const struct set_layout *planned = &rebuild->layout.sets[set];
    struct header header = {.block_size = planned->block_size,
                            .load = first->load,
                            .ordinal = (uint8_t)set,
                            .loaded_at = first->loaded_at,
                            .update_count = first->update_count,
                            .update_stamp = first->update_stamp,
                            .content = first->content,
                            .changed_at = first->changed_at,
                            .tree = layout_tree_of(&rebuild->layout, set),
                            .partition = {.id = first->partition.id,
                                          .reorganization = first->partition.reorganization}};
    text_copy(header.database, sizeof header.database, planned->database);
    text_copy(header.dd, sizeof header.dd, planned->dd);
    text_copy(header.codepage, sizeof header.codepage, first->codepage);
    return header;
}

static bool open_target(struct rebuild *rebuild, struct target *target, size_t set,
                        struct error *err)
{
    static const struct ties none = {0};
    struct step *step = rebuild->step;
    const struct dd_value *value = NULL;
    if (!target->is_wanted)
        return true;
    if (!definition_find_file(&step->env, &rebuild->layout, set, CLAIM_DATA_SET, &value, err))
        return false;
    const struct header header = plan_header(rebuild, set);
    const struct file *file =
        dd_create_claimed(&step->dds, value, SHADOW_EXCLUSIVE, &rebuild->publication, err);
    return file != NULL &&
           definition_check_replaceable(&rebuild->step->env, value, &rebuild->layout.sets[set],
                                        err) &&
           dbrc_authorize(&step->dbrc, header.database, header.dd, USE_RECOVERY, err) &&
           tree_file_open(&target->tree, file, &header, &none,
                          &rebuild->source->definition.structure, step->env.memory / 4, err);
}

static bool add_segment(void *context, const struct segment *segment, struct error *err)
{
    struct rebuild *rebuild = context;
    struct target *index = &rebuild->targets[TARGET_INDEX];
    if (rebuild->segment_count++ % PROGRESS_INTERVAL == 0)
        listing_progress(&rebuild->step->listing, "reading the partition", rebuild->segment_count,
                         database_segment_count(rebuild->source));
    if (index->is_wanted && segment->type->parent == NULL) {
        uint8_t entry[MAX_KEY_LENGTH + POINTER_SIZE];
        size_t length = rebuild->layout.tree.key_length;
        memcpy(entry, segment_key(segment), length);
        put48(entry + length, segment->addresses.own);
        if (!tree_file_add(&index->tree, entry, err))
            return false;
    }
    if (rebuild->list_entries == NULL || !is_indirect_target(segment->type))
        return true;
    uint8_t entry[ILE_SIZE];
    put64(entry, segment->ilk);
    put48(entry + ILK_SIZE, segment->addresses.own);
    return sort_put(rebuild->list_entries, entry, ILK_SIZE, sizeof entry, err);
}

static bool write_list(struct rebuild *rebuild, struct error *err)
{
    struct sort_record record;
    while (sort_next(rebuild->list_entries, &record, err)) {
        if (record.key == NULL)
            return true;
        if (!tree_file_add(&rebuild->targets[TARGET_LIST].tree, record.key, err))
            return false;
    }
    return false;
}

static bool fill_targets(struct rebuild *rebuild, struct error *err)
{
    if (rebuild->targets[TARGET_LIST].is_wanted) {
        rebuild->list_entries =
            dd_open_sort(&rebuild->step->dds, rebuild->step->env.memory / 4, err);
        if (rebuild->list_entries == NULL)
            return false;
    }
    bool ok = cursor_for_each(&rebuild->source->store, add_segment, rebuild, err) &&
              database_check_total(rebuild->source, rebuild->segment_count, err) &&
              (rebuild->list_entries == NULL || write_list(rebuild, err));
    for (size_t kind = 0; ok && kind < TARGET_COUNT; kind++)
        ok = !rebuild->targets[kind].is_wanted ||
             tree_file_finish(&rebuild->targets[kind].tree, err);
    return ok;
}

static bool clear_recovery_needed(struct recon *recon, const struct header *header,
                                  struct error *err)
{
    struct recon_record data_set;
    if (!recon_get(&recon->catalog, recon_key(RECON_DATA_SET, header->database, header->dd),
                   &data_set))
        return true;
    data_set.flags &= ~(uint64_t)FLAG_RECOVERY_NEEDED;
    return recon_put(&recon->catalog, &data_set, err);
}

/* RECON records a reorganization, since earlier image copies and logs do not fit the new blocks. */
static bool record_rebuild(struct recon *recon, void *context, struct error *err)
{
    const struct rebuild *rebuild = context;
    for (const struct target *target = rebuild->targets; target < rebuild->targets + TARGET_COUNT;
         target++)
        if (target->is_wanted && !(history_add_load(recon, &target->tree.header, err) &&
                                   clear_recovery_needed(recon, &target->tree.header, err)))
            return false;
    return true;
}

bool rebuild_run(struct rebuild *rebuild, struct library *library, const char *partition,
                 struct error *err)
{
    return open_source(rebuild, library, partition, err) &&
           open_target(rebuild, &rebuild->targets[TARGET_INDEX], rebuild->layout.tree_set, err) &&
           open_target(rebuild, &rebuild->targets[TARGET_LIST], rebuild->layout.list_set, err) &&
           fill_targets(rebuild, err) &&
           recon_update(rebuild->step->dbrc.recon, &rebuild->publication, record_rebuild, rebuild,
                        err);
}

void rebuild_close(struct rebuild *rebuild)
{
    sort_close(rebuild->list_entries);
    for (size_t kind = 0; kind < TARGET_COUNT; kind++)
        tree_file_close(&rebuild->targets[kind].tree);
    publication_close(&rebuild->publication);
    database_close(rebuild->source);
}
