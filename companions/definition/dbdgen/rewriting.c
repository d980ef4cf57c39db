#include "rewriting.h"

#include "base/text.h"
#include "draft.h"
#include "psindex.h"
#include "schema/continuation.h"
#include "step/step.h"

#include <inttypes.h>
#include <string.h>

/*
 * The source is read a second time. Its SEGM, LCHILD and FIELD statements come in the order of the
 * compiled DBD's lists, so `segment`, `lchild` and `field` advance along with them.
 */
struct rewriter {
    struct step *step;
    const struct dbd *dbd;
    const struct relations *relations;
    const struct secondary_index *index; /* NULL unless the DBD is a secondary index */
    struct buffer *source;
    size_t segment_count;
    const struct dbd_segment *segment;
    const struct dbd_lchild *lchild;
    const struct dbd_field *field;
    bool drops_field;
};

enum access partitioned_access(enum access access)
{
    return access == ACCESS_HDAM    ? ACCESS_PHDAM
           : access == ACCESS_INDEX ? ACCESS_PSINDEX
                                    : ACCESS_PHIDAM;
}

static const struct relationship *find_by_pair(const struct relations *relations,
                                               const struct dbd_segment *pair)
{
    for (size_t i = 0; i < relations->relationship_count; i++)
        if (relations->relationships[i].pair == pair)
            return &relations->relationships[i];
    return NULL;
}

static const char *subsequence_name(const struct dbd_segment *source)
{
    for (const struct dbd_field *field = source->fields; field != NULL; field = field->next)
        if (field->role == FIELD_SUBSEQUENCE)
            return field->name;
    return NULL;
}

static void edit_dbd(const struct dbd *dbd, struct draft *draft)
{
    const char *access = access_name(partitioned_access(dbd->access));
    if (access_is_direct(dbd->access) && dbd->access_method != NULL)
        draft_set(draft, "ACCESS", "(%s,%s)", access, dbd->access_method);
    else
        draft_set(draft, "ACCESS", "%s", access);
}

static void set_pointers(struct draft *draft, enum twin_pointers twins, const char *logical)
{
    const char *word = twins == TWINS_NONE                                     ? "NOTWIN"
                       : twins == TWINS_BOTH || twins == TWINS_HIERARCHIC_BOTH ? "TWINBWD"
                                                                               : "TWIN";
    draft_remove(draft, "PTR");
    draft_set(draft, "POINTER", "(%s%s)", word, logical);
}

/*
 * Turns a virtual logical child into a real one. It has the intersection data of its pair, after
 * the concatenated key of its own logical parent, which is the pair's physical parent.
 */
static void make_physical(const struct relationship *relationship, struct draft *draft)
{
    static const char *const positions[] = {
        [INSERT_LAST] = "LAST", [INSERT_FIRST] = "FIRST", [INSERT_HERE] = "HERE"};
    const struct dbd_segment *real = relationship->child;
    uint32_t key_length = segment_concatenated_key_length(real->parent);
    uint32_t least =
        (uint32_t)larger(real->min_length, logical_key_offset(real) + relationship->key_length);
    uint32_t most = real->max_length - relationship->key_length + key_length;
    draft_remove(draft, "SOURCE");
    draft_set(draft, "PARENT", "((%s%s),(%s,PHYSICAL,%s))", relationship->parent->name,
              relationship->lchild->pointer == LCHILD_DOUBLE ? ",DBLE" : "", real->parent->name,
              relationship->child_dbd->name);
    if (real->is_variable)
        draft_set(draft, "BYTES", "(%" PRIu32 ",%" PRIu32 ")", most,
                  least - relationship->key_length + key_length);
    else
        draft_set(draft, "BYTES", "%" PRIu32, most);
    set_pointers(draft, real->logical_twins == LOGICAL_TWINS_BOTH ? TWINS_BOTH : TWINS_FORWARD,
                 ",LPARNT,PAIRED");
    draft_set(draft, "RULES", "(%s,%s)", real->rules, positions[relationship->lchild->position]);
}

