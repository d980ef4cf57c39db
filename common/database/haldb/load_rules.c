#include "database/haldb/load_rules.h"

#include "base/text.h"
#include "recon/partitions.h"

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
