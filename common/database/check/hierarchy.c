/* The second pass: the segments as the pointers lead to them, beside the index or the randomizer.
 */
#include <inttypes.h>
#include <stdlib.h>

#include "database/check/passes.h"
#include "store/btree.h"
#include "store/hd/cursor.h"
#include "store/hd/randomizer.h"
#include <string.h>

struct walk {
    struct check *check;
    struct store *store;
    struct cursor *cursor;
    struct sort *addresses; /* if set, the walk only gathers the addresses that it reaches */
    bool can_randomize;

    struct btree_cursor index;
    bool has_entry;
    bool index_is_broken;
    uint8_t entry[MAX_KEY_LENGTH + POINTER_SIZE];
};

static bool next_entry(struct walk *walk, struct error *err)
{
    const uint8_t *entry = NULL;
    if (!btree_next(&walk->index, &entry, err)) {
        if (!is_damage(err))
            return false;
        if (err->id != MSG_BLOCK_DAMAGED) /* which the first pass has reported */
            check_report(walk->check, err);
        walk->index_is_broken = true;
        entry = NULL;
    }
    walk->has_entry = entry != NULL;
    if (entry != NULL)
        memcpy(walk->entry, entry, walk->store->layout.tree.entry_length);
    return true;
}

static uint64_t entry_target(const struct walk *walk)
{
    return get48(walk->entry + walk->store->layout.tree.key_length);
}

static void entry_finding(const struct walk *walk, const char *what)
{
    const struct layout *layout = &walk->store->layout;
    check_finding(walk->check, layout->tree_set,
                  walk->index.path[0].block * walk->index.set->header.block_size, MSG_INDEX_ENTRY,
                  "the index entry for %s points to RBA %" PRIu64 ", %s",
                  describe_key(layout->dbd->by_code[1], walk->entry, &walk->store->codepage).text,
                  entry_target(walk), what);
}

/* Roots and entries both ascend, so they are merged. */
static bool match_index(struct walk *walk, uint64_t root, struct error *err)
{
    const uint8_t *key = walk->cursor->trail.keys[1];
    size_t length = walk->store->layout.tree.key_length;
    while (walk->has_entry && memcmp(walk->entry, key, length) < 0) {
        entry_finding(walk, "but the chain of roots has no such key");
        if (!next_entry(walk, err))
            return false;
    }
    if (!walk->has_entry || memcmp(walk->entry, key, length) > 0) {
        if (!walk->index_is_broken)
            check_finding(
                walk->check, 0, root, MSG_INDEX_ENTRY, "%s has no index entry",
                describe_key(walk->cursor->trail.types[1], key, &walk->store->codepage).text);
        return true;
    }
    if (entry_target(walk) != root)
        entry_finding(walk, "but that root is elsewhere");
    return next_entry(walk, err);
}

static void match_anchor(struct walk *walk, const struct segment *root)
{
    const struct data_set *set = &walk->store->sets[0];
    uint64_t actual =
        area_anchor(walk->store->layout.area, (uint32_t)walk->cursor->next_anchor - 1);
    uint64_t proper = 0;
    struct error finding;
    walk->check->roots_at_home +=
        anchor_address(&set->header, &set->geometry, actual) / set->header.block_size ==
        root->addresses.own / set->header.block_size;
    if (!walk->can_randomize)
        return;
    if (!randomizer_place(&walk->store->randomizer, segment_key(root), &walk->store->codepage,
                          &proper, &finding))
        check_finding(walk->check, 0, root->addresses.own, MSG_PLACEMENT, "%s", finding.text);
    else if (anchor_area(proper) != anchor_area(actual))
        check_finding(walk->check, 0, root->addresses.own, MSG_PLACEMENT,
                      "%s is in this area, but the randomizer sends it to %s",
                      describe_key(root->type, segment_key(root), &walk->store->codepage).text,
                      walk->store->layout.dbd->data_sets[anchor_area(proper)].dd);
    else if (proper != actual)
        check_finding(walk->check, 0, root->addresses.own, MSG_PLACEMENT,
                      "%s hangs from anchor point %" PRIu64
                      ", but the randomizer sends it to %" PRIu64,
                      describe_key(root->type, segment_key(root), &walk->store->codepage).text,
                      (uint64_t)anchor_point(actual) + 1, (uint64_t)anchor_point(proper) + 1);
}

