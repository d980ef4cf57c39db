#include "dli/load.h"

#include "base/text.h"
#include "dataset/unload_reader.h"
#include "dli/area.h"
#include "dli/calls.h"
#include "store/key_set.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

struct load {
    struct loader *loader;
    struct relations relations;
    struct key_set roots; /* the unique keys so far, if randomized roots may come in any order */
    struct trail trail;
    uint64_t count;

    /* The path that was loaded last, which the SSAs of the next ISRT are checked against. */
    const struct view_segment *types[MAX_LEVELS + 1];
    struct segment path[MAX_LEVELS + 1];
    uint8_t bytes[MAX_LEVELS + 1][MAX_SEGMENT_LENGTH];
};

static bool has_loads(const struct dli *dli)
{
    for (size_t i = 0; i < dli->psb->pcb_count; i++)
        if (dli->pcbs[i].load != NULL)
            return true;
    return false;
}

bool load_open(struct pcb *pcb, struct error *err)
{
    struct dli *dli = pcb->dli;
    const struct dbd *dbd = pcb->view.dbd;
    const struct dbd_field *key = dbd->by_code[1]->key;
    struct load *load = allocate(sizeof *load, err);
    if (load == NULL)
        return false;
    load->loader =
        loader_open(dli->env, dli->library,
                    &(struct load_request){.name = dbd->name, .source.supplier = SUPPLIER_PROGRAM},
                    &dli->outputs, err);
    if (load->loader == NULL) {
        free(load);
        return false;
    }
    pcb->load = load;
    pcb->codepage = loader_codepage(load->loader);
    bool ok = relations_add(&load->relations, dli->library, dbd, dli->env->arena, err) &&
              (dbd_is_master(dbd) || load_work_add(&dli->load_work, dli->env, dli->library,
                                                   load->loader, true, &dli->outputs, err)) &&
              (!access_is_hashed(dbd->access) || key == NULL || key->sequence != SEQUENCE_UNIQUE ||
               key_set_open(&load->roots, dli->env->dds, key->length, dli->env->memory / 8, err));
    /*
     * pcb_open would answer these with status AI and let the run go on, to publish an empty load.
     */
    if (!ok && (err->id == MSG_DD_MISSING || err->id == MSG_DBD_NOT_FOUND))
        err->id = MSG_CALL_REFUSED;
    return ok;
}

/* SSAs above the new segments must describe the path loaded last. */
static bool check_parents(struct pcb *pcb, const struct ssa *ssa, size_t first, const char **status,
                          struct error *err)
{
    const struct load *load = pcb->load;
    for (size_t level = 1; level < first && *status == NULL; level++) {
        struct occurrence_bytes bytes;
        bool qualifies =
            load->trail.depth >= level && load->types[level] == ssa->levels[level].type;
        if (qualifies) {
            bytes.stored = bytes.shown = load->path[level];
            bytes.key = segment_key(&bytes.stored);
        }
        if (qualifies && !search_qualifies(pcb, &ssa->levels[level], &bytes, 0, &qualifies, err))
            return false;
        if (!qualifies)
            *status = "LD";
    }
    return true;
}

/* Sets LB for a duplicate, LC for a key out of order, and LE for a type out of order. */
static bool check_sequence(struct load *load, const struct segment *segment, const char **status,
                           struct error *err)
{
    const struct dbd_segment *type = segment->type;
    const struct dbd_segment *before =
        load->trail.depth >= type->level ? load->trail.types[type->level] : NULL;
    bool is_new = true;
    if (type->parent == NULL && access_is_hashed(loader_dbd(load->loader)->access)) {
        if (load->roots.transaction != NULL &&
            !key_set_add(&load->roots, segment_key(segment), &is_new, err))
            return false;
        *status = is_new ? NULL : "LB";
    } else if (before == type) {
        enum twin_order order = type->twins == TWINS_NONE && type->parent != NULL
                                    ? TWIN_REPEATS
                                    : trail_twin_order(&load->trail, segment);
        *status = order == TWIN_IN_ORDER ? NULL : order == TWIN_REPEATS ? "LB" : "LC";
    } else if (before != NULL && before->code > type->code) {
        *status = "LE";
    }
    return true;
}