static void edit_segment(struct rewriter *rewriter, struct draft *draft)
{
    const struct dbd_segment *segment = rewriter->dbd->segments[rewriter->segment_count++];
    const struct relationship *relationship = relations_find(rewriter->relations, segment);
    rewriter->segment = segment;
    rewriter->lchild = NULL;
    rewriter->field = NULL;
    if (rewriter->index != NULL) {
        draft_set(draft, "BYTES", "%" PRIu32, psindex_segment_length(rewriter->index));
    } else if (segment->code == 0) {
        make_physical(find_by_pair(rewriter->relations, segment), draft);
    } else if (relationship != NULL) {
        draft_set(draft, "PARENT", "((%s%s),(%s,PHYSICAL,%s))", segment->parent->name,
                  segment->parent_points_to_last ? ",DBLE" : "", relationship->parent->name,
                  relationship->parent_dbd->name);
        set_pointers(draft, segment->twins,
                     relationship->pair != NULL ? ",LPARNT,PAIRED" : ",LPARNT");
    } else if (segment->twins >= TWINS_HIERARCHIC || segment->has_counter) {
        set_pointers(draft, segment->twins, "");
    }
    if (segment->group > 0)
        draft_set(draft, "DSGROUP", "%c", 'A' + segment->group);
}

static bool edit_lchild(struct rewriter *rewriter, struct draft *draft)
{
    rewriter->lchild =
        rewriter->lchild == NULL ? rewriter->segment->lchildren : rewriter->lchild->next;
    const struct dbd_lchild *lchild = rewriter->lchild;
    if (lchild->role != LCHILD_SECONDARY_INDEX || lchild->pointer == LCHILD_SYMBOLIC) {
        draft_remove(draft, "PTR");
        draft_remove(draft, "POINTER");
        draft_remove(draft, "RULES");
    }
    if (lchild->role == LCHILD_SECONDARY_INDEX && lchild->pointer == LCHILD_SYMBOLIC)
        draft_set(draft, "POINTER", "INDX");
    if (rewriter->index != NULL)
        draft_set(draft, "RKSIZE", "%" PRIu32,
                  segment_key_length(rewriter->index->dbd->segments[0]));
    return lchild->role != LCHILD_PRIMARY_INDEX;
}

static void edit_xdfld(const struct rewriter *rewriter, struct draft *draft)
{
    for (size_t i = 0; i < rewriter->relations->index_count; i++) {
        const struct secondary_index *index = &rewriter->relations->indexes[i];
        if (index->lchild != rewriter->lchild || !psindex_needs_subsequence(index))
            continue;
        const struct dbd_xdfld *xdfld = index->lchild->xdfld;
        const char *added = subsequence_name(xdfld->source);
        char names[MAX_XDFLD_FIELDS * NAME_SIZE + 1] = "";
        for (size_t k = 0; k < xdfld->subsequence.count; k++)
            text_append(names, sizeof names, "%s,", xdfld->subsequence.names[k]);
        draft_set(draft, "SUBSEQ", "(%s%s)", names, added != NULL ? added : ADDED_SUBSEQUENCE);
    }
}

/* A real segment has one sequence field, where a virtual child may have several. */
static void keep_first_key(const struct rewriter *rewriter, struct draft *draft)
{
    const struct dbd_field *key = rewriter->segment->key;
    if (rewriter->field != key)
        draft_set(draft, "NAME", "%s", rewriter->field->name);
    else if (find_by_pair(rewriter->relations, rewriter->segment)->twin_key_length > key->length)
        draft_set(draft, "NAME", "(%s,SEQ,M)", key->name);
}

static bool edit_field(struct rewriter *rewriter, struct draft *draft)
{
    rewriter->field = rewriter->field == NULL ? rewriter->segment->fields : rewriter->field->next;
    const struct dbd_field *field = rewriter->field;
    if (rewriter->segment->code == 0 && field->sequence != SEQUENCE_NONE)
        keep_first_key(rewriter, draft);
    uint32_t offset = field->offset;
    uint32_t length = field->length;
    rewriter->drops_field =
        rewriter->index != NULL && !psindex_place_field(rewriter->index, field, &offset, &length);
    if (offset != field->offset && field->parent == NULL)
        draft_set(draft, "START", "%" PRIu32, offset + 1);
    if (length != field->length)
        draft_set(draft, "BYTES", "%" PRIu32, length);
    if (rewriter->index != NULL && field->sequence == SEQUENCE_MULTIPLE)
        draft_set(draft, "NAME", "(%s,SEQ,U)", field->name);
    return !rewriter->drops_field;
}

static struct draft new_draft(const struct rewriter *rewriter, const char *operation)
{
    return (struct draft){.arena = &rewriter->step->arena,
                          .source = rewriter->source,
                          .label = "",
                          .operation = operation};
}

