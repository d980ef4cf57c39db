#include "change/parts.h"

#include "recon/setbacks.h"
#include "store/btree.h"

#include <stdlib.h>
#include <string.h>

/*
 * The headers tell the code page and a DEDB's randomizer, which are needed before any part is
 * chosen. `sample` gets the first that has segments, or else stays zeros. Every area's DD is looked
 * at, so that a wrong one is refused at once.
 */
static bool survey_parts(struct database *whole, const struct part_list *part_list,
                         struct header *sample, struct error *err)
{
    const bool visits_all = organization_of(whole->dbd)->has_copies;
    bool has_part = false;
    for (size_t part = 0; part < part_list->count && (visits_all || sample->segment_count == 0);
         part++) {
        const struct part_key key = parts_key(part_list, part);
        const struct dd_value *file = NULL;
        struct header header;
        if (!dbrc_find_file(whole->env->dbrc, key.database, key.dd, &file, err) &&
            err->id != MSG_NO_AREA_COPY)
            return false;
        if (sample->segment_count > 0 || file == NULL || file->kind != DD_PATH ||
            !header_peek(file->path, &header))
            continue;
        if (!has_part || header.segment_count > 0)
            codepage_open_for_keys(&whole->store.codepage, header.codepage);
        if (header.segment_count > 0)
            *sample = header;
        has_part = true;
    }
    return has_part || codepage_choose(&whole->env->codepages, NULL, whole->dbd->encoding,
                                       &whole->store.codepage, err);
}

/* All parts lay their segments out alike, so the whole borrows the first one's layout. */
static bool plan_whole(struct database *whole, struct part_list *part_list, struct error *err)
{
    struct store *store = &whole->store;
    struct header sample = {0};
    if (!survey_parts(whole, part_list, &sample, err) ||
        !definition_plan_for(whole->env, part_list->library, whole->dbd->name,
                             parts_key(part_list, 0).dd, &whole->definition, &store->layout, err))
        return false;
    store_index(store)->header.tree = store->layout.tree;
    return parts_open_router(part_list, sample.segment_count > 0 ? &sample : NULL, err);
}

bool session_add_whole(struct change_session *session, const struct dbd *dbd, enum usage usage,
                       struct error *err)
{
    struct part_list part_list;
    struct database *whole = parts_of(session->env, session->library, dbd, &part_list, err)
                                 ? allocate(sizeof *whole, err)
                                 : NULL;
    if (whole == NULL)
        return false;
    whole->env = session->env;
    whole->dbd = dbd;
    whole->usage = usage;

    struct part_slot *slots =
        plan_whole(whole, &part_list, err)
            ? arena_allocate(session->env->arena, part_list.count * sizeof *slots, err)
            : NULL;
    if (slots == NULL) {
        database_close(whole);
        return false;
    }
    if (!session_add(session, whole, err))
        return false;

    const struct recon *recon = dbrc_active(session->env->dbrc);
    session->databases->part_list = part_list;
    session->databases->slots = slots;
    session->databases->opened_at = recon != NULL ? recon->catalog.last_event : 0;
    return true;
}

/* A partition has a randomizer of its own, but all areas share the router's. */
static bool open_randomizer(struct database *part, const struct randomizer *shared,
                            struct error *err)
{
    const struct data_set *set = store_data_set(&part->store, 0);
    if (shared->dbd == NULL)
        return database_open_randomizer(part, err);
    part->store.randomizer = *shared;
    return set->header.segment_count == 0 ||
           set->header.is_randomized_by_exit == (shared->exit != NULL) ||
           fail(err, MSG_EXIT_ROUTINE,
                "the roots of %s were placed by another randomizer than those of the other "
                "areas" HINT "unload and reload the database",
                set->file.label);
}

/*
 * The HALDB was matched with its indexes and relatives only when the session opened it, so a
 * partition that has been set back since may no longer match.
 */
static bool check_no_setback(const struct database *part, const struct open_database *whole,
                             struct error *err)
{
    const struct dbd *dbd = part->dbd;
    const struct unit unit = unit_of(dbd, "");
    const bool has_ties = organization_of(dbd)->holds_entries || dbd_has_relationships(dbd) ||
                          dbd_has_secondary_indexes(dbd);
    return dbd->range == NULL || !has_ties ||
           !setback_follows(&part->env->dbrc->recon->catalog, &unit, whole->opened_at) ||
           fail(err, MSG_PARTITION_CHANGED,
                "partition %s has been loaded or set back since the step began", dbd->name);
}

