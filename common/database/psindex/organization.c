/*
 * A HALDB's secondary index. It is partitioned as any HALDB is, but a partition is a single B+tree.
 * Its entries (store/index_entry.h) are walked and loaded as if they were root segments.
 */
#include "database/check/passes.h"
#include "database/haldb/operations.h"
#include "database/walk.h"
#include "store/index_entry.h"

#include <inttypes.h>

static bool open_walk(struct walk *walk, struct error *err)
{
    (void)err;
    walk->entries.set = store_index(&walk->database->store);
    return true;
}

static bool next_entry(struct walk *walk, struct segment *segment, struct error *err)
{
    const struct data_set *set = walk->entries.set;
    const uint8_t *entry = NULL;
    if (!btree_next(&walk->entries, &entry, err))
        return false;
    *segment = entry != NULL ? entry_as_segment(walk->database->dbd, entry, walk->entry)
                             : (struct segment){0};
    walk->count += entry != NULL;
    return entry != NULL || walk->count == set->header.tree.entry_count ||
           fail(err, MSG_INDEX_ENTRY, "%s counts %" PRIu64 " entries, but has %" PRIu64,
                set->file.label, set->header.tree.entry_count, walk->count);
}

static bool check_segment(const struct loader *loader, const struct segment *segment,
                          struct error *err)
{
    (void)loader;
    return (segment->pointer_set != NULL &&
            segment->annex_size == segment->type->lchildren->root_key_size) ||
           fail(err, MSG_UNSUPPORTED,
                "this %s has no pointer set with a root key of RKSIZE bytes" HINT
                "load a PSINDEX from its own unload, or from a DFSWRKnn of MIGRATX=YES",
                segment->type->name);
}

static void check_entry(struct check *check, const uint8_t *entry)
{
    const struct store *store = &check->database->store;
    if (!membership_admits(&check->membership, entry))
        check_finding(
            check, 0, 0, MSG_PLACEMENT,
            "the entry %s is outside the partition's key range" HINT
            "unload the index, and reload it",
            codepage_format_key(&store->codepage, entry, store_header(store)->tree.key_length)
                .text);
}

static bool check_part(struct check *check, struct error *err)
{
    if (!check_blocks(check, 0, err))
        return false;
    check_totals(check, 0);
    return check_tree(check, 0, check_entry, err);
}

const struct organization PSINDEX_ORGANIZATION = {
    .part_noun = "partition",
    .unavailable_status = "BA",
    .holds_entries = true,
    .parts = &HALDB_PARTS,
    .plan = &HALDB_PLAN,
    .walk = &(const struct walk_operations){open_walk, next_entry},
    .load = &(const struct load_operations)HALDB_LOAD_OPERATIONS(check_segment),
    .check = &(const struct check_operations){.check_part = check_part,
                                              .check_block = check_mapped_block},
};
