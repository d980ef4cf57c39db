#include "dli/pcb.h"

#include "base/text.h"
#include "change/session.h"
#include "database/haldb/matching.h"
#include "dli/load.h"

static bool may_update(const struct psb_pcb *pcb)
{
    bool updates = false;
    for (const struct psb_segment *segment = pcb->segments; segment != NULL;
         segment = segment->next)
        updates =
            updates || (segment->options & PROCESS_UPDATE) != 0 || segment->subset_updates != 0;
    return updates && (pcb->options & PROCESS_LOAD) == 0;
}

/*
 * Declares the databases that any PCB of the PSB may change. That must precede the first open,
 * because PCBs share open databases and a lock is never upgraded. A fault in a DBD is passed over
 * here, and is reported when its own PCB is used.
 */
static bool declare_updates(struct dli *dli, struct error *err)
{
    for (const struct psb_pcb *pcb = dli->psb->pcbs; pcb < dli->psb->pcbs + dli->psb->pcb_count;
         pcb++) {
        const struct dbd *dbd = NULL;
        const bool ok =
            !may_update(pcb) ||
            (library_find_dbd(dli->library, pcb->database, &dbd, err) &&
             (dbd == NULL || dbd->access == ACCESS_LOGICAL || access_is_index(dbd->access) ||
              session_declare_update(&dli->session, dbd, err)));
        if (!ok && error_is_fatal(err))
            return false;
    }
    return true;
}

/* Lists the databases of the view's segments, and the indexes named by PROCSEQ and INDICES. */
static bool list_databases(struct pcb *pcb, struct dbd_list *names, struct error *err)
{
    struct dli *dli = pcb->dli;
    const struct view *view = &pcb->view;
    bool ok = view->sequence == NULL ||
              dbd_list_add(&dli->session, names, view->sequence->index_dbd, err);
    for (const struct view_segment *segment = view->segments;
         ok && segment < view->segments + view->count; segment++) {
        ok =
            dbd_list_add(&dli->session, names, segment->dbd, err) &&
            dbd_list_add(&dli->session, names, segment->destination_dbd, err) &&
            (segment->sensitivity->indices[0] == '\0' ||
             relations_add(&pcb->view.relations, dli->library, segment->dbd, dli->env->arena, err));
        for (size_t i = 0; ok && i < view->relations.index_count; i++)
            ok = text_find_word(segment->sensitivity->indices, view->relations.indexes[i].name) <
                     0 ||
                 dbd_list_add(&dli->session, names, view->relations.indexes[i].index_dbd, err);
    }
    return ok;
}

static const struct node *node_of(const struct pcb *pcb, const struct view_segment *segment)
{
    return segment != NULL ? &pcb->nodes[segment - pcb->view.segments] : NULL;
}

/*
 * A PSINDEX that is read as a database must match the HALDB that it indexes, just as it must when
 * its pointers are followed.
 */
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
        struct segment_ref stored = ref_of(&dli->session, segment->dbd, segment->stored, 0);
        struct segment_ref destination =
            segment->destination != NULL
                ? ref_of(&dli->session, segment->destination_dbd, segment->destination, 0)
                : (struct segment_ref){0};
        pcb->nodes[i] = (struct node){segment,
                                      node_of(pcb, segment->parent),
                                      node_of(pcb, segment->first_child),
                                      node_of(pcb, segment->next_sibling),
                                      stored.owner,
                                      stored.type,
                                      destination.owner,
                                      destination.type};
    }
    struct store *store = pcb->nodes[0].owner->store;
    pcb->codepage = &store->codepage;
    pcb->entries = view->sequence != NULL ? session_find(&dli->session, view->sequence->index_dbd)
                                          : pcb->nodes[0].owner;
    if (view->sequence != NULL)
        pcb->index = store_index(pcb->entries->store);
    else if (store->layout.is_indexed)
        pcb->index = store_index(store);
    return session_check_ties(&dli->session, &view->relations, err) && check_own_target(pcb, err) &&
           (view->sequence == NULL ||
            indexer_describe(&pcb->sequence, view->sequence, &store->codepage, err));
}

bool pcb_describe(struct pcb *pcb, struct error *err)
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
    struct dbd_list names = {0};
    if (!pcb_describe(pcb, err))
        return false;
    if ((pcb->definition->options & PROCESS_LOAD) != 0)
        return load_open(pcb, err);
    return (dli->session.updated.count > 0 || declare_updates(dli, err)) &&
           list_databases(pcb, &names, err) && session_open(&dli->session, &names, err) &&
           bind_nodes(pcb, err);
}

bool pcb_open(struct pcb *pcb, struct error *err)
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
