#include "database/load/loader.h"

#include "base/text.h"
#include "database/load/sequence.h"
#include "database/load/state.h"

#include <assert.h>
#include <stdlib.h>

/*
 * IMS_CODEPAGE and ENCODING apply only to new databases, which may surprise whoever has just
 * changed one.
 */
static void note_codepage(struct environment *env, const struct dbd *dbd)
{
    struct codepage otherwise;
    struct error unused;
    char present[CODEPAGE_NAME_SIZE];
    if (env->codepages.forced != NULL || (dbd->encoding == NULL && env->codepages.usual == NULL))
        return;
    parts_find_codepage(env, dbd, present);
    if (present[0] != '\0' &&
        codepage_choose(&env->codepages, NULL, dbd->encoding, &otherwise, &unused) &&
        !text_equal(otherwise.name, present))
        sink_say(
            env->sink, MSG_STORAGE_NOTE,
            "%s keeps its code page %s, where a new database would get %s; --codepage changes it",
            dbd->name, present, otherwise.name);
}

static bool check_target(const struct dbd *dbd, const struct load_target *target, struct error *err)
{
    const struct load_operations *operations = organization_of(dbd)->load;
    if (target->area_size != 0 && !operations->takes_area_size)
        return fail(err, MSG_USAGE, "--size is for the areas of a DEDB, and %s is %s", dbd->name,
                    access_name(dbd->access));
    return target->only_part == NULL || (operations->takes_only_part && dbd_is_divided(dbd)) ||
           fail(err, MSG_UNSUPPORTED,
                "ILDSINGLE is for a HALDB, and %s is not a whole one" HINT "remove the statement",
                dbd->name);
}

static bool start(struct loader *loader, struct library *library, struct error *err)
{
    const struct load_request *request = &loader->request;
    const struct dbd *dbd = definition_require_dbd(loader->env, library, request->name, err);
    if (dbd == NULL || !check_target(dbd, &request->target, err))
        return false;
    if (request->source.supplier == SUPPLIER_UNLOAD && !request->source.is_routed)
        note_codepage(loader->env, dbd);
    if (!parts_of(loader->env, library, dbd, &loader->parts, err))
        return false;

    loader->operations = organization_of(dbd)->load;
    loader->loads = allocate(loader->parts.count * sizeof(struct part_load *), err);
    return loader->loads != NULL && loader->operations->begin(loader, err);
}

struct loader *loader_open(struct environment *env, struct library *library,
                           const struct load_request *request, struct publication *publication,
                           struct error *err)
{
    assert((request->source.original != NULL) == (request->source.supplier == SUPPLIER_DATABASE));
    assert((request->source.coverage != NULL) == (request->source.supplier == SUPPLIER_UNLOAD));
    struct loader *loader = allocate(sizeof *loader, err);
    if (loader == NULL)
        return NULL;
    loader->env = env;
    loader->request = *request;
    loader->request.memory = request->memory != 0 ? request->memory : env->memory;
    loader->publication = publication;
    loader->only = loader->current = SIZE_MAX;
    if (start(loader, library, err))
        return loader;
    loader_close(loader);
    return NULL;
}

const struct dbd *loader_dbd(const struct loader *loader)
{
    return loader->parts.is_divided ? loader->parts.dbd : loader->loads[0]->dbd;
}

const struct codepage *loader_codepage(const struct loader *loader)
{
    return &loader->codepage;
}

const struct part_load *loader_part(const struct loader *loader, size_t part)
{
    assert(part < loader->parts.count);
    return loader->loads[part];
}

void loader_observe(struct loader *loader, load_observer *observer, void *context)
{
    loader->observer = observer;
    loader->observer_context = context;
}

static bool finish_part(struct loader *loader, size_t part, struct error *err)
{
    struct part_load *load = loader->loads[part];
    if (load == NULL || load->is_finished)
        return true;
    assert(load->loader == loader);
    load->is_finished = true;
    return loader->operations->finish(load, err);
}

/* Finishes the current part, and then, in order, any before `end` that is open and got no roots. */
static bool finish_parts(struct loader *loader, size_t end, struct error *err)
{
    if (loader->current != SIZE_MAX && !finish_part(loader, loader->current, err))
        return false;
    for (; loader->first_unfinished < end; loader->first_unfinished++)
        if (!finish_part(loader, loader->first_unfinished, err))
            return false;
    return true;
}

