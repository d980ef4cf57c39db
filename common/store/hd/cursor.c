#include "store/hd/cursor.h"

#include "store/dedb/sdep.h"
#include "store/hd/fetch.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

struct cursor *cursor_open(struct store *store, struct error *err)
{
    const struct layout *layout = &store->layout;
    size_t longest = 0;
    if (layout->is_secondary_index) {
        error_set(err, MSG_UNSUPPORTED,
                  "%s is a secondary index, which has entries but no hierarchy" HINT
                  "dfsurul0 unloads an index",
                  layout->dbd->name);
        return NULL;
    }
    for (size_t code = 1; code <= layout->dbd->code_count; code++)
        longest = larger(longest, layout->types[code].prefix_size);
    struct cursor *cursor = allocate(sizeof *cursor + MAX_LEVELS * longest, err);
    if (cursor == NULL)
        return NULL;
    cursor->store = store;
    cursor->end_anchor =
        (uint64_t)store->sets[0].header.anchored_blocks * store->sets[0].header.anchors_per_block;
    for (size_t level = 1; level <= MAX_LEVELS; level++)
        cursor->levels[level].prefix = cursor->prefixes + (level - 1) * longest;
    return cursor;
}

static void start_chain(struct cursor *cursor, const struct type_layout *type, uint64_t first,
                        uint64_t declared_last)
{
    cursor->depth = type->type->level;
    struct cursor_level *level = &cursor->levels[cursor->depth];
    *level = (struct cursor_level){
        .type = type, .next = first, .declared_last = declared_last, .prefix = level->prefix};
}

void cursor_confine(struct cursor *cursor, uint64_t first, uint64_t end)
{
    cursor->next_anchor = first;
    cursor->end_anchor = end;
    cursor->is_confined = true;
}

void cursor_resume(struct cursor *cursor, uint64_t next_anchor, uint64_t root)
{
    start_chain(cursor, &cursor->store->layout.types[1], root, 0);
    cursor->next_anchor = next_anchor;
    cursor->is_resuming = true;
}

/* Returns whether the walk may go on. */
static bool report(const struct cursor *cursor, const struct error *finding)
{
    if (cursor->handler != NULL)
        cursor->handler(cursor->context, finding);
    return cursor->handler != NULL;
}

/* Puts the name of a pointer, and of the segment on a level that holds it, before the error. */
static void blame_pointer(const struct cursor *cursor, size_t depth, const char *pointer,
                          const char *target, struct error *err)
{
    const struct cursor_level *holder = &cursor->levels[depth];
    const struct codepage *codepage = &cursor->store->codepage;
    error_locate(err, "%s%s, %s%s",
                 describe_key(holder->type->type, cursor->trail.keys[depth], codepage).text,
                 trail_describe_root(&cursor->trail, depth, codepage).text, pointer, target);
    store_locate(cursor->store, holder->type->set, holder->address, err);
}

/* The pointer to the chain's next segment is no good, so the rest of the chain is lost. */
static bool break_chain(struct cursor *cursor, struct error *err)
{
    struct cursor_level *level = &cursor->levels[cursor->depth];
    const struct data_set *set = &cursor->store->sets[0];
    if (!is_damage(err))
        return false;
    if (level->address != 0) {
        blame_pointer(cursor, cursor->depth, "twin forward pointer", "", err);
    } else if (cursor->depth > 1) {
        blame_pointer(cursor, cursor->depth - 1, "pointer to its first ", level->type->type->name,
                      err);
    } else if (cursor->store->layout.is_indexed || cursor->is_resuming) {
        error_locate(err, "%s, pointer to a root", set->file.label);
    } else {
        error_locate(err, "root anchor point");
        store_locate(cursor->store, 0,
                     anchor_address(&set->header, &set->geometry, cursor->next_anchor - 1), err);
    }
    level->next = 0;
    level->is_broken = true;
    return report(cursor, err);
}