/* Adds the statements that a segment gains, after those that it had. */
static void finish_segment(struct rewriter *rewriter)
{
    const struct relations *relations = rewriter->relations;
    for (size_t i = 0; i < relations->index_count; i++) {
        const struct dbd_segment *source = relations->indexes[i].lchild->xdfld->source;
        if (source == rewriter->segment && psindex_needs_subsequence(&relations->indexes[i]) &&
            subsequence_name(source) == NULL) {
            struct draft draft = new_draft(rewriter, "FIELD");
            draft_set(&draft, "NAME", ADDED_SUBSEQUENCE);
            draft_write(&draft);
            break;
        }
    }
    for (size_t i = 0; i < relations->relationship_count; i++) {
        const struct relationship *relationship = &relations->relationships[i];
        if (relationship->child->parent == rewriter->segment && relationship->pair != NULL &&
            relationship->pair->code == 0) {
            struct draft draft = new_draft(rewriter, "LCHILD");
            draft_set(&draft, "NAME", "(%s,%s)", relationship->pair->name,
                      relationship->parent_dbd->name);
            draft_set(&draft, "PAIR", "%s", relationship->child->name);
            draft_write(&draft);
        }
    }
    rewriter->segment = NULL;
}

/* Returns whether the statement stays. */
static bool edit_statement(struct rewriter *rewriter, struct draft *draft)
{
    enum { DBD, DATASET, SEGM, LCHILD, XDFLD, FIELD, DFSMARSH };
    int kind = text_find_word("DBD DATASET SEGM LCHILD XDFLD FIELD DFSMARSH", draft->operation);
    if (kind > SEGM && rewriter->segment == NULL)
        return true;
    switch (kind) {
    case DBD:
        edit_dbd(rewriter->dbd, draft);
        return true;
    case DATASET:
        return false;
    case SEGM:
        edit_segment(rewriter, draft);
        return true;
    case LCHILD:
        return edit_lchild(rewriter, draft);
    case XDFLD:
        edit_xdfld(rewriter, draft);
        return true;
    case FIELD:
        return edit_field(rewriter, draft);
    case DFSMARSH:
        return !rewriter->drops_field;
    default:
        return true;
    }
}

/*
 * `cards` are the cards of the main source that were read since the last statement: any comments,
 * and then the statement itself, unless that comes from a COPY member (`is_copied`).
 */
static void rewrite_statement(struct rewriter *rewriter, const struct statement *statement,
                              const struct card *cards, size_t count, bool is_copied)
{
    if (rewriter->segment != NULL && text_find_word("SEGM DBDGEN", statement->operation) >= 0)
        finish_segment(rewriter);
    size_t first = 0;
    for (; first < count && (is_copied || cards[first].place.line < statement->place.line); first++)
        if (card_is_comment(&cards[first]))
            buffer_print(rewriter->source, "%s\n", cards[first].text);

    struct draft draft = new_draft(rewriter, "");
    draft_read(&draft, statement);
    if (!edit_statement(rewriter, &draft))
        return;
    bool is_as_coded = !draft.is_changed && !is_copied;
    for (size_t i = first; i < count; i++)
        is_as_coded = is_as_coded && !cards[i].had_tabs && strchr(cards[i].text, '&') == NULL;
    for (size_t i = first; is_as_coded && i < count; i++)
        buffer_print(rewriter->source, "%s\n", cards[i].text);
    if (!is_as_coded)
        draft_write(&draft);
}

bool rewrite_source(struct step *step, const struct dd_value *file, const struct dbd *dbd,
                    const struct relations *relations, struct buffer *source, struct error *err)
{
    struct rewriter rewriter = {.step = step, .dbd = dbd, .relations = relations, .source = source};
    for (size_t i = 0; i < relations->index_count; i++)
        if (relations->indexes[i].index_dbd == dbd)
            rewriter.index = &relations->indexes[i];
    struct macro_reader reader = {
        .dds = &step->dds, .sink = &step->sink, .arena = &step->arena, .path = file->path};
    if (!deck_read(&step->dds, &step->sink, file, &step->arena, &reader.sources[0].deck, err))
        return false;
    for (struct statement statement = {0}; !text_equal(statement.operation, "END");) {
        size_t start = reader.sources[0].next;
        enum macro_outcome outcome = macro_next(&reader, &statement, err);
        if (outcome == MACRO_FAULTY)
            return false;
        if (outcome == MACRO_END)
            break;
        rewrite_statement(&rewriter, &statement, reader.sources[0].deck.cards + start,
                          reader.sources[0].next - start, reader.depth > 0);
    }
    return buffer_check(source, err);
}
