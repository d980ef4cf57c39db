/*
 * PHDAM and PHIDAM. A partition is stored as an HDAM or HIDAM database is, with an ILK in each
 * prefix and an ILDS beside it: see store/hd/indirect.h.
 */
#include "database/check/passes.h"
#include "database/haldb/operations.h"
#include "database/hd/operations.h"

static bool open_walk(struct walk *walk, struct error *err)
{
    return HD_WALK.open(walk, err);
}

/* No prefix resolution follows a HALDB's load, so a logical parent takes its counters along. */
static bool next_segment(struct walk *walk, struct segment *segment, struct error *err)
{
    if (!HD_WALK.next(walk, segment, err))
        return false;
    if (segment->type == NULL || segment->ilk == 0 || segment->type->lchildren == NULL)
        return true;

    const struct layout *layout = &walk->database->store.layout;
    const bool ok =
        annex_take_counters(&walk->annex, &layout->types[segment->type->code], segment, err);
    segment->annex = walk->annex.bytes;
    segment->annex_size = walk->annex.size;
    return ok;
}

/* For the same reason, the input of a load has to bring the pointers of its relationships. */
static bool check_segment(const struct loader *loader, const struct segment *segment,
                          struct error *err)
{
    const struct dbd_segment *type = segment->type;
    const bool is_first_load = loader->request.source.supplier == SUPPLIER_PROGRAM;
    return (segment_is_logical_child(type)
                ? segment->pointer_set != NULL
                : segment->ilk != 0 || is_first_load || !segment_is_logical_parent(type)) ||
           fail(err, MSG_UNSUPPORTED,
                "this %s is in a logical relationship, but has no indirect pointers" HINT
                "unload its database with MIGRATE=YES",
                type->name);
}

/* Relatives and indexes span partitions, and are left to check_indirect. */
static bool check_part(struct check *check, struct error *err)
{
    return check_blocks_and_pointers(check, err) &&
           check_tree(check, check->database->store.layout.list_set, NULL, err) &&
           check_all_reached(check, err);
}

const struct organization HALDB_ORGANIZATION = {
    .part_noun = "partition",
    .unavailable_status = "BA",
    .parts = &HALDB_PARTS,
    .plan = &HALDB_PLAN,
    .walk = &(const struct walk_operations){open_walk, next_segment},
    .load = &(const struct load_operations)HALDB_LOAD_OPERATIONS(check_segment),
    .check = &(const struct check_operations){.check_part = check_part,
                                              .check_block = check_mapped_block},
};