/* When the chain of roots ends early, the index says where it should go on. */
static bool resume_from_index(struct walk *walk, bool *has_resumed, struct error *err)
{
    const struct trail *trail = &walk->cursor->trail;
    size_t length = walk->store->layout.tree.key_length;
    for (*has_resumed = false; walk->has_entry;) {
        struct segment root;
        bool is_root = store_fetch(walk->store, &walk->store->layout.types[1], entry_target(walk),
                                   &root, err) != NULL;
        if (!is_root && !is_damage(err))
            return false;
        *has_resumed = is_root && memcmp(segment_key(&root), walk->entry, length) == 0 &&
                       (trail->depth == 0 || memcmp(walk->entry, trail->keys[1], length) > 0);
        if (*has_resumed) {
            if (!walk->cursor->levels[1].is_broken)
                entry_finding(walk, "but the chain of roots ends before it");
            cursor_resume(walk->cursor, 1, entry_target(walk));
            return true;
        }
        entry_finding(walk, !is_root && err->id == MSG_BLOCK_DAMAGED
                                ? "in a damaged block"
                                : "where there is no such root");
        if (!next_entry(walk, err))
            return false;
    }
    return true;
}

static bool count_segment(struct walk *walk, const struct segment *segment, struct error *err)
{
    uint8_t set = walk->store->layout.types[segment->type->code].set;
    struct set_census *census = &walk->check->reached[set];
    census->address_sum += mix64(segment->addresses.own);
    walk->check->counts[segment->type->code]++;
    if (++census->segments % PROGRESS_INTERVAL == 0 && set == 0)
        listing_progress(&walk->check->database->step->listing, "checking pointers",
                         census->segments, walk->check->stored[0].segments);
    if (walk->addresses == NULL)
        return true;
    uint8_t *key = sort_add(walk->addresses, REACHED_KEY_SIZE, 0, err);
    if (key != NULL)
        put64(key, reached_key(set, segment->addresses.own));
    return key != NULL;
}

static bool walk_segments(struct walk *walk, struct error *err)
{
    bool is_indexed = walk->store->layout.is_indexed;
    bool has_units = is_area(&walk->store->sets[0].header);
    for (bool goes_on = true; goes_on;) {
        struct segment segment;
        if (!cursor_next(walk->cursor, &segment, err))
            return false;
        if (!(segment.type != NULL ? count_segment(walk, &segment, err)
                                   : resume_from_index(walk, &goes_on, err)))
            return false;
        if (segment.type == NULL)
            continue;
        if (segment.type->parent == NULL && walk->addresses == NULL &&
            !membership_admits(&walk->check->membership, segment_key(&segment)))
            check_finding(
                walk->check, 0, segment.addresses.own, MSG_PLACEMENT,
                "%s is outside the partition's key range" HINT
                "unload the partitions whose ranges have changed, and reload them",
                describe_key(segment.type, segment_key(&segment), &walk->store->codepage).text);
        if (segment.type->parent == NULL && !is_indexed)
            match_anchor(walk, &segment);
        else if (segment.type->parent == NULL && !match_index(walk, segment.addresses.own, err))
            return false;
        if (has_units &&
            !check_unit(walk->check, &segment, (uint32_t)walk->cursor->next_anchor - 1, err))
            return false;
    }
    return true;
}

static bool prepare_randomizer(struct walk *walk, struct error *err)
{
    struct step *step = walk->check->database->step;
    const struct dbd *dbd = walk->store->layout.dbd;
    if (!store_open_randomizer(walk->store, step, &walk->can_randomize, err))
        return false;
    if (!walk->can_randomize) {
        walk->check->is_incomplete = true;
        step_say(
            step, MSG_NOT_CHECKED,
            "the roots' anchor points are not checked: %s.so placed them, and STEPLIB lacks it" HINT
            "add STEPLIB=directory",
            dbd->randomizer.name);
    }
    return true;
}

bool check_hierarchy(struct check *check, struct sort *addresses, struct error *err)
{
    struct store *store = &check->database->store;
    struct walk walk = {.check = check,
                        .store = store,
                        .cursor = cursor_open(store, err),
                        .addresses = addresses,
                        .index.set = &store->sets[store->layout.tree_set]};
    if (walk.cursor == NULL)
        return false;
    walk.cursor->handler = check_report;
    walk.cursor->context = check;
    bool ok = (store->layout.is_indexed ? next_entry(&walk, err)
                                        : addresses != NULL || prepare_randomizer(&walk, err)) &&
              walk_segments(&walk, err);
    if (ok && store->layout.is_indexed && !walk.index_is_broken)
        check_tree_totals(check, store->layout.tree_set, &walk.index);
    free(walk.cursor);
    return ok;
}