static bool join_pool(struct change_session *session, struct store *store, struct error *err)
{
    if (session->pool == NULL)
        session->pool = file_pool_open(err);
    bool ok = session->pool != NULL;
    for (size_t set = 0; ok && set < store->layout.set_count; set++)
        ok = data_set_join_pool(store_data_set(store, set), session->pool, err);
    return ok;
}

static struct open_database *open_part(struct change_session *session, struct open_database *whole,
                                       size_t number, struct error *err)
{
    struct database *part = parts_prepare(&whole->part_list, number, whole->database->usage, err);
    if (part == NULL)
        return NULL;
    part->cache = session->env->memory / 2 / whole->part_list.count / session->cache_shares + 1;
    if (!databases_open(&part, 1, err) ||
        !open_randomizer(part, &whole->part_list.randomizer, err) ||
        !parts_confirm(&whole->part_list, number, part->dbd, err) ||
        !check_no_setback(part, whole, err) || !join_pool(session, &part->store, err)) {
        database_close(part);
        return NULL;
    }
    if (!session_add(session, part, err))
        return NULL;
    session->databases->is_part = true;
    session->databases->relations = whole->relations;
    session->databases->indexes = whole->indexes;
    session->databases->index_count = whole->index_count;
    return (part->usage != USE_APPLICATION_UPDATE || update_add(session->update, part, err)) &&
                   session_tell_opened(session, session->databases, err)
               ? session->databases
               : NULL;
}

static bool is_unavailability(const struct error *err)
{
    return err->id == MSG_DD_MISSING || err->id == MSG_NOT_LOADED || err->id == MSG_NO_AREA_COPY ||
           err->id == MSG_NOT_AUTHORIZED || err->id == MSG_PARTITION_UNUSABLE;
}

struct open_database *session_part(struct change_session *session, struct open_database *whole,
                                   uint64_t anchor, struct error *err)
{
    struct part_slot *slot = &whole->slots[anchor_part(anchor)];
    if (slot->owner != NULL)
        return slot->owner;
    const char *name = parts_name(&whole->part_list, anchor_part(anchor));
    if (!slot->is_unavailable) {
        slot->owner = open_part(session, whole, anchor_part(anchor), err);
        slot->is_unavailable = slot->owner == NULL && is_unavailability(err);
        if (!slot->is_unavailable)
            return slot->owner;
        error_locate(err, "calls that need %s get status %s", name,
                     organization_of(whole->database->dbd)->unavailable_status);
        err->id = MSG_AREA_UNAVAILABLE;
        sink_alert(session->env->sink, err);
    }
    error_set(err, MSG_AREA_UNAVAILABLE, "%s is not available", name);
    return NULL;
}

static struct open_database *follow_route(struct change_session *session,
                                          struct open_database *whole, const uint8_t *key,
                                          struct route *route, struct error *err)
{
    if (!parts_route(&whole->part_list, key, &whole->store->codepage, route, err))
        return NULL;
    return whole->slots != NULL ? session_part(session, whole, route->anchor, err) : whole;
}

struct open_database *session_part_for_key(struct change_session *session,
                                           struct open_database *whole, const uint8_t *key,
                                           struct error *err)
{
    struct route route;
    return follow_route(session, whole, key, &route, err);
}

/* An exit may put keys anywhere, so then the least of all partitions' entries is the next. */
bool session_seek_entry(struct change_session *session, struct open_database *index,
                        const uint8_t *key, bool is_after, struct open_database **holder,
                        const uint8_t **entry, struct error *err)
{
    const struct partitions *partitions = &index->part_list.partitions;
    size_t count = index->slots != NULL ? index->part_list.count : 1;
    bool merges = partitions_have_exit(partitions);
    *entry = NULL;
    for (size_t number = merges ? 0 : partitions_select(partitions, key);
         (merges || *entry == NULL) && number < count; number++) {
        struct open_database *part = index->slots != NULL
                                         ? session_part(session, index, part_anchor(number, 0), err)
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

struct open_database *session_find_root(struct change_session *session, struct open_database *whole,
                                        const uint8_t *key, struct chain *chain, struct error *err)
{
    struct route route;
    struct open_database *owner = follow_route(session, whole, key, &route, err);
    if (owner == NULL)
        return NULL;
    *chain = (struct chain){owner->store, &owner->store->layout.types[1], 0, route.anchor};
    if (!route.has_anchor && !chain_for_root(owner->store, key, chain, err))
        return NULL;
    chain->anchor = part_anchor(route.part, anchor_point(chain->anchor));
    return owner;
}
