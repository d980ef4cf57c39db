#include "change/session.h"

#include "base/text.h"
#include "change/parts.h"
#include "database/haldb/matching.h"
#include "database/relations/pairing.h"

#include <assert.h>

static bool has_dbd(const struct dbd_list *names, const struct dbd *dbd)
{
    for (size_t i = 0; i < names->count; i++)
        if (names->list[i] == dbd)
            return true;
    return false;
}

bool dbd_list_add(struct change_session *session, struct dbd_list *names, const struct dbd *dbd,
                  struct error *err)
{
    if (dbd == NULL || has_dbd(names, dbd))
        return true;
    const struct dbd **list = arena_extend(session->env->arena, names->list, names->count,
                                           sizeof(const struct dbd *), err);
    if (list == NULL)
        return false;
    names->list = list;
    list[names->count++] = dbd;
    return true;
}

/* An update can reach every index and relative of a database, and theirs in turn. */
static bool add_relatives(struct change_session *session, struct dbd_list *names,
                          bool only_of_updated, struct error *err)
{
    for (size_t i = 0; i < names->count; i++) {
        struct relations relations = {0};
        if (only_of_updated && !has_dbd(&session->updated, names->list[i]))
            continue;
        bool ok =
            relations_add(&relations, session->library, names->list[i], session->env->arena, err);
        for (size_t j = 0; ok && j < relations.relationship_count; j++)
            ok = dbd_list_add(session, names, relations.relationships[j].child_dbd, err) &&
                 dbd_list_add(session, names, relations.relationships[j].parent_dbd, err);
        for (size_t j = 0; ok && j < relations.index_count; j++)
            ok = dbd_list_add(session, names, relations.indexes[j].index_dbd, err);
        if (!ok)
            return false;
    }
    return true;
}

static bool check_related(const struct change_session *session, const struct open_database *child,
                          const struct open_database *parent, struct error *err)
{
    return child->slots != NULL ? matching_require(session->env, session->library,
                                                   child->database->dbd, parent->database->dbd, err)
                                : pairing_check_related(child->database, parent->database, err);
}

static bool check_index(const struct change_session *session, const struct open_database *target,
                        const struct open_database *entries, const char *name, struct error *err)
{
    return target->slots != NULL
               ? matching_require(session->env, session->library, target->database->dbd,
                                  entries->database->dbd, err)
               : pairing_check_index(target->database, entries->database, name, err);
}

bool session_check_ties(const struct change_session *session, const struct relations *relations,
                        struct error *err)
{
    for (const struct relationship *relationship = relations->relationships;
         relationship < relations->relationships + relations->relationship_count; relationship++) {
        const struct open_database *child = session_find(session, relationship->child_dbd);
        const struct open_database *parent = session_find(session, relationship->parent_dbd);
        if (child != NULL && parent != NULL && !check_related(session, child, parent, err))
            return false;
    }
    for (const struct secondary_index *index = relations->indexes;
         index < relations->indexes + relations->index_count; index++) {
        const struct open_database *target = session_find(session, index->dbd);
        const struct open_database *entries = session_find(session, index->index_dbd);
        if (target != NULL && entries != NULL &&
            !check_index(session, target, entries, index->name, err))
            return false;
    }
    return true;
}

/*
 * An index or a relative that the DBD no longer names will miss these updates. Its tie is given up,
 * so that it is refused if the DBD ever names it again.
 */
static void cut_stale_ties(struct environment *env, struct open_database *owner)
{
    const struct relations *relations = &owner->relations;
    struct ties *ties = &store_data_set(owner->store, 0)->ties;
    for (struct tie *tie = ties->list;
         tie < ties->list + ties->count && !owner->store->layout.is_secondary_index; tie++) {
        tie->is_abandoned = true;
        for (size_t i = 0; i < relations->index_count; i++)
            tie->is_abandoned =
                tie->is_abandoned && !text_equal(relations->indexes[i].name, tie->name);
        for (size_t i = 0; i < relations->relationship_count; i++)
            tie->is_abandoned =
                tie->is_abandoned &&
                !text_equal(relations->relationships[i].child_dbd->name, tie->name) &&
                !text_equal(relations->relationships[i].parent_dbd->name, tie->name);
        if (tie->is_abandoned && tie->value != 0) {
            struct error warning;
            error_set(&warning, MSG_TIE_CUT,
                      "the DBD of %s no longer names %s, which will miss this run's changes",
                      owner->database->dbd->name, tie->name);
            sink_alert(env->sink, &warning);
        }
    }
}