/* Brent's method: the landmark moves up after 1, 2, 4... steps, so any loop comes back to it. */
static inline bool belongs_to_chain(struct cursor *cursor, const uint8_t *cell, struct error *err)
{
    struct cursor_level *level = &cursor->levels[cursor->depth];
    if (level->next == level->loop_mark)
        return fail(err, MSG_POINTER,
                    "RBA %" PRIu64 " comes earlier in the same chain, which is a loop",
                    level->next);
    level->steps++;
    if ((level->steps & (level->steps - 1)) == 0)
        level->loop_mark = level->next;
    if (level->type->parent != 0 && get48(cell + level->type->parent) != level[-1].address)
        return fail(err, MSG_POINTER,
                    "the segment at RBA %" PRIu64 " names RBA %" PRIu64
                    " as its parent, not RBA %" PRIu64,
                    level->next, get48(cell + level->type->parent), level[-1].address);
    return true;
}

/* A bit for each subset pointer of the chain's parent that has this value. */
static uint8_t subsets_at(const struct cursor_level *level, uint64_t address)
{
    uint8_t marks = 0;
    for (size_t i = 0; i < level->type->type->subset_pointers; i++)
        marks |= (uint8_t)((get48(level[-1].prefix + level->type->subsets_in_parent +
                                  i * POINTER_SIZE) == address)
                           << i);
    return marks;
}

/* Moves to the chain's next segment. Leaves `segment` without a type if that was lost. */
static inline bool visit(struct cursor *cursor, struct segment *segment, struct error *err)
{
    struct cursor_level *level = &cursor->levels[cursor->depth];
    const struct type_layout *type = level->type;
    const uint8_t *cell = cell_fetch(cursor->store, type, level->next, segment, err);
    if (cell == NULL || !belongs_to_chain(cursor, cell, err)) {
        segment->type = NULL;
        return break_chain(cursor, err);
    }
    uint64_t before = level->address;
    if (before != 0 && trail_twin_order(&cursor->trail, segment) != TWIN_IN_ORDER) {
        trail_set_order_error(&cursor->trail, segment, &cursor->store->codepage, MSG_STORED_ORDER,
                              err);
        store_locate(cursor->store, type->set, level->next, err);
        if (!report(cursor, err))
            return false;
    }

    trail_enter(&cursor->trail, segment);
    level->address = level->next;
    level->next = cell_follow(cursor->store, type, cell + PREFIX_TWIN_FORWARD);
    if (type->subsets_in_parent != 0) {
        segment->subset_marks = subsets_at(level, level->address);
        level->subsets_met |= segment->subset_marks;
    }
    level->next_child = type->first_child;
    if (type->first_child != 0)
        memcpy(level->prefix, cell, type->prefix_size);

    bool knows_twin = !cursor->is_resuming;
    cursor->is_resuming = false;
    if (type->twin_backward == 0 || !knows_twin || get48(cell + type->twin_backward) == before)
        return true;
    error_set(err, MSG_POINTER, "it is %" PRIu64 ", but the twin before is at RBA %" PRIu64,
              get48(cell + type->twin_backward), before);
    blame_pointer(cursor, cursor->depth, "twin backward pointer", "", err);
    return report(cursor, err);
}

static bool check_subsets(const struct cursor *cursor, const struct cursor_level *level,
                          struct error *err)
{
    if (level->is_broken || (level->subsets_met | subsets_at(level, 0)) ==
                                (1 << level->type->type->subset_pointers) - 1)
        return true;
    error_set(err, MSG_POINTER, "it leads to none of the twins");
    blame_pointer(cursor, cursor->depth, "a subset pointer to ", level->type->type->name, err);
    return report(cursor, err);
}

static inline bool end_chain(struct cursor *cursor, struct error *err)
{
    const struct cursor_level *level = &cursor->levels[cursor->depth--];
    if (level->type->subsets_in_parent != 0 && !check_subsets(cursor, level, err))
        return false;
    if (level->type->last_in_parent == 0 || level->is_broken ||
        level->declared_last == level->address)
        return true;
    error_set(err, MSG_POINTER, "it is %" PRIu64 ", but the chain ends at RBA %" PRIu64,
              level->declared_last, level->address);
    blame_pointer(cursor, cursor->depth, "pointer to its last ", level->type->type->name, err);
    return report(cursor, err);
}

