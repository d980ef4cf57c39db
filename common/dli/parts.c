#include "dli/parts.h"

#include "base/text.h"
#include "database/dedb/formatter.h"
#include "recon/partition_exit.h"
#include "recon/setbacks.h"
#include "store/dedb/area.h"

#include <stdlib.h>
#include <string.h>

struct parts_seen {
    bool has_part;
    bool has_roots;
    bool is_randomized_by_exit;
};

/* Headers tell the code page and a DEDB's randomizer, which are needed before any part is chosen.
 */
static bool survey_parts(struct database *whole, const struct part_list *part_list,
                         struct parts_seen *seen, struct error *err)
{
    bool is_dedb = whole->dbd->access == ACCESS_DEDB;
    for (size_t part = 0; part < part_list->count && (is_dedb || !seen->has_roots); part++) {
        const char *name = parts_name(part_list, part);
        const struct dd_value *file = NULL;
        struct header header;
        char dd[NAME_SIZE] = "";
        text_append(dd, sizeof dd, "%s%s", name, is_dedb ? "" : "A");
        if (!dbrc_find_file(whole->env->dbrc, is_dedb ? whole->dbd->name : name, dd, &file, err) &&
            err->id != MSG_NO_AREA_COPY)
            return false;
        if (seen->has_roots || file == NULL || file->kind != DD_PATH ||
            !header_peek(file->path, &header))
            continue;
        if (!seen->has_part || header.segment_count > 0)
            codepage_open_for_keys(&whole->store.codepage, header.codepage);
        *seen = (struct parts_seen){true, header.segment_count > 0, header.is_randomized_by_exit};
    }
    return seen->has_part || codepage_choose(&whole->env->codepages, NULL, whole->dbd->encoding,
                                             &whole->store.codepage, err);
}

static bool plan_whole(struct database *whole, const struct part_list *part_list, struct error *err)
{
    struct store *store = &whole->store;
    struct randomizer *randomizer = &store->randomizer;
    struct parts_seen seen = {0};
    if (!survey_parts(whole, part_list, &seen, err))
        return false;
    if (dbd_is_master(whole->dbd)) {
        bool ok = definition_plan(whole->env, part_list->library, parts_name(part_list, 0),
                                  &whole->definition, &store->layout, err);
        store_index(store)->header.tree = store->layout.tree;
        return ok;
    }
    randomizer->dbd = whole->dbd;
    if (!area_plan_definition(whole->dbd, 0, &whole->definition, &store->layout, err))
        return false;
    if (!seen.has_roots)
        return randomizer_choose(whole->env->dds, whole->env->sink, randomizer, err);
    return !seen.is_randomized_by_exit ||
           (randomizer_find_exit(whole->env->dds, randomizer, err) &&
            (randomizer->exit != NULL || randomizer_report_absence(whole->dbd, err)));
}

bool session_enrol_PART(struct dli *dli, const struct dbd *dbd, enum usage usage, struct error *err)
{
    struct part_list part_list;
    struct database *whole =
        parts_read(dli->env, dli->library, dbd->name, &part_list, err) &&
                partition_exit_open(dli->env->dbrc, &part_list.partitions, dli->env->arena, err)
            ? allocate(sizeof *whole, err)
            : NULL;
    if (whole == NULL)
        return false;
    whole->env = dli->env;
    whole->dbd = dbd;
    whole->usage = usage;
    struct part_slot *parts =
        plan_whole(whole, &part_list, err)
            ? arena_allocate(dli->env->arena, part_list.count * sizeof *parts, err)
            : NULL;
    if (parts == NULL) {
        database_close(whole);
        return false;
    }
    if (!session_enrol(dli, whole, err))
        return false;
    dli->members->part_list = part_list;
    dli->members->slots = parts;
    dli->members->enrolled_at = dbd_is_master(dbd) ? dli->env->dbrc->recon->catalog.last_event : 0;
    return true;
}

/* A partition has a randomizer of its own, but all areas share one. */
static bool open_randomizer(struct database *part, const struct randomizer *shared,
                            struct error *err)
{
    const struct data_set *set = store_data_set(&part->store, 0);
    if (!is_area(&set->header))
        return database_open_randomizer(part, err);
    part->store.randomizer = *shared;
    return set->header.segment_count == 0 ||
           set->header.is_randomized_by_exit == (shared->exit != NULL) ||
           fail(err, MSG_EXIT_ROUTINE,
                "the roots of %s were placed by another randomizer than those of the other "
                "areas" HINT "unload and reload the database",
                set->file.label);
}

/* Its key range is read afresh, and a change to that since the run began would misplace roots. */
static bool check_range(const struct database *part, const struct partitions *partitions,
                        size_t number, struct error *err)
{
    return part->dbd->range == NULL ||
           partitions_give_range(partitions, number, part->dbd->range) ||
           fail(err, MSG_PARTITION_CHANGED,
                "the key range of partition %s has changed since the step began", part->dbd->name);
}

/* The HALDB was matched with its indexes and relatives when the run began, and only then. */
static bool check_no_setback(const struct database *part, const struct member *whole,
                             struct error *err)
{
    const struct dbd *dbd = part->dbd;
    const struct unit unit = unit_of(dbd, "");
    const bool has_ties = dbd->access == ACCESS_PSINDEX || dbd_has_relationships(dbd) ||
                          dbd_has_secondary_indexes(dbd);
    return dbd->range == NULL || !has_ties ||
           !setback_follows(&part->env->dbrc->recon->catalog, &unit, whole->enrolled_at) ||
           fail(err, MSG_PARTITION_CHANGED,
                "partition %s has been loaded or set back since the step began", dbd->name);
}

