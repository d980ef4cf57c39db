/* The second pass: the segments as the pointers lead to them, beside the index or the randomizer.
 */
#include "database/check/passes.h"
#include "sort/sort.h"
#include "store/btree.h"
#include "store/hd/cursor.h"
#include "store/hd/randomizer.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

struct hierarchy_pass {
    struct check *check;
    struct store *store;
    struct cursor *cursor;
    struct sort *addresses;   /* if set, the walk only gathers the addresses that it reaches */
    struct block_scan *scans; /* or NULL */
    bool can_randomize;

    struct btree_cursor index;
    bool has_entry;
    bool index_is_broken;
    uint8_t entry[MAX_KEY_LENGTH + POINTER_SIZE];
};

static bool next_entry(struct hierarchy_pass *pass, struct error *err)
{
    const uint8_t *entry = NULL;
    if (!btree_next(&pass->index, &entry, err)) {
        if (!is_damage(err))
            return false;
        if (err->id != MSG_BLOCK_DAMAGED) /* which the first pass has reported */
            check_report(pass->check, err);
        pass->index_is_broken = true;
        entry = NULL;
    }
    pass->has_entry = entry != NULL;
    if (entry != NULL)
        memcpy(pass->entry, entry, pass->store->layout.tree.entry_length);
    return true;
}

static uint64_t entry_target(const struct hierarchy_pass *pass)
{
    return get48(pass->entry + pass->store->layout.tree.key_length);
}

static void entry_finding(const struct hierarchy_pass *pass, const char *what)
{
    const struct layout *layout = &pass->store->layout;
    check_finding(pass->check, layout->tree_set,
                  pass->index.path[0].block * pass->index.set->header.block_size, MSG_INDEX_ENTRY,
                  "the index entry for %s points to RBA %" PRIu64 ", %s",
                  describe_key(layout->dbd->by_code[1], pass->entry, &pass->store->codepage).text,
                  entry_target(pass), what);
}

/* Roots and entries both ascend, so they are merged. */
static bool match_index(struct hierarchy_pass *pass, uint64_t root, struct error *err)
{
    const uint8_t *key = pass->cursor->trail.keys[1];
    size_t length = pass->store->layout.tree.key_length;
    while (pass->has_entry && memcmp(pass->entry, key, length) < 0) {
        entry_finding(pass, "but the chain of roots has no such key");
        if (!next_entry(pass, err))
            return false;
    }
    if (!pass->has_entry || memcmp(pass->entry, key, length) > 0) {
        if (!pass->index_is_broken)
            check_finding(
                pass->check, 0, root, MSG_INDEX_ENTRY, "%s has no index entry",
                describe_key(pass->cursor->trail.types[1], key, &pass->store->codepage).text);
        return true;
    }
    if (entry_target(pass) != root)
        entry_finding(pass, "but that root is elsewhere");
    return next_entry(pass, err);
}

static void match_anchor(struct hierarchy_pass *pass, const struct segment *root)
{
    const struct data_set *set = store_data_set(pass->store, 0);
    uint64_t actual =
        part_anchor(pass->store->layout.area, (uint32_t)pass->cursor->next_anchor - 1);
    uint64_t proper = 0;
    struct error finding;
    pass->check->roots_at_home +=
        anchor_address(&set->header, &set->geometry, actual) / set->header.block_size ==
        root->addresses.own / set->header.block_size;
    if (!pass->can_randomize)
        return;
    if (!randomizer_place(&pass->store->randomizer, segment_key(root), &pass->store->codepage,
                          &proper, &finding))
        check_finding(pass->check, 0, root->addresses.own, MSG_PLACEMENT, "%s", finding.text);
    else if (anchor_part(proper) != anchor_part(actual))
        check_finding(pass->check, 0, root->addresses.own, MSG_PLACEMENT,
                      "%s is in this area, but the randomizer sends it to %s",
                      describe_key(root->type, segment_key(root), &pass->store->codepage).text,
                      pass->store->layout.dbd->data_sets[anchor_part(proper)].dd);
    else if (proper != actual)
        check_finding(pass->check, 0, root->addresses.own, MSG_PLACEMENT,
                      "%s hangs from anchor point %" PRIu64
                      ", but the randomizer sends it to %" PRIu64,
                      describe_key(root->type, segment_key(root), &pass->store->codepage).text,
                      (uint64_t)anchor_point(actual) + 1, (uint64_t)anchor_point(proper) + 1);
}

/* When the chain of roots ends early, the index says where it should go on. */
static bool resume_from_index(struct hierarchy_pass *pass, bool *has_resumed, struct error *err)
{
    const struct trail *trail = &pass->cursor->trail;
    size_t length = pass->store->layout.tree.key_length;
    for (*has_resumed = false; pass->has_entry;) {
        struct segment root;
        bool is_root =
            store_fetch(pass->store, &pass->store->layout.types[1], entry_target(pass), &root, err);
        if (!is_root && !is_damage(err))
            return false;
        *has_resumed = is_root && memcmp(segment_key(&root), pass->entry, length) == 0 &&
                       (trail->depth == 0 || memcmp(pass->entry, trail->keys[1], length) > 0);
        if (*has_resumed) {
            if (!pass->cursor->levels[1].is_broken)
                entry_finding(pass, "but the chain of roots ends before it");
            cursor_resume(pass->cursor, 1, entry_target(pass));
            return true;
        }
        entry_finding(pass, !is_root && err->id == MSG_BLOCK_DAMAGED
                                ? "in a damaged block"
                                : "where there is no such root");
        if (!next_entry(pass, err))
            return false;
    }
    return true;
}

