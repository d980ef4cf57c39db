#include "schema/view.h"

#include "base/bytes.h"
#include "base/capacities.h"
#include "base/text.h"
#include "schema/related.h"

#include <inttypes.h>

#define misfit(err, place, ...) fail_at(err, place, MSG_PSB_ERROR, __VA_ARGS__)

struct builder {
    struct view *view;
    struct library *library;
    struct arena *arena;
};

const struct view_segment *view_find(const struct view *view, const char *name)
{
    for (size_t i = 0; i < view->count; i++)
        if (text_equal(view->segments[i].sensitivity->name, name))
            return &view->segments[i];
    return NULL;
}

static const struct dbd_segment *find_source(const struct builder *builder,
                                             const struct segment_reference *source,
                                             const struct dbd **dbd, struct error *err)
{
    *dbd = library_require_dbd(builder->library, source->database, err);
    return *dbd != NULL && relations_add(&builder->view->relations, builder->library, *dbd,
                                         builder->arena, err)
               ? related_segment(source, *dbd, err)
               : NULL;
}

/* The list of relationships moves as it grows, so the view keeps a copy. */
static bool find_relationship(const struct builder *builder, struct view_segment *segment,
                              struct error *err)
{
    const struct relationship *found =
        relations_add(&builder->view->relations, builder->library, segment->dbd, builder->arena,
                      err)
            ? relations_find(&builder->view->relations, segment->stored)
            : NULL;
    struct relationship *copy =
        found != NULL ? arena_allocate(builder->arena, sizeof *copy, err) : NULL;
    if (found == NULL && !segment_is_logical_child(segment->stored))
        return misfit(err, segment->sensitivity->place,
                      "%s stands for %s, which is not a logical child", segment->sensitivity->name,
                      segment->stored->name);
    if (copy != NULL)
        *copy = *found;
    segment->relationship = copy;
    return copy != NULL;
}

static bool resolve_segment(const struct builder *builder, struct view_segment *segment,
                            const struct dbd_segment *named, struct error *err)
{
    bool is_logical = builder->view->dbd->access == ACCESS_LOGICAL;
    segment->dbd = builder->view->dbd;
    segment->stored = segment->shown =
        is_logical ? find_source(builder, &named->sources[0], &segment->dbd, err) : named;
    segment->shows_data = !is_logical || !named->source_is_key_only[0];
    if (segment->shown != NULL && segment->shown->code == 0)
        segment->stored = find_source(builder, &segment->shown->sources[0], &segment->dbd, err);
    if (segment->stored == NULL)
        return false;

    bool is_virtual = segment->shown != segment->stored;
    bool is_concatenated = is_logical && named->sources[1].segment[0] != '\0';
    if ((is_virtual || is_concatenated) && !find_relationship(builder, segment, err))
        return false;
    if (!is_concatenated)
        return true;
    segment->destination = find_source(builder, &named->sources[1], &segment->destination_dbd, err);
    segment->shows_destination = !named->source_is_key_only[1];
    if (segment->destination != NULL &&
        segment->destination !=
            (is_virtual ? segment->stored->parent : segment->relationship->parent))
        return fail_at(err, named->place, MSG_DBD_ERROR, "%s is not the parent that %s leads to",
                       segment->destination->name, segment->shown->name);
    return segment->destination != NULL;
}

static bool find_edge(const struct view *view, struct view_segment *segment, struct error *err)
{
    const struct view_segment *parent = segment->parent;
    const struct psb_segment *coded = segment->sensitivity;
    if (parent == NULL) {
        segment->edge = view->sequence != NULL               ? EDGE_INDEX
                        : access_is_index(view->dbd->access) ? EDGE_ENTRY
                                                             : EDGE_ROOT;
        if (view->sequence != NULL ? view->sequence->target == segment->shown
                                   : segment->shown->parent == NULL)
            return true;
        return misfit(err, coded->place, "the first SENSEG must be %s, which %s is not",
                      view->sequence != NULL ? "the target of the PROCSEQ index" : "the root",
                      coded->name);
    }
    const struct dbd_segment *starts[] = {parent->stored, parent->destination};
    for (size_t part = 0; part < COUNT_OF(starts) && starts[part] != NULL; part++) {
        segment->starts_at_destination = part == 1;
        segment->edge = segment->shown->parent != starts[part] ? EDGE_PARENT
                        : segment->shown == segment->stored    ? EDGE_CHILD
                                                               : EDGE_LOGICAL_CHILD;
        /* The hierarchy is inverted above a destination parent, and above an index's target. */
        bool may_go_up = part == 1 || parent->edge == EDGE_INDEX || parent->edge == EDGE_PARENT;
        if (segment->edge != EDGE_PARENT || (may_go_up && starts[part]->parent == segment->shown))
            return true;
    }
    return misfit(err, coded->place, "%s is not a dependent of %s in DBD %s", coded->name,
                  coded->parent, view->dbd->name);
}

static bool find_fields(const struct builder *builder, struct view_segment *segment,
                        struct error *err)
{
    for (const struct psb_field *coded = segment->sensitivity->fields; coded != NULL;
         coded = coded->next) {
        const struct dbd_field *field = segment_find_field(segment->shown, coded->name);
        if (field == NULL || field->role != FIELD_DATA)
            return misfit(err, coded->place, "%s has no field %s", segment->shown->name,
                          coded->name);
        if (segment->destination != NULL)
            return misfit(err, coded->place,
                          "SENFLD cannot be used on the concatenated segment %s" HINT
                          "remove the SENFLD statements",
                          segment->sensitivity->name);
        segment->fields = arena_extend(builder->arena, segment->fields, segment->field_count,
                                       sizeof *segment->fields, err);
        if (segment->fields == NULL)
            return false;
        segment->fields[segment->field_count++] = (struct view_field){field, coded};
    }
    return true;
}

