/* Opening the databases that a PCB needs. */
#include "dli/session.h"

#include "base/text.h"
#include "database/haldb/matching.h"
#include "database/relations/pairing.h"
#include "dli/load.h"
#include "dli/parts.h"

/* Some DBDs, without repeats. */
struct names {
    const struct dbd **list;
    size_t count;
};

static bool has_dbd(const struct dbd *const *list, size_t count, const struct dbd *dbd)
{
    for (size_t i = 0; i < count; i++)
        if (list[i] == dbd)
            return true;
    return false;
}

static bool add_dbd(struct dli *dli, struct names *names, const struct dbd *dbd, struct error *err)
{
    if (dbd == NULL || has_dbd(names->list, names->count, dbd))
        return true;
    names->list =
        arena_extend(dli->env->arena, names->list, names->count, sizeof(const struct dbd *), err);
    if (names->list != NULL)
        names->list[names->count++] = dbd;
    return names->list != NULL;
}

/* An update can reach every index and relative of a database, and theirs in turn. */
static bool add_relatives(struct dli *dli, struct names *names, bool only_of_updated,
                          struct error *err)
{
    for (size_t i = 0; i < names->count; i++) {
        struct relations relations = {0};
        if (only_of_updated && !has_dbd(dli->updated, dli->updated_count, names->list[i]))
            continue;
        bool ok = relations_add(&relations, dli->library, names->list[i], dli->env->arena, err);
        for (size_t j = 0; ok && j < relations.relationship_count; j++)
            ok = add_dbd(dli, names, relations.relationships[j].child_dbd, err) &&
                 add_dbd(dli, names, relations.relationships[j].parent_dbd, err);
        for (size_t j = 0; ok && j < relations.index_count; j++)
            ok = add_dbd(dli, names, relations.indexes[j].index_dbd, err);
        if (!ok)
            return false;
    }
    return true;
}

static bool may_update(const struct psb_pcb *pcb)
{
    bool updates = false;
    for (const struct psb_segment *segment = pcb->segments; segment != NULL;
         segment = segment->next)
        updates =
            updates || (segment->options & PROCESS_UPDATE) != 0 || segment->subset_updates != 0;
    return updates && (pcb->options & PROCESS_LOAD) == 0;
}

/* A PCB whose DBDs are faulty has its own failure when it is used. */
static bool find_updated(struct dli *dli, struct error *err)
{
    struct names names = {0};
    for (const struct psb_pcb *pcb = dli->psb->pcbs; pcb < dli->psb->pcbs + dli->psb->pcb_count;
         pcb++) {
        const struct dbd *dbd = NULL;
        struct names own = {0};
        if (!may_update(pcb))
            continue;
        if (!(library_find_dbd(dli->library, pcb->database, &dbd, err) &&
              add_dbd(dli, &own, dbd, err) && add_relatives(dli, &own, false, err)) &&
            err->id == MSG_NO_MEMORY)
            return false;
        for (size_t i = 0; i < own.count && dbd != NULL && dbd->access != ACCESS_LOGICAL &&
                           !access_is_index(dbd->access);
             i++)
            if (!add_dbd(dli, &names, own.list[i], err))
                return false;
    }
    dli->updated = names.list;
    dli->updated_count = names.count;
    return true;
}

struct member *session_member(const struct dli *dli, const struct dbd *dbd)
{
    struct member *member = dli->members;
    while (member != NULL && (member->database->dbd != dbd || member->is_part))
        member = member->next;
    return member;
}

static bool list_needs(struct pcb *pcb, struct names *names, struct error *err)
{
    struct dli *dli = pcb->dli;
    const struct view *view = &pcb->view;
    bool ok = view->sequence == NULL || add_dbd(dli, names, view->sequence->index_dbd, err);
    for (const struct view_segment *segment = view->segments;
         ok && segment < view->segments + view->count; segment++) {
        ok =
            add_dbd(dli, names, segment->dbd, err) &&
            add_dbd(dli, names, segment->destination_dbd, err) &&
            (segment->sensitivity->indices[0] == '\0' ||
             relations_add(&pcb->view.relations, dli->library, segment->dbd, dli->env->arena, err));
        for (size_t i = 0; ok && i < view->relations.index_count; i++)
            ok = text_find_word(segment->sensitivity->indices, view->relations.indexes[i].name) <
                     0 ||
                 add_dbd(dli, names, view->relations.indexes[i].index_dbd, err);
    }
    return ok && add_relatives(dli, names, true, err);
}

bool session_check_restart(const struct dli *dli, struct error *err)
{
    for (const struct member *member = dli->members; member != NULL; member = member->next)
        for (size_t at = 0; at < dli->later_stamps.length; at += 8)
            if (get64((const uint8_t *)dli->later_stamps.bytes + at) ==
                store_header(member->store)->update_stamp)
                return fail(
                    err, MSG_RESTART_REFUSED,
                    "%s has updates from after the checkpoint, which a restart would make "
                    "again" HINT
                    "back them out with dfsbbo00 and CHKPT, or restart from the last checkpoint",
                    member->database->dbd->name);
    return true;
}

