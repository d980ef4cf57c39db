#include "store/dedb/unit.h"

#include "store/cell.h"
#include "store/dedb/area.h"
#include "store/dedb/overflow.h"
#include "store/dedb/placer.h"
#include "store/hd/cursor.h"
#include "store/hd/fetch.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* A segment that waits in memory, followed by its data. */
struct held {
    uint64_t anchor;
    uint64_t newest_sdep;
    uint32_t length;
    uint8_t code;
    uint8_t subset_marks;
};

struct contents {
    struct buffer held;
    uint64_t count;
};

typedef bool block_visitor(struct store *store, uint64_t number, void *context, struct error *err);

static bool visit_blocks(struct store *store, uint32_t unit, block_visitor *visit, void *context,
                         struct error *err)
{
    struct data_set *set = &store->sets[0];
    for (uint64_t number = area_unit_start(&set->header.area, unit);
         number < area_unit_start(&set->header.area, unit + 1); number++)
        if (!visit(store, number, context, err))
            return false;
    for (uint64_t number = 0; overflow_find(set, unit, 0, &number, err); number++) {
        if (number == 0)
            return true;
        if (!visit(store, number, context, err))
            return false;
    }
    return false;
}

static bool measure_block(struct store *store, uint64_t number, void *context, struct error *err)
{
    struct unit_figures *figures = context;
    const struct header *header = &store->sets[0].header;
    const uint8_t *block = pager_read(store->sets[0].pager, number, err);
    uint64_t bytes = 0;
    if (block == NULL)
        return false;
    for (uint32_t offset = first_cell_offset(header, block[BLOCK_KIND]);
         cell_fits_block(block, header->block_size, offset); offset += cell_size(block + offset)) {
        const uint8_t *cell = block + offset;
        figures->roots += cell[CELL_CODE] == 1;
        figures->segments += cell[CELL_CODE] != 0;
        bytes += cell[CELL_CODE] != 0 || cell[CELL_FLAGS] != 0 ? cell_size(cell) : 0;
    }
    figures->bytes += bytes;
    if (area_is_overflow(&header->area, number))
        figures->independent_overflow++;
    else
        figures->dependent_overflow += block[BLOCK_KIND] == BLOCK_DATA && bytes > 0;
    return true;
}

bool unit_measure(struct store *store, uint32_t unit, struct unit_figures *figures,
                  struct error *err)
{
    *figures = (struct unit_figures){0};
    return visit_blocks(store, unit, measure_block, figures, err);
}

static void hold(const struct cursor *cursor, const struct segment *segment,
                 struct contents *contents)
{
    const struct layout *layout = &cursor->store->layout;
    struct held held = {.anchor = part_anchor(layout->area, (uint32_t)cursor->next_anchor - 1),
                        .length = segment->length,
                        .code = segment->type->code,
                        .subset_marks = segment->subset_marks};
    if (held.code == 1 && layout->sequential_code != 0)
        held.newest_sdep = get48(cursor->levels[1].prefix +
                                 layout->types[layout->sequential_code].first_in_parent);
    buffer_add(&contents->held, &held, sizeof held);
    buffer_add(&contents->held, segment->data, segment->length);
    contents->count++;
}

static bool read_unit(struct store *store, uint32_t unit, struct contents *contents,
                      struct error *err)
{
    uint32_t points = area_base_size(&store->sets[0].header.area);
    struct cursor *cursor = cursor_open(store, err);
    struct segment segment;
    if (cursor == NULL)
        return false;
    cursor_confine(cursor, (uint64_t)unit * points, (uint64_t)(unit + 1) * points);
    bool ok = cursor_next(cursor, &segment, err);
    for (; ok && segment.type != NULL; ok = cursor_next(cursor, &segment, err))
        hold(cursor, &segment, contents);
    free(cursor);
    return ok && buffer_check(&contents->held, err);
}

static bool clear_block(struct store *store, uint64_t number, void *unused, struct error *err)
{
    (void)unused;
    struct data_set *set = &store->sets[0];
    uint8_t *block = pager_write(set->pager, number, err);
    if (block == NULL)
        return false;
    memset(block, 0, set->header.block_size);
    area_clear_block(&set->header, area_kind_of(&set->header.area, number), block);
    return overflow_note_free(set, number, block_body_size(set->header.block_size), err);
}

static bool place_all(struct store *store, const struct buffer *list, struct error *err)
{
    const struct layout *layout = &store->layout;
    struct placer placer = {.store = store};
    struct held held;
    for (size_t at = 0; at < list->length; at += sizeof held + held.length) {
        memcpy(&held, list->bytes + at, sizeof held);
        struct segment segment = {.type = layout->dbd->by_code[held.code],
                                  .data = (const uint8_t *)list->bytes + at + sizeof held,
                                  .length = held.length,
                                  .subset_marks = held.subset_marks};
        if (!placer_add(&placer, &segment, held.anchor, err))
            return false;
        if (held.newest_sdep == 0)
            continue;
        uint8_t *root = cell_change(store, &layout->types[1], placer.addresses[1], &segment, err);
        if (root == NULL)
            return false;
        put48(root + layout->types[layout->sequential_code].first_in_parent, held.newest_sdep);
    }
    return true;
}

bool unit_reorganize(struct store *store, uint32_t unit, struct error *err)
{
    struct data_set *set = &store->sets[0];
    struct contents contents = {0};
    struct unit_figures stored;
    bool ok = unit_measure(store, unit, &stored, err) && read_unit(store, unit, &contents, err);
    /* Clearing the CIs would destroy a segment that no pointer leads to. */
    if (ok && stored.segments != contents.count)
        ok = fail(err, MSG_SEGMENT_TOTAL,
                  "UOW %" PRIu32 " of %s holds %" PRIu64
                  " segments, but its pointers lead to %" PRIu64 HINT
                  "imscheck names them; restore the area from a copy",
                  unit, set->file.label, stored.segments, contents.count);
    if (ok && contents.count > 0) {
        set->header.segment_count -= contents.count;
        ok = visit_blocks(store, unit, clear_block, NULL, err) &&
             place_all(store, &contents.held, err);
    }
    buffer_free(&contents.held);
    return ok;
}
