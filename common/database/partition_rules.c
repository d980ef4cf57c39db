#include "database/partition_rules.h"

#include "base/text.h"
#include "recon/partitions.h"
#include "schema/trail.h"

void partition_find_predecessor(const struct dd_value *file, struct predecessor *old)
{
    old->exists = path_exists(file->path);
    old->is_readable = header_peek(file->path, &old->header);
    if (!old->is_readable)
        old->header = (struct header){0};
}

struct scope partition_scope(const struct dbd *dbd, const struct header *header)
{
    struct scope scope = {.state = header_state(header),
                          .range = *dbd->range,
                          .content = header->content,
                          .segment_count = UNCOUNTED};
    scope.range.reorganization =
        (uint16_t)larger(scope.range.reorganization, header->partition.reorganization);
    text_copy(scope.name, sizeof scope.name, dbd->name);
    text_copy(scope.codepage, sizeof scope.codepage, header->codepage);
    return scope;
}

const char *partition_codepage(const struct coverage *input)
{
    for (size_t i = input->count; i-- > 0;)
        if (input->scopes[i].codepage[0] != '\0')
            return input->scopes[i].codepage;
    return NULL;
}

/* The old data set counts too, since a RECON that was made anew has forgotten the earlier loads. */
uint16_t partition_next_reorganization(const struct dbd *dbd, const struct predecessor *old,
                                       const struct coverage *input)
{
    uint64_t latest = larger(old->header.partition.reorganization, dbd->range->reorganization);
    for (size_t i = 0; i < input->count; i++)
        latest = larger(latest, input->scopes[i].range.reorganization);
    return (uint16_t)(latest + 1);
}

bool partition_check_coverage(const struct dbd *dbd, const struct predecessor *old,
                              const struct coverage *input, struct error *err)
{
    const struct header *header = &old->header;
    const struct scope *own = coverage_find(input, dbd->name);
    if (own != NULL && old->is_readable && identity_equal(&own->state.load, &header->load))
        return true;
    return !input->is_stated || !old->exists || (old->is_readable && header_is_empty(header)) ||
           coverage_spans(input, dbd->name, dbd->range, segment_key_length(dbd->by_code[1])) ||
           fail(err, MSG_PARTITION_UNCOVERED,
                "the input would replace partition %s, which is not empty, but %s", dbd->name,
                own == NULL ? "is not an unload of it" : "was unloaded when that had fewer keys");
}

/* Nothing resolves a HALDB's pointers after its load, so the input has to bring them. */
bool partition_check_segment(const struct dbd *dbd, const struct membership *membership,
                             bool is_reload, const struct codepage *codepage,
                             const struct segment *segment, struct error *err)
{
    const struct dbd_segment *type = segment->type;
    if (dbd->range == NULL)
        return (segment->pointer_set == NULL && !segment_is_logical_parent(type)) ||
               fail(err, MSG_UNSUPPORTED,
                    "this %s has a HALDB's indirect pointers, and %s is none" HINT
                    "unload with FALLBACK=YES, or without MIGRATE",
                    type->name, dbd->name);
    if (type->parent == NULL && !membership_admits(membership, segment_key(segment)))
        return fail(err, MSG_KEY_OUTSIDE,
                    "%s is outside the key range of partition %s" HINT "name the whole HALDB, %s",
                    describe_key(type, segment_key(segment), codepage).text, dbd->name,
                    dbd->master);
    if (dbd->access == ACCESS_PSINDEX)
        return (segment->pointer_set != NULL &&
                segment->annex_size == type->lchildren->root_key_size) ||
               fail(err, MSG_UNSUPPORTED,
                    "this %s has no pointer set with a root key of RKSIZE bytes" HINT
                    "load a PSINDEX from its own unload, or from a DFSWRKnn of MIGRATX=YES",
                    type->name);
    return (segment_is_logical_child(type)
                ? segment->pointer_set != NULL
                : segment->ilk != 0 || !is_reload || !segment_is_logical_parent(type)) ||
           fail(err, MSG_UNSUPPORTED,
                "this %s is in a logical relationship, but has no indirect pointers" HINT
                "unload its database with MIGRATE=YES",
                type->name);
}

/* Segments that have just got their ILKs are in no index, so the indexes must be loaded again. */
bool partition_record_load(struct recon *recon, const struct dbd *dbd, const struct header *first,
                           struct error *err)
{
    for (size_t code = 1; code <= dbd->code_count && first->partition.last_serial > 0; code++) {
        for (const struct dbd_lchild *lchild = dbd->by_code[code]->lchildren; lchild != NULL;
             lchild = lchild->next) {
            if (lchild->role != LCHILD_SECONDARY_INDEX)
                continue;
            sink_say(recon->dbrc->sink, MSG_PARTITION_NOTE,
                     "index %s lacks the new segments of %s, and needs a load: from dfsurgu0 %s "
                     "with MIGRATX=YES",
                     lchild->child.database, dbd->name, dbd->master);
            if (!partitions_mark_stale(recon, lchild->child.database, err))
                return false;
        }
    }
    return (header_is_empty(first) ||
            partitions_check_codepage(recon, dbd->master, first->codepage, err)) &&
           partition_mark_loaded(recon, dbd, first->partition.reorganization, err);
}
