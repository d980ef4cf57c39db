#include "database/partition_rules.h"

#include "recon/partitions.h"
#include "schema/trail.h"

/* The old data set counts too, since a RECON that was made anew has forgotten the earlier loads. */
struct partition_header partition_plan_header(const struct definition *definition)
{
    const struct key_range *range = definition->dbd->range;
    struct header old;
    uint64_t latest = definition->files[0] != NULL && header_peek(definition->files[0]->path, &old)
                          ? old.partition.reorganization
                          : 0;
    return (struct partition_header){range->id,
                                     (uint16_t)(larger(latest, range->reorganization) + 1), 0};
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
            step_say(recon->step, MSG_PARTITION_NOTE,
                     "index %s lacks the new segments of %s, and needs a load: from dfsurgu0 %s "
                     "with MIGRATX=YES",
                     lchild->child.database, dbd->name, dbd->master);
            if (!partitions_mark_stale(recon, lchild->child.database, err))
                return false;
        }
    }
    return partition_mark_loaded(recon, dbd, err);
}
