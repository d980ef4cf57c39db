/*
 * One walk in hierarchic order measures two arrangements of the segments. Their addresses give the
 * present one. The one after a reorganization comes from a simulated load: each segment also goes
 * to the builder that a real load uses, which here has no files and only works out addresses. An
 * area of a DEDB has no such builder, so there the simulation only fills each base CI.
 *
 * For each arrangement, a read pattern counts what a sequential reader would meet. A *move* is a
 * step to another block. A *detour* is a move backward, or far ahead to a block that is not the
 * record's home. Scatter is the share of detours among the moves.
 */
#include "reorg/survey.h"

#include "database/database.h"
#include "database/dedb/formatter.h"
#include "database/walk.h"
#include "store/hd/builder.h"

#include <stdlib.h>

/*
 * The longest move ahead, in blocks, that is no detour. It is more than 1 because even a load puts
 * space maps, free blocks and index nodes between the blocks of segments.
 */
enum { LONGEST_STEP = 4 };

enum arrangement { NOW, AFTER, ARRANGEMENTS };

/* What a sequential read of one arrangement has met so far. */
struct read_pattern {
    uint64_t open_start; /* the first block past the root addressable area */
    /* The latest block read in each data set. The root addressable area has the last element. */
    uint64_t latest[MAX_DATA_SETS + 1];
    uint64_t moves;
    uint64_t detours;
    uint64_t anchored; /* segments of the data set with the anchor points */
    uint64_t away;     /* of those, the ones outside their home block */
};

struct surveyor {
    struct survey *survey;
    struct store *store;
    struct walk walk;
    struct header headers[ARRANGEMENTS][MAX_DATA_SETS];
    struct read_pattern patterns[ARRANGEMENTS];
    struct hd_builder *builder;   /* NULL for an area */
    uint64_t anchor;              /* of the current record */
    uint64_t homes[ARRANGEMENTS]; /* the block of that anchor point */
    uint32_t base_room;           /* what a reorganization would have left in the area's base CI */
    uint64_t bytes;
};

static uint32_t share(uint64_t part, uint64_t whole)
{
    return whole == 0 ? 0 : (uint32_t)((double)smaller(part, whole) * WHOLE / (double)whole);
}

static inline void visit_block(struct read_pattern *pattern, size_t set, uint64_t block,
                               uint64_t home)
{
    uint64_t *latest =
        &pattern->latest[set == 0 && block < pattern->open_start ? MAX_DATA_SETS : set];
    pattern->moves += block != *latest && *latest != 0;
    pattern->detours +=
        *latest != 0 && (block < *latest || (block > *latest + LONGEST_STEP && block != home));
    *latest = block;
    pattern->anchored += set == 0 && home != 0;
    pattern->away += set == 0 && home != 0 && block != home;
}

static void enter_record(struct surveyor *surveyor)
{
    const uint64_t anchor = surveyor->walk.cursor->next_anchor - 1;
    const bool is_synonym = surveyor->survey->roots++ > 0 && anchor == surveyor->anchor;
    if (surveyor->store->layout.is_indexed || is_synonym)
        return;
    surveyor->anchor = anchor;
    for (enum arrangement when = NOW; when < ARRANGEMENTS; when++) {
        const struct header *header = &surveyor->headers[when][0];
        const struct geometry geometry = geometry_of(header);
        surveyor->homes[when] = anchor_address(header, &geometry, anchor) / header->block_size;
    }
    surveyor->base_room = block_body_size(surveyor->headers[AFTER][0].block_size) - POINTER_SIZE;
}

/* Places a segment as a reorganization would. In an area, it takes the base CI if it still fits. */
static bool simulate_load(struct surveyor *surveyor, const struct segment *segment,
                          const struct segment_location *location, struct error *err)
{
    uint64_t address = 0;
    if (surveyor->builder == NULL) {
        const bool fits = location->size <= surveyor->base_room;
        const uint32_t left = surveyor->base_room - (fits ? location->size : 0);
        surveyor->base_room = left < CELL_HEADER_SIZE ? 0 : left;
        visit_block(&surveyor->patterns[AFTER], 0, fits ? location->home : 0, location->home);
        return true;
    }
    if (!hd_builder_add(surveyor->builder, segment, surveyor->anchor, &address, err))
        return false;
    visit_block(&surveyor->patterns[AFTER], location->set,
                address / surveyor->headers[AFTER][location->set].block_size,
                surveyor->homes[AFTER]);
    return true;
}

