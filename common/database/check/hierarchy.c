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

struct tour {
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

static bool next_entry(struct tour *tour, struct error *err)
{
    const uint8_t *entry = NULL;
    if (!btree_next(&tour->index, &entry, err)) {
        if (!is_damage(err))
            return false;
        if (err->id != MSG_BLOCK_DAMAGED) /* which the first pass has reported */
            check_report(tour->check, err);
        tour->index_is_broken = true;
        entry = NULL;
    }
    tour->has_entry = entry != NULL;
    if (entry != NULL)
        memcpy(tour->entry, entry, tour->store->layout.tree.entry_length);
    return true;
}

static uint64_t entry_target(const struct tour *tour)
{
    return get48(tour->entry + tour->store->layout.tree.key_length);
}

static void entry_finding(const struct tour *tour, const char *what)
{
    const struct layout *layout = &tour->store->layout;
    check_finding(tour->check, layout->tree_set,
                  tour->index.path[0].block * tour->index.set->header.block_size, MSG_INDEX_ENTRY,
                  "the index entry for %s points to RBA %" PRIu64 ", %s",
                  describe_key(layout->dbd->by_code[1], tour->entry, &tour->store->codepage).text,
                  entry_target(tour), what);
}

/* Roots and entries both ascend, so they are merged. */
static bool match_index(struct tour *tour, uint64_t root, struct error *err)
{
    const uint8_t *key = tour->cursor->trail.keys[1];
    size_t length = tour->store->layout.tree.key_length;
    while (tour->has_entry && memcmp(tour->entry, key, length) < 0) {
        entry_finding(tour, "but the chain of roots has no such key");
        if (!next_entry(tour, err))
            return false;
    }
    if (!tour->has_entry || memcmp(tour->entry, key, length) > 0) {
        if (!tour->index_is_broken)
            check_finding(
                tour->check, 0, root, MSG_INDEX_ENTRY, "%s has no index entry",
                describe_key(tour->cursor->trail.types[1], key, &tour->store->codepage).text);
        return true;
    }
    if (entry_target(tour) != root)
        entry_finding(tour, "but that root is elsewhere");
    return next_entry(tour, err);
}

static void match_anchor(struct tour *tour, const struct segment *root)
{
    const struct data_set *set = store_data_set(tour->store, 0);
    uint64_t actual =
        part_anchor(tour->store->layout.area, (uint32_t)tour->cursor->next_anchor - 1);
    uint64_t proper = 0;
    struct error finding;
    tour->check->roots_at_home +=
        anchor_address(&set->header, &set->geometry, actual) / set->header.block_size ==
        root->addresses.own / set->header.block_size;
    if (!tour->can_randomize)
        return;
    if (!randomizer_place(&tour->store->randomizer, segment_key(root), &tour->store->codepage,
                          &proper, &finding))
        check_finding(tour->check, 0, root->addresses.own, MSG_PLACEMENT, "%s", finding.text);
    else if (anchor_part(proper) != anchor_part(actual))
        check_finding(tour->check, 0, root->addresses.own, MSG_PLACEMENT,
                      "%s is in this area, but the randomizer sends it to %s",
                      describe_key(root->type, segment_key(root), &tour->store->codepage).text,
                      tour->store->layout.dbd->data_sets[anchor_part(proper)].dd);
    else if (proper != actual)
        check_finding(tour->check, 0, root->addresses.own, MSG_PLACEMENT,
                      "%s hangs from anchor point %" PRIu64
                      ", but the randomizer sends it to %" PRIu64,
                      describe_key(root->type, segment_key(root), &tour->store->codepage).text,
                      (uint64_t)anchor_point(actual) + 1, (uint64_t)anchor_point(proper) + 1);
}

/* When the chain of roots ends early, the index says where it should go on. */
static bool resume_from_index(struct tour *tour, bool *has_resumed, struct error *err)
{
    const struct trail *trail = &tour->cursor->trail;
    size_t length = tour->store->layout.tree.key_length;
    for (*has_resumed = false; tour->has_entry;) {
        struct segment root;
        bool is_root =
            store_fetch(tour->store, &tour->store->layout.types[1], entry_target(tour), &root, err);
        if (!is_root && !is_damage(err))
            return false;
        *has_resumed = is_root && memcmp(segment_key(&root), tour->entry, length) == 0 &&
                       (trail->depth == 0 || memcmp(tour->entry, trail->keys[1], length) > 0);
        if (*has_resumed) {
            if (!tour->cursor->levels[1].is_broken)
                entry_finding(tour, "but the chain of roots ends before it");
            cursor_resume(tour->cursor, 1, entry_target(tour));
            return true;
        }
        entry_finding(tour, !is_root && err->id == MSG_BLOCK_DAMAGED
                                ? "in a damaged block"
                                : "where there is no such root");
        if (!next_entry(tour, err))
            return false;
    }
    return true;
}

static bool count_segment(struct tour *tour, const struct segment *segment, struct error *err)
{
    uint8_t set = tour->store->layout.types[segment->type->code].set;
    struct set_census *census = &tour->check->reached[set];
    census->address_sum += mix64(segment->addresses.own);
    tour->check->counts[segment->type->code]++;
    if (++census->segments % PROGRESS_INTERVAL == 0 && set == 0)
        sink_progress(tour->check->database->env->sink, "checking pointers", census->segments,
                      store_header(tour->store)->segment_count);
    if (tour->addresses == NULL)
        return true;
    uint8_t *key = sort_add(tour->addresses, REACHED_KEY_SIZE, 0, err);
    if (key != NULL)
        put64(key, reached_key(set, segment->addresses.own));
    return key != NULL;
}

/* Each scan keeps a little ahead of the walk, for as long as that stays near it. */
static inline bool take_scan_along(struct tour *tour, const struct segment *segment,
                                   struct error *err)
{
    enum { LEAD = 16 };
    struct block_scan *scan = &tour->scans[tour->store->layout.types[segment->type->code].set];
    const uint64_t size = scan->data_set->header.block_size;
    if (segment->addresses.own + size - scan->next * size >= 2 * LEAD * size)
        return true;
    return block_scan_reach(scan, segment->addresses.own / size + LEAD, err);
}

static bool walk_segments(struct tour *tour, struct error *err)
{
    bool is_indexed = tour->store->layout.is_indexed;
    const struct check_operations *operations = check_operations_of(tour->check);
    for (bool goes_on = true; goes_on;) {
        struct segment segment;
        if (!cursor_next(tour->cursor, &segment, err))
            return false;
        if (!(segment.type != NULL ? count_segment(tour, &segment, err)
                                   : resume_from_index(tour, &goes_on, err)))
            return false;
        if (segment.type == NULL)
            continue;
        if (segment.type->parent == NULL && tour->addresses == NULL &&
            !membership_admits(&tour->check->membership, segment_key(&segment)))
            check_finding(
                tour->check, 0, segment.addresses.own, MSG_PLACEMENT,
                "%s is outside the partition's key range" HINT
                "unload the partitions whose ranges have changed, and reload them",
                describe_key(segment.type, segment_key(&segment), &tour->store->codepage).text);
        if (segment.type->parent == NULL && !is_indexed)
            match_anchor(tour, &segment);
        else if (segment.type->parent == NULL && !match_index(tour, segment.addresses.own, err))
            return false;
        if (operations->check_place != NULL &&
            !operations->check_place(tour->check, &segment, (uint32_t)tour->cursor->next_anchor - 1,
                                     err))
            return false;
        if (tour->scans != NULL && !take_scan_along(tour, &segment, err))
            return false;
    }
    return true;
}

static bool prepare_randomizer(struct tour *tour, struct error *err)
{
    struct environment *env = tour->check->database->env;
    const struct dbd *dbd = tour->store->layout.dbd;
    tour->can_randomize = store_open_randomizer(tour->store, env->dds, err);
    if (!tour->can_randomize && !tour->store->randomizer.is_absent)
        return false;
    if (!tour->can_randomize) {
        tour->check->is_incomplete = true;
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
    struct tour tour = {.check = check,
                        .store = store,
                        .cursor = cursor_open(store, err),
                        .addresses = addresses,
                        .scans = scans,
                        .index.set = store_index(store)};
    if (tour.cursor == NULL)
        return false;
    tour.cursor->handler = check_report;
    tour.cursor->context = check;
    bool ok = (store->layout.is_indexed ? next_entry(&tour, err)
                                        : addresses != NULL || prepare_randomizer(&tour, err)) &&
              walk_segments(&tour, err);
    for (size_t set = 0; ok && scans != NULL && set < store->layout.set_count; set++)
        ok = block_scan_finish(&scans[set], err);
    if (ok && store->layout.is_indexed && !tour.index_is_broken)
        check_tree_totals(check, store->layout.tree_set, &tour.index);
    free(tour.cursor);
    return ok;
}
