#include "reorg/survey.h"

#include "database/database.h"
#include "database/dedb/formatter.h"
#include "database/walk.h"
#include "store/hd/builder.h"

#include <stdlib.h>

/* In blocks. A load puts space maps, free blocks and nodes of a tree between those of segments. */
enum { LONGEST_STEP = 4 };

/* The way of a reader through one arrangement of the segments. */
struct head_travel {
    uint64_t open_start;                /* the first block past the root addressable area */
    uint64_t latest[MAX_DATA_SETS + 1]; /* the block in each data set, and in that area */
    uint64_t moves;
    uint64_t detours;
    uint64_t anchored; /* segments of the data set with the anchor points */
    uint64_t away;     /* of those, the ones outside their home block */
};

/* What a reorganization would do is found by a load that writes nothing. */
struct surveyor {
    struct survey *survey;
    struct store *store;
    struct walk walk;
    struct header headers[2][MAX_DATA_SETS]; /* now, and after */
    struct head_travel routes[2];
    struct hd_builder *builder; /* NULL for an area */
    uint64_t anchor;
    uint64_t homes[2];
    uint32_t base_room; /* what a reorganization would have left in the area's base CI */
    uint64_t bytes;
};

static uint32_t share(uint64_t part, uint64_t whole)
{
    return whole == 0 ? 0 : (uint32_t)((double)smaller(part, whole) * WHOLE / (double)whole);
}

static inline void travel(struct head_travel *route, size_t set, uint64_t block, uint64_t home)
{
    uint64_t *latest = &route->latest[set == 0 && block < route->open_start ? MAX_DATA_SETS : set];
    route->moves += block != *latest && *latest != 0;
    route->detours +=
        *latest != 0 && (block < *latest || (block > *latest + LONGEST_STEP && block != home));
    *latest = block;
    route->anchored += set == 0 && home != 0;
    route->away += set == 0 && home != 0 && block != home;
}

static void enter_record(struct surveyor *surveyor)
{
    const uint64_t anchor = surveyor->walk.cursor->next_anchor - 1;
    const bool is_synonym = surveyor->survey->roots++ > 0 && anchor == surveyor->anchor;
    if (surveyor->store->layout.is_indexed || is_synonym)
        return;
    surveyor->anchor = anchor;
    for (size_t i = 0; i < 2; i++) {
        const struct header *header = &surveyor->headers[i][0];
        const struct geometry geometry = geometry_of(header);
        surveyor->homes[i] = anchor_address(header, &geometry, anchor) / header->block_size;
    }
    surveyor->base_room = block_body_size(surveyor->headers[1][0].block_size) - POINTER_SIZE;
}

/* In an area, each segment takes the base CI if it still fits there. */
static bool rehearse(struct surveyor *surveyor, const struct segment *segment,
                     const struct berth *berth, struct error *err)
{
    uint64_t address = 0;
    if (surveyor->builder == NULL) {
        const bool fits = berth->size <= surveyor->base_room;
        const uint32_t left = surveyor->base_room - (fits ? berth->size : 0);
        surveyor->base_room = left < CELL_HEADER_SIZE ? 0 : left;
        travel(&surveyor->routes[1], 0, fits ? berth->home : 0, berth->home);
        return true;
    }
    if (!hd_builder_add(surveyor->builder, segment, surveyor->anchor, &address, err))
        return false;
    travel(&surveyor->routes[1], berth->set, address / surveyor->headers[1][berth->set].block_size,
           surveyor->homes[1]);
    return true;
}

static bool measure_segment(struct surveyor *surveyor, const struct segment *segment,
                            struct error *err)
{
    const struct type_layout *type = &surveyor->store->layout.types[segment->type->code];
    struct survey *survey = surveyor->survey;
    if (segment->type->parent == NULL)
        enter_record(surveyor);
    const struct berth berth = {type->set,
                                segment->addresses.own / surveyor->headers[0][type->set].block_size,
                                layout_cell_size(type, segment->length), surveyor->homes[0]};
    travel(&surveyor->routes[0], berth.set, berth.block, berth.home);
    if (store_is_separated(surveyor->store, segment)) {
        surveyor->routes[0].moves += 2; /* to the data that has moved out, and back */
        surveyor->routes[0].detours += 2;
    }
    surveyor->bytes += berth.size;
    return rehearse(surveyor, segment, &berth, err) &&
           (survey->observer == NULL || survey->observer(survey->context, segment, &berth, err));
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
        surveyor->headers[0][set] = surveyor->headers[1][set] =
            *store_set_header(surveyor->store, set);
    if (is_area(&surveyor->headers[0][0]))
        return true;
    for (size_t set = 0; set < layout->set_count; set++) {
        surveyor->headers[1][set].block_size = layout->sets[set].block_size;
        surveyor->headers[1][set].tree = layout_tree_of(layout, set);
    }
    for (size_t i = 0; i < 2; i++)
        surveyor->routes[i].open_start = geometry_of(&surveyor->headers[i][0]).open.first;
    surveyor->builder =
        hd_builder_open(layout, nowhere, surveyor->headers[1], false, memory / 4, err);
    return surveyor->builder != NULL;
}

/* A unit of work keeps its records together, and an area its size, so only overflow tells there. */
static void work_out(const struct surveyor *surveyor, size_t when, uint32_t figures[FIGURES])
{
    const struct layout *layout = &surveyor->store->layout;
    const struct head_travel *route = &surveyor->routes[when];
    uint64_t used = surveyor->bytes;
    uint64_t size = 0;
    for (size_t set = 0; set < layout->set_count; set++) {
        const bool is_list = set > 0 && set == layout->list_set; /* which no rehearsal builds */
        const struct header *header = &surveyor->headers[is_list ? 0 : when][set];
        surveyor->survey->sizes_after[set] = header->block_count * header->block_size;
        size += is_list ? 0 : header->block_count * header->block_size;
        used += is_list ? 0 : header->tree.entry_count * header->tree.entry_length;
    }
    figures[FIGURE_SCATTER] = surveyor->builder != NULL ? share(route->detours, route->moves) : 0;
    figures[FIGURE_OVERFLOW] = share(route->away, route->anchored);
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
        work_out(surveyor, 0, survey->now);
        work_out(surveyor, 1, survey->after);
    }
    hd_builder_close(surveyor->builder);
    walk_close(&surveyor->walk);
    free(surveyor);
    return ok;
}