static bool measure_segment(struct surveyor *surveyor, const struct segment *segment,
                            struct error *err)
{
    const struct type_layout *type = &surveyor->store->layout.types[segment->type->code];
    struct survey *survey = surveyor->survey;
    if (segment->type->parent == NULL)
        enter_record(surveyor);
    const struct segment_location location = {
        type->set, segment->addresses.own / surveyor->headers[NOW][type->set].block_size,
        layout_cell_size(type, segment->length), surveyor->homes[NOW]};
    visit_block(&surveyor->patterns[NOW], location.set, location.block, location.home);
    if (store_is_separated(surveyor->store, segment)) {
        surveyor->patterns[NOW].moves += 2; /* to the data that has moved out, and back */
        surveyor->patterns[NOW].detours += 2;
    }
    surveyor->bytes += location.size;
    return simulate_load(surveyor, segment, &location, err) &&
           (survey->observer == NULL || survey->observer(survey->context, segment, &location, err));
}

static bool measure_all(struct surveyor *surveyor, struct error *err)
{
    uint64_t unused = 0;
    for (struct segment segment; walk_next(&surveyor->walk, &segment, err);) {
        if (segment.type == NULL)
            return surveyor->builder == NULL || hd_builder_finish(surveyor->builder, err);
        surveyor->survey->segments++;
        if (surveyor->walk.cursor == NULL
                ? !hd_builder_add(surveyor->builder, &segment, 0, &unused, err)
                : !segment.type->is_sequential_dependent &&
                      !measure_segment(surveyor, &segment, err))
            break;
    }
    return false;
}

static bool prepare(struct surveyor *surveyor, uint64_t memory, struct error *err)
{
    const struct layout *layout = &surveyor->store->layout;
    struct file *const nowhere[MAX_DATA_SETS] = {0};
    for (size_t set = 0; set < layout->set_count; set++)
        surveyor->headers[NOW][set] = surveyor->headers[AFTER][set] =
            *store_set_header(surveyor->store, set);
    if (is_area(&surveyor->headers[NOW][0]))
        return true;
    for (size_t set = 0; set < layout->set_count; set++) {
        surveyor->headers[AFTER][set].block_size = layout->sets[set].block_size;
        surveyor->headers[AFTER][set].tree = layout_tree_of(layout, set);
    }
    for (enum arrangement when = NOW; when < ARRANGEMENTS; when++)
        surveyor->patterns[when].open_start = geometry_of(&surveyor->headers[when][0]).open.first;
    surveyor->builder =
        hd_builder_open(layout, nowhere, surveyor->headers[AFTER], false, memory / 4, err);
    return surveyor->builder != NULL;
}

/*
 * An area has no scatter, since a unit of work keeps its records together. Its free space is the
 * same in both arrangements, since its size is fixed.
 */
static void compute_figures(const struct surveyor *surveyor, enum arrangement when,
                            uint32_t figures[FIGURES])
{
    const struct layout *layout = &surveyor->store->layout;
    const struct read_pattern *pattern = &surveyor->patterns[when];
    uint64_t used = surveyor->bytes;
    uint64_t size = 0;
    for (size_t set = 0; set < layout->set_count; set++) {
        /* The simulation builds no ILDS. */
        const bool is_list = set > 0 && set == layout->list_set;
        const struct header *header = &surveyor->headers[is_list ? NOW : when][set];
        surveyor->survey->sizes_after[set] = header->block_count * header->block_size;
        size += is_list ? 0 : header->block_count * header->block_size;
        used += is_list ? 0 : header->tree.entry_count * header->tree.entry_length;
    }
    figures[FIGURE_SCATTER] =
        surveyor->builder != NULL ? share(pattern->detours, pattern->moves) : 0;
    figures[FIGURE_OVERFLOW] = share(pattern->away, pattern->anchored);
    figures[FIGURE_FREE_SPACE] =
        WHOLE - share(used, surveyor->builder != NULL ? size : area_direct_size(layout));
}

bool survey_database(struct database *database, struct survey *survey, struct error *err)
{
    struct surveyor *surveyor = allocate(sizeof *surveyor, err);
    if (surveyor == NULL)
        return false;
    surveyor->survey = survey;
    surveyor->store = &database->store;
    bool ok = walk_open(&surveyor->walk, database, err) &&
              prepare(surveyor, database->env->memory, err) && measure_all(surveyor, err);
    if (ok) {
        compute_figures(surveyor, NOW, survey->now);
        compute_figures(surveyor, AFTER, survey->after);
    }
    hd_builder_close(surveyor->builder);
    walk_close(&surveyor->walk);
    free(surveyor);
    return ok;
}