bool session_enrol(struct dli *dli, struct database *database, struct error *err)
{
    struct member *member = arena_allocate(dli->env->arena, sizeof *member, err);
    if (member == NULL) {
        database_close(database);
        return false;
    }
    *member =
        (struct member){.next = dli->members, .database = database, .store = &database->store};
    dli->members = member;
    return true;
}

static bool check_related(const struct dli *dli, const struct member *child,
                          const struct member *parent, struct error *err)
{
    return child->slots != NULL ? matching_require(dli->env, dli->library, child->database->dbd,
                                                   parent->database->dbd, err)
                                : pairing_check_related(child->database, parent->database, err);
}

static bool check_index(const struct dli *dli, const struct member *target,
                        const struct member *entries, const char *name, struct error *err)
{
    return target->slots != NULL
               ? matching_require(dli->env, dli->library, target->database->dbd,
                                  entries->database->dbd, err)
               : pairing_check_index(target->database, entries->database, name, err);
}

static bool check_ties(const struct dli *dli, const struct relations *relations, struct error *err)
{
    for (const struct relationship *relationship = relations->relationships;
         relationship < relations->relationships + relations->relationship_count; relationship++) {
        const struct member *child = session_member(dli, relationship->child_dbd);
        const struct member *parent = session_member(dli, relationship->parent_dbd);
        if (child != NULL && parent != NULL && !check_related(dli, child, parent, err))
            return false;
    }
    for (const struct secondary_index *index = relations->indexes;
         index < relations->indexes + relations->index_count; index++) {
        const struct member *target = session_member(dli, index->dbd);
        const struct member *entries = session_member(dli, index->index_dbd);
        if (target != NULL && entries != NULL &&
            !check_index(dli, target, entries, index->name, err))
            return false;
    }
    return true;
}

/* An index that the DBD no longer has will miss these updates, so it must never be trusted again.
 */
static void cut_stale_ties(struct environment *env, struct member *member)
{
    const struct relations *relations = &member->relations;
    struct ties *ties = &store_data_set(member->store, 0)->ties;
    for (struct tie *tie = ties->list;
         tie < ties->list + ties->count && !member->store->layout.is_secondary_index; tie++) {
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
                      member->database->dbd->name, tie->name);
            sink_alert(env->sink, &warning);
        }
    }
}

static bool prepare_updating(struct dli *dli, struct member *member, struct error *err)
{
    struct arena *arena = dli->env->arena;
    struct relations *relations = &member->relations;
    if (!relations_add(relations, dli->library, member->database->dbd, arena, err) ||
        !check_ties(dli, relations, err))
        return false;
    member->indexes =
        arena_allocate(arena, (relations->index_count + 1) * sizeof *member->indexes, err);
    for (; member->indexes != NULL && member->index_count < relations->index_count;
         member->index_count++) {
        struct open_index *open = &member->indexes[member->index_count];
        open->index = relations->indexes[member->index_count];
        open->dli = dli;
        open->entries = session_member(dli, open->index.index_dbd);
        if (!indexer_open(&open->indexer, dli->env, &open->index, &member->store->codepage, err))
            return false;
    }
    cut_stale_ties(dli->env, member);
    return member->indexes != NULL &&
           (member->slots != NULL || update_add(dli->update, member->database, err));
}

static bool prepare_member(struct dli *dli, struct database *database, struct error *err)
{
    struct member *member = session_member(dli, database->dbd);
    if (!pairing_check_resolved(database, err) || !database_open_randomizer(database, err))
        return false;
    return database->usage != USE_APPLICATION_UPDATE || prepare_updating(dli, member, err);
}

static bool open_databases(struct dli *dli, const struct names *names, struct error *err)
{
    struct database **opened =
        arena_allocate(dli->env->arena, (names->count + 1) * sizeof(struct database *), err);
    size_t count = 0;
    bool ok = opened != NULL;
    for (size_t i = 0; ok && i < names->count; i++) {
        enum usage usage = has_dbd(dli->updated, dli->updated_count, names->list[i])
                               ? USE_APPLICATION_UPDATE
                               : USE_APPLICATION_READ;
        if (session_member(dli, names->list[i]) != NULL)
            continue;
        if (names->list[i]->access == ACCESS_DEDB || dbd_is_master(names->list[i])) {
            ok = session_enrol_PART(dli, names->list[i], usage, err);
            continue;
        }
        opened[count] = database_prepare(dli->env, dli->library, names->list[i]->name, usage, err);
        ok = opened[count] != NULL;
        if (ok)
            opened[count++]->cache =
                dli->env->memory / 2 /
                larger(larger(dli->updated_count, names->count), dli->psb->pcb_count);
    }
    ok = ok && databases_open(opened, count, err);
    for (size_t i = 0; i < count; i++) {
        if (ok)
            ok = session_enrol(dli, opened[i], err);
        else
            database_close(opened[i]);
    }
    for (size_t i = 0; ok && i < count; i++)
        ok = prepare_member(dli, opened[i], err);
    for (struct member *whole = dli->members; ok && whole != NULL; whole = whole->next)
        if (whole->slots != NULL && whole->indexes == NULL &&
            whole->database->usage == USE_APPLICATION_UPDATE)
            ok = prepare_updating(dli, whole, err);
    return ok && session_check_restart(dli, err);
}