static void show_loaded(struct pcb *pcb, const struct view_segment *type,
                        const struct segment *segment)
{
    for (const struct view_segment *above = type->parent; above != NULL; above = above->parent)
        memcpy(pcb->feedback.key + above->key_offset, pcb->load->trail.keys[above->level],
               above->key_length);
    memcpy(pcb->feedback.key + type->key_offset, segment_key(segment), type->key_length);
    show_type(pcb, type);
}

static bool load_segment(struct pcb *pcb, const struct view_segment *type,
                         const struct segment *segment, const char **status, struct error *err)
{
    struct load *load = pcb->load;
    assert(segment->type == type->stored);
    if (!check_sequence(load, segment, status, err))
        return false;
    if (*status == NULL || text_equal(*status, "LB"))
        show_loaded(pcb, type, segment);
    if (*status != NULL)
        return true;
    trail_enter(&load->trail, segment);
    load->types[type->level] = type;
    load->path[type->level] = *segment;
    load->path[type->level].data = memcpy(load->bytes[type->level], segment->data, segment->length);
    return loader_add(load->loader, segment, (struct origin){.record = ++load->count}, err);
}

bool load_insert(struct pcb *pcb, const struct ssa *ssa, const struct call *call, struct error *err)
{
    size_t first = insert_first_level(pcb, ssa, PROCESS_LOAD);
    const char *status = NULL;
    if (first == 0)
        return true;
    if (!check_parents(pcb, ssa, first, &status, err))
        return false;

    /* The first pass only reads the area, so that a faulty length loads nothing. */
    for (int pass = 0; pass < 2; pass++) {
        struct area_reader reader = {.area = &call->area, .status = status};
        for (size_t level = first; level <= ssa->depth && reader.status == NULL; level++) {
            const struct view_segment *type = ssa->levels[level].type;
            const struct relationship *relationship =
                relations_find(&pcb->load->relations, type->stored);
            struct segment segment;
            struct error unused;
            area_take(&reader, type, NULL, pcb->codepage, pcb->dli->shown, &segment);
            if (reader.status == NULL && relationship != NULL &&
                !relationship_check_child(relationship, &segment, &unused))
                reader.status = "V1";
            /* A HALDB's logical children cannot be loaded. An update run inserts them. */
            if (reader.status == NULL && relationship != NULL && dbd_is_master(pcb->view.dbd))
                reader.status = "LF";
            if (pass == 1 && !load_segment(pcb, type, &segment, &reader.status, err))
                return false;
        }
        status = reader.status;
    }
    return answer(pcb, status != NULL ? status : "  ");
}

static bool record_loads(struct recon *recon, void *context, struct error *err)
{
    const struct dli *dli = context;
    for (size_t i = 0; i < dli->psb->pcb_count; i++)
        if (dli->pcbs[i].load != NULL && !loader_record(recon, dli->pcbs[i].load->loader, err))
            return false;
    return true;
}

bool loads_finish(struct dli *dli, recon_change **record, struct error *err)
{
    struct recon *recon = NULL;
    if (!has_loads(dli))
        return true;
    for (size_t i = 0; i < dli->psb->pcb_count; i++)
        if (dli->pcbs[i].load != NULL && !loader_finish(dli->pcbs[i].load->loader, err))
            return false;
    if (!load_work_finish(&dli->load_work, err) || !recon_find(dli->env->dbrc, &recon, err))
        return false;
    *record = recon != NULL ? record_loads : NULL;
    return true;
}

void loads_close(struct dli *dli)
{
    for (struct pcb *pcb = dli->pcbs; pcb < dli->pcbs + dli->psb->pcb_count; pcb++) {
        if (pcb->load == NULL)
            continue;
        loader_close(pcb->load->loader);
        key_set_close(&pcb->load->roots);
        free(pcb->load);
    }
    load_work_close(&dli->load_work);
}
