#include "map.h"

#include "base/text.h"
#include "blocks.h"
#include "markup.h"
#include "range_limits.h"

#include <inttypes.h>

/*
 * ROW squares fill the page's width. A strip has up to MOST_ROWS rows, and fewer if all data sets
 * together would have more than ALL_ROWS. A strip of up to FEW_SQUARES blocks may get larger
 * squares.
 */
enum { ROW = 80, MOST_ROWS = 8, ALL_ROWS = 48, MOST_STRIPS = 96, FEW_SQUARES = 120 };

static const char *const SHADES[] = {"empty",      "under 25%",   "25% to 50%",   "50% to 75%",
                                     "75% to 90%", "90% or more", "header or map"};

/* A run of blocks that is drawn under one heading. */
struct strip {
    size_t set;
    const char *title;
    uint64_t first;
    uint64_t end;
};

static uint64_t percent_full(const struct block_usage *usage)
{
    return (usage->room - usage->free) * 100 / larger(usage->room, 1);
}

static size_t shade_of(const struct block_usage *usage)
{
    const uint64_t percent = percent_full(usage);
    if (usage->room == 0)
        return COUNT_OF(SHADES) - 1;
    return usage->free == usage->room ? 0 : 1 + smaller(percent / 25, 3) + (percent >= 90);
}

static void draw_square(struct buffer *html, uint64_t first, uint64_t last,
                        const struct block_usage *usage)
{
    buffer_print(html, "<i class=\"f%zu\" title=\"block%s %" PRIu64, shade_of(usage),
                 last > first ? "s" : "", first);
    if (last > first)
        buffer_print(html, "-%" PRIu64, last);
    if (usage->room > 0)
        buffer_print(html, ": %" PRIu64 "%% full", percent_full(usage));
    buffer_add_text(html, "\"></i>\n");
}

static void draw_heading(struct buffer *html, const struct store *store, const struct strip *strip,
                         uint64_t per_square, const struct block_usage *total)
{
    const uint64_t count = total->blocks;
    buffer_add_text(html, "<h3>");
    markup_text(html, store->layout.sets[strip->set].dd);
    buffer_print(html, "%s <span>&middot; %s block%s of %s bytes &middot; %" PRIu64 "%% full",
                 strip->title, grouped(count).text, plural(count),
                 grouped(store_set_header(store, strip->set)->block_size).text,
                 percent_full(total));
    if (per_square > 1)
        buffer_print(html, " &middot; %s blocks to a square", grouped(per_square).text);
    buffer_add_text(html, "</span></h3>\n");
}

static bool draw_strip(struct map *map, struct store *store, struct strip strip,
                       uint64_t most_squares, struct error *err)
{
    if (strip.first >= strip.end)
        return true;
    const uint64_t per_square = round_up(strip.end - strip.first, most_squares) / most_squares;
    struct buffer squares = {0};
    struct block_usage total = {0};
    bool ok = true;
    for (uint64_t first = strip.first; ok && first < strip.end; first += per_square) {
        const uint64_t end = smaller(first + per_square, strip.end);
        struct block_usage usage = {0};
        for (uint64_t block = first; ok && block < end; block++)
            ok = block_measure(store, strip.set, block, &usage, NULL, NULL, err);
        draw_square(&squares, first, end - 1, &usage);
        total.blocks += usage.blocks;
        total.room += usage.room;
        total.free += usage.free;
    }
    const bool are_few = most_squares > FEW_SQUARES && strip.end - strip.first <= FEW_SQUARES;
    draw_heading(&map->html, store, &strip, per_square, &total);
    buffer_print(&map->html, "<div class=\"map%s\">\n%s</div>\n", are_few ? " few" : "",
                 buffer_text(&squares));
    map->strips++;
    ok = ok && buffer_check(&squares, err);
    buffer_free(&squares);
    return ok;
}

static bool draw_data_set(struct map *map, struct store *store, size_t set, uint64_t squares,
                          struct error *err)
{
    const struct header *header = store_set_header(store, set);
    const char *title = holds_segments(&store->layout, set)        ? ""
                        : set > 0 && set == store->layout.list_set ? ", ILDS"
                                                                   : ", index";
    struct strip home = {set, ", root addressable area", 1, 1};
    struct strip rest = {set, title, 1, header->block_count};
    if (is_area(header)) {
        home = (struct strip){set, ", units of work", AREA_CONTROL_BLOCKS,
                              area_overflow_start(&header->area)};
        rest = (struct strip){set, ", independent overflow", home.end,
                              area_spare_start(&header->area)};
    } else if (header->anchored_blocks > 0) {
        home.end = store_data_set(store, set)->geometry.open.first;
        rest = (struct strip){set, ", overflow area", home.end, header->block_count};
    }
    return draw_strip(map, store, home, squares, err) && draw_strip(map, store, rest, squares, err);
}

bool map_add(struct map *map, struct database *database, size_t part_count, struct error *err)
{
    const size_t set_count = database->store.layout.set_count;
    const uint64_t rows = larger(1, smaller(MOST_ROWS, ALL_ROWS / (part_count * set_count)));
    for (size_t set = 0; set < set_count; set++) {
        if (map->strips >= MOST_STRIPS)
            map->left_out++;
        else if (!draw_data_set(map, &database->store, set, rows * ROW, err))
            return false;
    }
    return buffer_check(&map->html, err);
}

void map_write(const struct map *map, struct buffer *html)
{
    buffer_add_text(html, "<h2>How full the blocks are</h2>\n<p class=\"legend\">");
    for (size_t i = 0; i < COUNT_OF(SHADES); i++)
        buffer_print(html, "<span><i class=\"f%zu\"></i>%s</span> ", i, SHADES[i]);
    buffer_print(html, "</p>\n%s", buffer_text(&map->html));
    if (map->left_out > 0)
        buffer_print(html, "<p class=\"note\">Data sets that are not drawn: %zu.</p>\n",
                     map->left_out);
}