static bool takes_up_rest(struct cursor *cursor, struct cursor_level *level)
{
    level->next =
        cursor->depth > 1 ? cursor->find_rest(cursor->context, level->type, level[-1].address) : 0;
    cursor->is_resuming = level->next != 0;
    return cursor->is_resuming;
}

static inline void start_child_chain(struct cursor *cursor, struct cursor_level *parent)
{
    const struct type_layout *child = &cursor->store->layout.types[parent->next_child];
    uint64_t first =
        child->stamp != 0 && cursor->is_confined
            ? 0
            : cell_follow(cursor->store, child, parent->prefix + child->first_in_parent);
    uint64_t last = child->last_in_parent != 0 ? get48(parent->prefix + child->last_in_parent) : 0;
    parent->next_child = child->next_sibling;
    if ((first | last | child->subsets_in_parent) != 0)
        start_chain(cursor, child, first, last);
}

/* Starts the next chain of roots, and leaves the depth at 0 if there is none. */
static bool start_root_chain(struct cursor *cursor, struct error *err)
{
    struct data_set *set = &cursor->store->sets[0];
    const struct header *header = &set->header;
    uint64_t first = 0;
    cursor->is_resuming = false;
    if (cursor->store->layout.is_indexed && cursor->next_anchor == 0) {
        cursor->next_anchor = 1;
        first = header->first_root;
    }
    while (first == 0 && cursor->next_anchor < cursor->end_anchor) {
        uint64_t address = anchor_address(header, &set->geometry, cursor->next_anchor++);
        const uint8_t *block = pager_read(set->pager, address / header->block_size, err);
        if (block != NULL)
            first = get48(block + address % header->block_size);
        else if (is_damage(err) && report(cursor, err))
            cursor->next_anchor = round_up(cursor->next_anchor, header->anchors_per_block);
        else
            return false;
    }
    if (first != 0)
        start_chain(cursor, &cursor->store->layout.types[1], first, 0);
    return true;
}

static bool next_orphan(struct cursor *cursor, struct segment *segment, struct error *err)
{
    struct sdep sdep;
    if (cursor->store->layout.sequential_code == 0 || cursor->is_confined)
        return true;
    bool ok = sdep_seek(cursor->store, cursor->next_orphan, &sdep, err);
    while (ok && sdep.segment.type != NULL && !segment_is_orphan(&sdep.segment))
        ok = sdep_next(cursor->store, &sdep, err);
    cursor->next_orphan = ok ? sdep.position + 1 : UINT64_MAX;
    if (ok) {
        *segment = sdep.segment;
        segment->area = (uint16_t)(cursor->store->layout.area + 1);
    }
    return ok || (is_damage(err) && report(cursor, err));
}

bool cursor_next(struct cursor *cursor, struct segment *segment, struct error *err)
{
    for (segment->type = NULL; segment->type == NULL;) {
        if (cursor->depth == 0 && !start_root_chain(cursor, err))
            return false;
        if (cursor->depth == 0)
            return next_orphan(cursor, segment, err);
        struct cursor_level *level = &cursor->levels[cursor->depth];
        if (level->next_child != 0)
            start_child_chain(cursor, level);
        else if (!(level->next != 0 || (cursor->find_rest != NULL && takes_up_rest(cursor, level))
                       ? visit(cursor, segment, err)
                       : end_chain(cursor, err)))
            return false;
    }
    return true;
}

bool cursor_for_each(struct store *store, segment_handler *handler, void *context,
                     struct error *err)
{
    struct cursor *cursor = cursor_open(store, err);
    struct segment segment = {0};
    bool ok = cursor != NULL;
    do
        ok = ok && cursor_next(cursor, &segment, err) &&
             (segment.type == NULL || handler(context, &segment, err));
    while (ok && segment.type != NULL);
    free(cursor);
    return ok;
}
