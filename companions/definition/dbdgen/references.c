#include "references.h"

#include "base/bytes.h"
#include "base/text.h"
#include "schema/related.h"
#include "schema/relations.h"
#include "step/output/listing.h"
#include "step/program.h"
#include "step/step.h"

#include <inttypes.h>

struct reference_check {
    struct step *step;
    struct library *library;
    const struct dbd *dbd;
    char missing[1024]; /* blank-separated names that have had their note */
    struct error fault;
    bool has_fault;
};

/*
 * A contradiction within one DBD is an error. Between two it is a warning, since either may be
 * wrong.
 */
static void report_fault(struct reference_check *check, const struct dbd *other)
{
    if (other != check->dbd)
        check->fault.id = MSG_DBD_WARNING;
    check->has_fault = true;
    step_report(check->step, &check->fault);
    step_raise(check->step, other == check->dbd ? RC_ERROR : RC_WARNING);
}

static const struct dbd *find_other(struct reference_check *check,
                                    const struct segment_reference *reference)
{
    const struct dbd *other = check->dbd;
    if (reference->segment[0] == '\0' || text_find_word(check->missing, reference->database) >= 0)
        return NULL;
    if (dbd_has_name(other, reference->database))
        return other;
    bool is_sound = library_find_dbd(check->library, reference->database, &other, &check->fault);
    if (other != NULL)
        return other;

    text_append(check->missing, sizeof check->missing, "%s ", reference->database);
    if (is_sound)
        step_say(check->step, MSG_DBD_NOT_AT_HAND,
                 "%s refers to DBD %s, which is not at hand, so that tie is unchecked" HINT
                 "name its file too, or a directory that holds it as IMS=",
                 check->dbd->name, reference->database);
    else
        report_fault(check, NULL);
    return NULL;
}

static bool target_agrees(struct reference_check *check, const struct dbd_segment *entry,
                          const struct dbd *indexed)
{
    const struct dbd_lchild *own = entry->lchildren;
    const struct dbd_lchild *lchild =
        related_index_target(check->dbd, entry, indexed, &check->fault);
    if (lchild == NULL)
        return false;
    /* A Fast Path index may have several XDFLDs, and a primary index has none. */
    if (lchild->xdfld == NULL || indexed->access == ACCESS_DEDB ||
        text_equal(lchild->xdfld->name, own->indexed_field))
        return true;
    return fail_at(&check->fault, own->child.place, MSG_DBD_ERROR,
                   "INDEX=%s, but the XDFLD for this index in %s is named %s", own->indexed_field,
                   indexed->name, lchild->xdfld->name);
}

static bool has_key_field(const struct field_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        if (list->fields[i]->role == FIELD_CONCATENATED_KEY)
            return true;
    return false;
}

static bool index_agrees(struct reference_check *check, const struct dbd_segment *target,
                         const struct dbd_lchild *lchild, const struct dbd *index)
{
    const struct dbd_xdfld *xdfld = lchild->xdfld;
    const struct dbd_segment *entry =
        related_index_segment(check->dbd, target, lchild, index, &check->fault);
    if (entry == NULL)
        return false;
    /* /CK fields may stand in for the symbolic pointer. */
    if (xdfld == NULL || lchild->pointer != LCHILD_SYMBOLIC || has_key_field(&xdfld->subsequence) ||
        has_key_field(&xdfld->duplicate_data))
        return true;
    uint32_t least = xdfld->constant.is_given + xdfld->search.length + xdfld->subsequence.length +
                     xdfld->duplicate_data.length + segment_concatenated_key_length(target);
    return entry->max_length >= least ||
           fail_at(&check->fault, entry->place, MSG_DBD_ERROR,
                   "%s has no room for its symbolic pointer, the concatenated key of %s" HINT
                   "code BYTES=%" PRIu32,
                   entry->name, target->name, least);
}

static bool lchild_agrees(struct reference_check *check, const struct dbd_segment *segment,
                          const struct dbd_lchild *lchild, const struct dbd *other)
{
    switch (lchild->role) {
    case LCHILD_LOGICAL_CHILD:
        return related_logical_child(check->dbd, segment, lchild, other, &check->fault) != NULL;
    case LCHILD_INDEX_TARGET:
        return target_agrees(check, segment, other);
    default:
        return index_agrees(check, segment, lchild, other);
    }
}

static void check_segment(struct reference_check *check, const struct dbd_segment *segment)
{
    const struct dbd *other = find_other(check, &segment->logical_parent);
    if (other != NULL && related_logical_parent(check->dbd, segment, other, &check->fault) == NULL)
        report_fault(check, other);
    for (size_t i = 0; i < COUNT_OF(segment->sources); i++) {
        other = find_other(check, &segment->sources[i]);
        if (other != NULL && related_segment(&segment->sources[i], other, &check->fault) == NULL)
            report_fault(check, other);
    }
    for (const struct dbd_lchild *lchild = segment->lchildren; lchild != NULL;
         lchild = lchild->next) {
        other = find_other(check, &lchild->child);
        if (other != NULL && !lchild_agrees(check, segment, lchild, other))
            report_fault(check, other);
    }
}

/*
 * Finds what dfsurpr0 would refuse. It is skipped if a related DBD is missing, or if a fault has
 * been reported, which it would only repeat.
 */
static void check_relations(struct reference_check *check)
{
    struct relations relations = {0};
    if (!check->has_fault && check->missing[0] == '\0' &&
        text_find_word("HDAM HIDAM HISAM SHISAM", access_name(check->dbd->access)) >= 0 &&
        !relations_add(&relations, check->library, check->dbd, &check->step->arena, &check->fault))
        report_fault(check, NULL);
}

void check_references(struct step *step, struct library *library, const struct dbd *dbd)
{
    struct reference_check check = {.step = step, .library = library, .dbd = dbd};
    for (size_t i = 0; i < dbd->segment_count; i++)
        check_segment(&check, dbd->segments[i]);
    check_relations(&check);
    listing_print(&step->listing, "\n");
}
