#include "schema/caption.h"

#include "base/text.h"

#include <inttypes.h>

static void add_relationship(struct caption *caption, const char *kind,
                             const struct segment_reference *reference)
{
    if (reference->segment[0] != '\0')
        text_append(caption->ties, sizeof caption->ties, "%s%s %s.%s",
                    caption->ties[0] != '\0' ? "; " : "", kind, reference->database,
                    reference->segment);
}

static void name_data_set(struct caption *caption, const struct dbd *dbd,
                          const struct dbd_segment *segment)
{
    if (segment->code == 0 || dbd->access == ACCESS_DEDB)
        return;
    if (access_is_partitioned(dbd->access)) {
        text_append(caption->data_set, sizeof caption->data_set, "group %c", 'A' + segment->group);
    } else if (dbd->data_set_count > 0) {
        const struct dbd_data_set *data_set = &dbd->data_sets[segment->group];
        bool overflows = dbd->access == ACCESS_HISAM && segment->parent != NULL &&
                         data_set->second_dd[0] != '\0';
        text_copy(caption->data_set, sizeof caption->data_set,
                  overflows ? data_set->second_dd : data_set->dd);
    }
}

struct caption caption_segment(const struct dbd *dbd, const struct dbd_segment *segment)
{
    static const char *const roles[] = {[LCHILD_LOGICAL_CHILD] = "logical child",
                                        [LCHILD_PRIMARY_INDEX] = "primary index",
                                        [LCHILD_SECONDARY_INDEX] = "secondary index",
                                        [LCHILD_INDEX_TARGET] = "indexes"};
    struct caption caption = {0};
    if (segment->is_variable)
        text_append(caption.length, sizeof caption.length, "%" PRIu32 "-", segment->min_length);
    if (segment->max_length > 0)
        text_append(caption.length, sizeof caption.length, "%" PRIu32, segment->max_length);

    const struct dbd_field *key = segment->key;
    if (key != NULL)
        text_append(caption.key, sizeof caption.key, "%s %" PRIu32 "-%" PRIu32 " %s", key->name,
                    key->offset + 1, key->offset + key->length,
                    key->sequence == SEQUENCE_UNIQUE ? "unique" : "multiple");
    else if (dbd->access != ACCESS_LOGICAL)
        text_copy(caption.key, sizeof caption.key,
                  segment->is_sequential_dependent ? "none (SDEP)" : "none");

    name_data_set(&caption, dbd, segment);
    add_relationship(&caption, "logical parent", &segment->logical_parent);
    add_relationship(&caption, segment->code == 0 ? "virtual pair of" : "source",
                     &segment->sources[0]);
    add_relationship(&caption, "joined to", &segment->sources[1]);
    for (const struct dbd_lchild *lchild = segment->lchildren; lchild != NULL;
         lchild = lchild->next)
        add_relationship(&caption, roles[lchild->role], &lchild->child);
    return caption;
}