static void place_segment(struct view *view, struct view_segment *segment)
{
    const struct view_segment *parent = segment->parent;
    segment->level = parent != NULL ? parent->level + 1 : 1;
    segment->key_offset = parent != NULL ? parent->key_offset + parent->key_length : 0;
    segment->key_length = segment->edge == EDGE_INDEX ? view->sequence->lchild->xdfld->search.length
                          : segment->edge == EDGE_LOGICAL_CHILD
                              ? segment->relationship->twin_key_length
                              : segment_key_length(segment->shown);
    view->longest_key =
        (uint32_t)larger(view->longest_key, segment->key_offset + segment->key_length);
    /* Link the segment to its previous sibling, or to its parent if it is the first child. */
    for (struct view_segment *other = segment; other-- > view->segments;) {
        if (other == parent)
            other->first_child = segment;
        else if (other->parent == parent)
            other->next_sibling = segment;
        else
            continue;
        break;
    }
}

static bool add_segment(const struct builder *builder, const struct psb_segment *coded,
                        struct error *err)
{
    struct view *view = builder->view;
    const struct dbd_segment *named = dbd_find_segment(view->dbd, coded->name);
    if (named == NULL)
        return misfit(err, coded->place, "DBD %s has no segment %s", view->dbd->name, coded->name);
    struct view_segment *segment = &view->segments[view->count];
    *segment =
        (struct view_segment){.sensitivity = coded, .parent = view_find(view, coded->parent)};
    if ((segment->parent == NULL) != (view->count == 0) ||
        (segment->parent != NULL && segment->parent->level == MAX_LEVELS))
        return misfit(err, coded->place, "%s has no place in the hierarchy of this PCB",
                      coded->name);
    if (!resolve_segment(builder, segment, named, err) || !find_edge(view, segment, err) ||
        !find_fields(builder, segment, err))
        return false;
    place_segment(view, segment);
    view->count++;
    return view->longest_key <= MAX_CONCATENATED_KEY_LENGTH ||
           misfit(err, coded->place, "the concatenated key of %s is longer than %d bytes",
                  coded->name, MAX_CONCATENATED_KEY_LENGTH);
}

static bool find_sequence(const struct builder *builder, struct error *err)
{
    struct view *view = builder->view;
    const struct dbd *dbd = view->dbd;
    if (dbd->access == ACCESS_LOGICAL
            ? find_source(builder, &dbd->segments[0]->sources[0], &dbd, err) == NULL
            : !relations_add(&view->relations, builder->library, dbd, builder->arena, err))
        return false;
    for (const struct secondary_index *index = view->relations.indexes;
         index < view->relations.indexes + view->relations.index_count; index++) {
        if (!text_equal(index->name, view->pcb->sequence))
            continue;
        struct secondary_index *copy = arena_allocate(builder->arena, sizeof *copy, err);
        if (copy != NULL)
            *copy = *index;
        view->sequence = copy;
        return copy != NULL;
    }
    return misfit(err, view->pcb->place, "PROCSEQ=%s is not a secondary index of %s",
                  view->pcb->sequence, dbd->name);
}

bool view_build(struct view *view, struct library *library, const struct psb_pcb *pcb,
                struct arena *arena, struct error *err)
{
    const struct builder builder = {view, library, arena};
    *view = (struct view){.pcb = pcb, .dbd = library_require_dbd(library, pcb->database, err)};
    if (view->dbd == NULL)
        return false;
    if (view->dbd->access == ACCESS_GSAM)
        return misfit(err, pcb->place, "%s has ACCESS=GSAM, so its PCB needs TYPE=GSAM",
                      pcb->database);
    if (pcb->segments == NULL)
        return misfit(err, pcb->place, "the PCB has no SENSEG");
    view->segments = arena_allocate(arena, pcb->segment_count * sizeof *view->segments, err);
    if (view->segments == NULL || (pcb->sequence[0] != '\0' && !find_sequence(&builder, err)))
        return false;
    for (const struct psb_segment *coded = pcb->segments; coded != NULL; coded = coded->next)
        if (!add_segment(&builder, coded, err))
            return false;
    if ((pcb->options & PROCESS_LOAD) != 0 &&
        (view->dbd->access == ACCESS_LOGICAL || view->sequence != NULL ||
         access_is_index(view->dbd->access)))
        return misfit(err, pcb->place, "PROCOPT=L is for a physical database, in its own sequence");
    return pcb->key_length >= view->longest_key ||
           misfit(err, pcb->place,
                  "KEYLEN=%" PRIu32 " is less than the longest concatenated key, of %" PRIu32
                  " bytes",
                  pcb->key_length, view->longest_key);
}

uint32_t view_longest_area(const struct view_segment *segment)
{
    uint32_t length = 0;
    for (size_t i = 0; i < segment->field_count; i++)
        length = (uint32_t)larger(length, segment->fields[i].sensitivity->offset +
                                              segment->fields[i].field->length);
    if (segment->field_count > 0)
        return length;
    if (segment->shows_data)
        length = segment->stored->max_length;
    if (segment->shows_data && segment->shown != segment->stored)
        length += segment_concatenated_key_length(segment->stored->parent) -
                  segment->relationship->key_length;
    return length + (segment->shows_destination ? segment->destination->max_length : 0);
}