static bool turn_to(struct loader *loader, size_t part, struct origin origin, struct error *err)
{
    if (loader->loads[part] != NULL && loader->loads[part]->is_finished) {
        error_set(err, MSG_PARTITION_REPEATS,
                  "this root is for partition %s, which the input has already left",
                  parts_name(&loader->parts, part));
        return loader_blame(loader, origin);
    }
    if (!finish_parts(loader, part, err))
        return false;
    if (loader->loads[part] == NULL)
        loader->loads[part] = loader->operations->open(loader, part, err);
    loader->current = part;
    return loader->loads[part] != NULL;
}

static inline bool pass_on(struct loader *loader, const struct segment *segment, uint64_t anchor,
                           struct origin origin, struct error *err)
{
    const size_t part = anchor_part(anchor);
    return (part == loader->current || turn_to(loader, part, origin, err)) &&
           loader->operations->add(loader->loads[part], segment, anchor, origin, err);
}

bool loader_add(struct loader *loader, const struct segment *segment, struct origin origin,
                struct error *err)
{
    const struct dbd_segment *type = segment->type;
    struct route *route = &loader->route;
    /* An orphan is an SDEP whose root has been deleted, and so has no place in the hierarchy. */
    if ((!segment_is_orphan(segment) &&
         !sequence_check_hierarchy(&loader->input, segment, &loader->codepage, err)) ||
        (type->parent == NULL &&
         !parts_route(&loader->parts, segment_key(segment), &loader->codepage, route, err)))
        return loader_blame(loader, origin);

    if (loader->only != SIZE_MAX && loader->only != route->part)
        return true;
    if (!loader->operations->check_segment(loader, segment, err))
        return loader_blame(loader, origin);
    if (type->is_sequential_dependent)
        return loader->operations->add_sequential(loader, segment, err);
    if (loader->sort != NULL)
        return root_sort_add(loader->sort,
                             &(struct placed_segment){*segment, route->anchor, origin}, err);
    return pass_on(loader, segment, route->anchor, origin, err);
}

static bool pass_on_sorted(struct loader *loader, struct error *err)
{
    for (struct placed_segment placed = {0}; root_sort_next(loader->sort, &placed, err);) {
        if (placed.segment.type == NULL)
            return true;
        if (!pass_on(loader, &placed.segment, placed.anchor, placed.origin, err))
            break;
    }
    return false;
}

static bool empty_covered_parts(struct loader *loader, struct error *err)
{
    for (size_t part = 0; part < loader->parts.count; part++)
        if (loader->loads[part] == NULL && (loader->only == SIZE_MAX || loader->only == part) &&
            loader->operations->covers(loader, part) &&
            !(turn_to(loader, part, (struct origin){0}, err) && finish_part(loader, part, err)))
            return false;
    return true;
}

bool loader_finish(struct loader *loader, struct error *err)
{
    const struct load_operations *operations = loader->operations;
    return (loader->sort == NULL || pass_on_sorted(loader, err)) &&
           finish_parts(loader, loader->parts.count, err) &&
           (operations->covers == NULL || empty_covered_parts(loader, err)) &&
           (operations->end == NULL || operations->end(loader, err));
}

bool loader_record(struct recon *recon, void *loader, struct error *err)
{
    const struct loader *own = loader;
    return own->operations->record(own, recon, err);
}

static bool is_registered(const struct loader *loader)
{
    for (size_t part = 0; part < loader->parts.count; part++) {
        const struct part_load *load = loader->loads[part];
        for (size_t set = 0; load != NULL && set < load->set_count; set++)
            if (dbrc_registry(loader->env->dbrc, load->headers[set].database,
                              load->headers[set].dd) != NULL)
                return true;
    }
    return false;
}

bool loader_publish(struct loader *loader, struct error *err)
{
    const struct load_operations *operations = loader->operations;
    if (!operations->needs_recon && !is_registered(loader))
        return publication_commit(loader->publication, err);
    if (!recon_update(loader->env->dbrc->recon, loader->publication, loader_record, loader, err))
        return false;
    if (operations->report == NULL || operations->report(loader))
        sink_say(loader->env->sink, MSG_RECON_NOTE,
                 "RECON has recorded the reorganization of %s; take an image copy",
                 loader_dbd(loader)->name);
    return true;
}

bool loader_blames(const struct loader *loader, struct origin *origin)
{
    *origin = loader->culprit;
    return origin->record != 0;
}

void loader_close(struct loader *loader)
{
    if (loader == NULL)
        return;
    if (loader->shared != NULL)
        loader->operations->release(loader);
    for (size_t part = 0; loader->loads != NULL && part < loader->parts.count; part++)
        if (loader->loads[part] != NULL)
            loader->operations->close(loader->loads[part]);
    root_sort_close(loader->sort);
    free(loader->loads);
    free(loader);
}