static bool count_segment(struct hierarchy_pass *pass, const struct segment *segment,
                          struct error *err)
{
    uint8_t set = pass->store->layout.types[segment->type->code].set;
    struct set_census *census = &pass->check->reached[set];
    census->address_sum += mix64(segment->addresses.own);
    pass->check->counts[segment->type->code]++;
    if (++census->segments % PROGRESS_INTERVAL == 0 && set == 0)
        sink_progress(pass->check->database->env->sink, "checking pointers", census->segments,
                      store_header(pass->store)->segment_count);
    if (pass->addresses == NULL)
        return true;
    uint8_t *key = sort_add(pass->addresses, REACHED_KEY_SIZE, 0, err);
    if (key != NULL)
        put64(key, reached_key(set, segment->addresses.own));
    return key != NULL;
}

/* Each scan keeps a little ahead of the walk, for as long as that stays near it. */
static inline bool take_scan_along(struct hierarchy_pass *pass, const struct segment *segment,
                                   struct error *err)
{
    enum { LEAD = 16 };
    struct block_scan *scan = &pass->scans[pass->store->layout.types[segment->type->code].set];
    const uint64_t size = scan->data_set->header.block_size;
    if (segment->addresses.own + size - scan->next * size >= 2 * LEAD * size)
        return true;
    return block_scan_reach(scan, segment->addresses.own / size + LEAD, err);
}

static bool walk_segments(struct hierarchy_pass *pass, struct error *err)
{
    bool is_indexed = pass->store->layout.is_indexed;
    const struct check_operations *operations = check_operations_of(pass->check);
    for (bool goes_on = true; goes_on;) {
        struct segment segment;
        if (!cursor_next(pass->cursor, &segment, err))
            return false;
        if (!(segment.type != NULL ? count_segment(pass, &segment, err)
                                   : resume_from_index(pass, &goes_on, err)))
            return false;
        if (segment.type == NULL)
            continue;
        if (segment.type->parent == NULL && pass->addresses == NULL &&
            !membership_admits(&pass->check->membership, segment_key(&segment)))
            check_finding(
                pass->check, 0, segment.addresses.own, MSG_PLACEMENT,
                "%s is outside the partition's key range" HINT
                "unload the partitions whose ranges have changed, and reload them",
                describe_key(segment.type, segment_key(&segment), &pass->store->codepage).text);
        if (segment.type->parent == NULL && !is_indexed)
            match_anchor(pass, &segment);
        else if (segment.type->parent == NULL && !match_index(pass, segment.addresses.own, err))
            return false;
        if (operations->check_place != NULL &&
            !operations->check_place(pass->check, &segment, (uint32_t)pass->cursor->next_anchor - 1,
                                     err))
            return false;
        if (pass->scans != NULL && !take_scan_along(pass, &segment, err))
            return false;
    }
    return true;
}

static bool prepare_randomizer(struct hierarchy_pass *pass, struct error *err)
{
    struct environment *env = pass->check->database->env;
    const struct dbd *dbd = pass->store->layout.dbd;
    pass->can_randomize = store_open_randomizer(pass->store, env->dds, err);
    if (!pass->can_randomize && !pass->store->randomizer.is_absent)
        return false;
    if (!pass->can_randomize) {
        pass->check->is_incomplete = true;
        sink_say(
            env->sink, MSG_NOT_CHECKED,
            "the roots' anchor points are not checked: %s.so placed them, and STEPLIB lacks it" HINT
            "add STEPLIB=directory",
            dbd->randomizer.name);
    }
    return true;
}

bool check_hierarchy(struct check *check, struct block_scan *scans, struct sort *addresses,
                     struct error *err)
{
    struct store *store = &check->database->store;
    struct hierarchy_pass pass = {.check = check,
                                  .store = store,
                                  .cursor = cursor_open(store, err),
                                  .addresses = addresses,
                                  .scans = scans,
                                  .index.set = store_index(store)};
    if (pass.cursor == NULL)
        return false;
    pass.cursor->handler = check_report;
    pass.cursor->context = check;
    bool ok = (store->layout.is_indexed ? next_entry(&pass, err)
                                        : addresses != NULL || prepare_randomizer(&pass, err)) &&
              walk_segments(&pass, err);
    for (size_t set = 0; ok && scans != NULL && set < store->layout.set_count; set++)
        ok = block_scan_finish(&scans[set], err);
    if (ok && store->layout.is_indexed && !pass.index_is_broken)
        check_tree_totals(check, store->layout.tree_set, &pass.index);
    free(pass.cursor);
    return ok;
}