static bool prepare_updating(struct change_session *session, struct open_database *owner,
                             struct error *err)
{
    struct arena *arena = session->env->arena;
    struct relations *relations = &owner->relations;
    if (!relations_add(relations, session->library, owner->database->dbd, arena, err) ||
        !session_check_ties(session, relations, err))
        return false;
    owner->indexes =
        arena_allocate(arena, (relations->index_count + 1) * sizeof *owner->indexes, err);
    for (; owner->indexes != NULL && owner->index_count < relations->index_count;
         owner->index_count++) {
        struct open_index *open = &owner->indexes[owner->index_count];
        open->index = relations->indexes[owner->index_count];
        open->session = session;
        open->entries = session_find(session, open->index.index_dbd);
        if (!indexer_open(&open->indexer, session->env, &open->index, &owner->store->codepage, err))
            return false;
    }
    cut_stale_ties(session->env, owner);
    return owner->indexes != NULL &&
           (owner->slots != NULL || update_add(session->update, owner->database, err));
}

static bool prepare_database(struct change_session *session, struct database *database,
                             struct error *err)
{
    struct open_database *owner = session_find(session, database->dbd);
    if (!pairing_check_resolved(database, err) || !database_open_randomizer(database, err))
        return false;
    return database->usage != USE_APPLICATION_UPDATE || prepare_updating(session, owner, err);
}

static bool open_databases(struct change_session *session, const struct dbd_list *names,
                           struct error *err)
{
    struct database **opened =
        arena_allocate(session->env->arena, (names->count + 1) * sizeof(struct database *), err);
    size_t count = 0;
    bool ok = opened != NULL;
    for (size_t i = 0; ok && i < names->count; i++) {
        enum usage usage = has_dbd(&session->updated, names->list[i]) ? USE_APPLICATION_UPDATE
                                                                      : USE_APPLICATION_READ;
        if (session_find(session, names->list[i]) != NULL)
            continue;
        if (dbd_is_divided(names->list[i])) {
            ok = session_add_whole(session, names->list[i], usage, err);
            continue;
        }
        opened[count] =
            database_prepare(session->env, session->library, names->list[i]->name, usage, err);
        ok = opened[count] != NULL;
        if (ok)
            opened[count++]->cache =
                session->env->memory / 2 /
                larger(larger(session->updated.count, names->count), session->cache_shares);
    }
    ok = ok && databases_open(opened, count, err);
    for (size_t i = 0; i < count; i++) {
        if (ok)
            ok = session_add(session, opened[i], err);
        else
            database_close(opened[i]);
    }
    for (size_t i = 0; ok && i < count; i++)
        ok = prepare_database(session, opened[i], err);
    for (struct open_database *whole = session->databases; ok && whole != NULL; whole = whole->next)
        if (whole->slots != NULL && whole->indexes == NULL &&
            whole->database->usage == USE_APPLICATION_UPDATE)
            ok = prepare_updating(session, whole, err);
    for (size_t i = 0; ok && i < count; i++)
        ok = session_tell_opened(session, session_find(session, opened[i]->dbd), err);
    return ok;
}

bool session_begin(struct change_session *session, struct environment *env, struct library *library,
                   const char *name, struct error *err)
{
    *session = (struct change_session){.env = env, .library = library, .cache_shares = 1};
    session->update = update_open(env, name, UPDATE_SEGMENTS, env->memory / 4, err);
    return session->update != NULL;
}

void session_observe(struct change_session *session, struct change_observer *observer)
{
    observer->next = session->observers;
    session->observers = observer;
}

bool session_declare_update(struct change_session *session, const struct dbd *dbd,
                            struct error *err)
{
    struct dbd_list reached = {0};
    const bool is_complete =
        dbd_list_add(session, &reached, dbd, err) && add_relatives(session, &reached, false, err);
    for (size_t i = 0; i < reached.count; i++)
        if (!dbd_list_add(session, &session->updated, reached.list[i], err))
            return false;
    return is_complete;
}

bool session_open(struct change_session *session, struct dbd_list *names, struct error *err)
{
    return add_relatives(session, names, true, err) && open_databases(session, names, err);
}

bool session_relieve(struct change_session *session, struct error *err)
{
    return transaction_relieve(update_transaction(session->update), err);
}

static bool tell_ended(const struct change_session *session, bool is_committed)
{
    for (const struct change_observer *observer = session->observers; observer != NULL;
         observer = observer->next)
        if (observer->ended != NULL)
            observer->ended(observer->context, is_committed);
    return true;
}

bool session_commit(struct change_session *session, enum commit_kind kind,
                    const uint8_t *checkpoint, struct error *err)
{
    assert(!session->is_half_done);
    return update_commit(session->update, kind, checkpoint, 0, err) && tell_ended(session, true);
}

bool session_finish(struct change_session *session, struct publication *publication,
                    recon_change *change, void *context, struct error *err)
{
    assert(!session->is_half_done);
    return update_commit_with(session->update, publication, change, context, err) &&
           tell_ended(session, true) && update_finish(session->update, err);
}

bool session_roll_back(struct change_session *session, struct error *err)
{
    return transaction_roll_back(update_transaction(session->update), err) &&
           tell_ended(session, false);
}

void session_end(struct change_session *session)
{
    update_close(session->update);
    for (struct open_database *each = session->databases; each != NULL; each = each->next)
        database_close(each->database);
    file_pool_close(session->pool);
}