static bool join_pool(struct dli *dli, struct store *store, struct error *err)
{
    if (dli->pool == NULL)
        dli->pool = file_pool_open(err);
    bool ok = dli->pool != NULL;
    for (size_t set = 0; ok && set < store->layout.set_count; set++)
        ok = data_set_join_pool(store_data_set(store, set), dli->pool, err);
    return ok;
}

static struct member *open_part(struct dli *dli, struct member *whole, size_t number,
                                struct error *err)
{
    struct database *part = parts_prepare(&whole->part_list, number, whole->database->usage, err);
    if (part == NULL)
        return NULL;
    part->cache = dli->env->memory / 2 / whole->part_list.count / dli->psb->pcb_count + 1;
    if (!databases_open(&part, 1, err) || !open_randomizer(part, &whole->store->randomizer, err) ||
        !check_range(part, &whole->part_list.partitions, number, err) ||
        !check_no_setback(part, whole, err) || !join_pool(dli, &part->store, err)) {
        database_close(part);
        return NULL;
    }
    if (!session_enrol(dli, part, err))
        return NULL;
    dli->members->is_part = true;
    dli->members->relations = whole->relations;
    dli->members->indexes = whole->indexes;
    dli->members->index_count = whole->index_count;
    return (part->usage != USE_APPLICATION_UPDATE || update_add(dli->update, part, err)) &&
                   session_check_restart(dli, err)
               ? dli->members
               : NULL;
}

static bool is_unavailability(const struct error *err)
{
    return err->id == MSG_DD_MISSING || err->id == MSG_NOT_LOADED || err->id == MSG_NO_AREA_COPY ||
           err->id == MSG_NOT_AUTHORIZED || err->id == MSG_PARTITION_UNUSABLE;
}

struct member *session_member_PART(struct dli *dli, struct member *whole, uint64_t anchor,
                                   struct error *err)
{
    struct part_slot *slot = &whole->slots[anchor_part(anchor)];
    if (slot->member != NULL)
        return slot->member;
    const char *name = parts_name(&whole->part_list, anchor_part(anchor));
    if (!slot->is_unavailable) {
        slot->member = open_part(dli, whole, anchor_part(anchor), err);
        slot->is_unavailable = slot->member == NULL && is_unavailability(err);
        if (!slot->is_unavailable)
            return slot->member;
        error_locate(err, "calls that need %s get status %s", name,
                     unavailable_status(whole->database->dbd));
        err->id = MSG_AREA_UNAVAILABLE;
        sink_alert(dli->env->sink, err);
    }
    error_set(err, MSG_AREA_UNAVAILABLE, "%s is not available", name);
    return NULL;
}

static bool select_number(const struct member *whole, const uint8_t *key, size_t *number,
                          struct error *err)
{
    return partitions_place(&whole->part_list.partitions, key, &whole->store->codepage, number,
                            err);
}

struct member *session_select_PART(struct dli *dli, struct member *whole, const uint8_t *key,
                                   struct error *err)
{
    size_t number = 0;
    if (whole->slots == NULL)
        return whole;
    return select_number(whole, key, &number, err)
               ? session_member_PART(dli, whole, part_anchor(number, 0), err)
               : NULL;
}

/* An exit may put keys anywhere, so then the least of all partitions' entries is the next. */
bool session_seek_entry_PART(struct dli *dli, struct member *index, const uint8_t *key,
                             bool is_after, struct member **holder, const uint8_t **entry,
                             struct error *err)
{
    const struct partitions *partitions = &index->part_list.partitions;
    size_t count = index->slots != NULL ? index->part_list.count : 1;
    bool merges = partitions_have_exit(partitions);
    *entry = NULL;
    for (size_t number = merges ? 0 : partitions_select(partitions, key);
         (merges || *entry == NULL) && number < count; number++) {
        struct member *part = index->slots != NULL
                                  ? session_member_PART(dli, index, part_anchor(number, 0), err)
                                  : index;
        const uint8_t *found = NULL;
        if (part == NULL || !btree_seek(&(struct btree_cursor){.set = store_index(part->store)},
                                        key, is_after, &found, err))
            return false;
        if (*entry == NULL ||
            (found != NULL && memcmp(found, *entry, part->store->layout.tree.key_length) < 0)) {
            *holder = part;
            *entry = found;
        }
    }
    return true;
}

struct member *session_find_root_PART(struct dli *dli, struct member *whole, const uint8_t *key,
                                      struct chain *chain, struct error *err)
{
    const struct partitions *partitions = &whole->part_list.partitions;
    if (partitions->count == 0) {
        struct member *member = !chain_for_root(whole->store, key, chain, err) ? NULL
                                : whole->slots != NULL
                                    ? session_member_PART(dli, whole, chain->anchor, err)
                                    : whole;
        chain->store = member != NULL ? member->store : NULL;
        return member;
    }
    size_t number = 0;
    struct member *member = select_number(whole, key, &number, err)
                                ? session_member_PART(dli, whole, part_anchor(number, 0), err)
                                : NULL;
    if (member == NULL || !chain_for_root(member->store, key, chain, err))
        return NULL;
    chain->anchor = part_anchor(number, anchor_point(chain->anchor));
    return member;
}