static const struct node *node_of(const struct pcb *pcb, const struct view_segment *segment)
{
    return segment != NULL ? &pcb->nodes[segment - pcb->view.segments] : NULL;
}

/* A PSINDEX that is read as a database is as wrong as one that is followed. */
static bool check_own_target(const struct pcb *pcb, struct error *err)
{
    const struct dbd *index = pcb->view.dbd;
    const struct dbd *indexed = NULL;
    return index->access != ACCESS_PSINDEX ||
           (library_find_dbd(pcb->dli->library, index->segments[0]->lchildren->child.database,
                             &indexed, err) &&
            (indexed == NULL ||
             matching_require(pcb->dli->env, pcb->dli->library, indexed, index, err)));
}

static bool bind_nodes(struct pcb *pcb, struct error *err)
{
    struct dli *dli = pcb->dli;
    const struct view *view = &pcb->view;
    for (size_t i = 0; i < view->count; i++) {
        const struct view_segment *segment = &view->segments[i];
        struct site stored = site_of(dli, segment->dbd, segment->stored, 0);
        struct site destination =
            segment->destination != NULL
                ? site_of(dli, segment->destination_dbd, segment->destination, 0)
                : (struct site){0};
        pcb->nodes[i] = (struct node){segment,
                                      node_of(pcb, segment->parent),
                                      node_of(pcb, segment->first_child),
                                      node_of(pcb, segment->next_sibling),
                                      stored.member,
                                      stored.type,
                                      destination.member,
                                      destination.type};
    }
    struct store *store = pcb->nodes[0].member->store;
    pcb->entries = view->sequence != NULL ? session_member(dli, view->sequence->index_dbd)
                                          : pcb->nodes[0].member;
    if (view->sequence != NULL)
        pcb->index = store_index(pcb->entries->store);
    else if (store->layout.is_indexed)
        pcb->index = store_index(store);
    return check_ties(dli, &view->relations, err) && check_own_target(pcb, err) &&
           (view->sequence == NULL ||
            indexer_describe(&pcb->sequence, view->sequence, &store->codepage, err));
}

bool session_describe_pcb(struct pcb *pcb, struct error *err)
{
    struct dli *dli = pcb->dli;
    if (pcb->nodes != NULL)
        return true;
    if (pcb->definition->has_multiple_positions)
        return fail(
            err, MSG_UNSUPPORTED,
            "the PCB for %s in PSB %s has POS=M, but only single positioning is implemented" HINT
            "code POS=S, with a PCB for each position that the program keeps",
            pcb->definition->database, dli->psb->name);
    if (view_build(&pcb->view, dli->library, pcb->definition, dli->env->arena, err))
        pcb->nodes = arena_allocate(dli->env->arena, pcb->view.count * sizeof *pcb->nodes, err);
    return pcb->nodes != NULL;
}

static bool open_pcb(struct pcb *pcb, struct error *err)
{
    struct dli *dli = pcb->dli;
    struct names names = {0};
    if (!session_describe_pcb(pcb, err))
        return false;
    if ((pcb->definition->options & PROCESS_LOAD) != 0)
        return load_open(pcb, err);
    return (dli->updated != NULL || find_updated(dli, err)) && list_needs(pcb, &names, err) &&
           open_databases(dli, &names, err) && bind_nodes(pcb, err);
}

bool session_open_pcb(struct pcb *pcb, struct error *err)
{
    if (pcb->state != PCB_UNOPENED)
        return true;
    pcb->state = open_pcb(pcb, err) ? PCB_OPEN : PCB_UNAVAILABLE;
    if (pcb->state == PCB_OPEN)
        return true;
    if (err->id != MSG_DD_MISSING && err->id != MSG_NOT_LOADED && err->id != MSG_DBD_NOT_FOUND)
        return false;
    error_locate(err, "calls on %s get status AI", pcb->definition->database);
    err->id = MSG_DATABASE_UNAVAILABLE;
    sink_alert(pcb->dli->env->sink, err);
    return true;
}
