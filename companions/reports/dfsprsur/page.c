#include "page.h"

#include "base/text.h"
#include "markup.h"
#include "schema/drawing.h"

#include <inttypes.h>

enum { TALLEST_COLUMN = 110, MOST_PART_ROWS = 200 };

static void write_head(struct buffer *html, const struct findings *findings)
{
    const struct part_list *part_list = findings->part_list;
    uint64_t segments = 0;
    for (size_t code = 1; code <= part_list->dbd->code_count; code++)
        segments += findings->counts[code];
    buffer_add_text(html,
                    "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                    "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n"
                    "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
                    "style-src 'unsafe-inline'\">\n<title>Survey of ");
    markup_text(html, part_list->dbd->name);
    buffer_print(html, "</title>\n<style>\n%s</style>\n</head>\n<body>\n<h1>Survey of ",
                 PAGE_STYLE);
    markup_text(html, part_list->dbd->name);
    buffer_print(html, "</h1>\n<p class=\"note\">%s", access_name(part_list->dbd->access));
    if (part_list->dbd->range != NULL) {
        buffer_add_text(html, " partition of ");
        markup_text(html, part_list->dbd->master);
    } else if (part_list->count > 1) {
        buffer_print(html, " in %zu %ss", part_list->count,
                     organization_of(part_list->dbd)->part_noun);
    }
    buffer_print(html, " &middot; %s record%s &middot; %s segment%s &middot; %s on disk</p>\n",
                 grouped(findings->counts[1]).text, plural(findings->counts[1]),
                 grouped(segments).text, plural(segments), in_units(findings->file_bytes).text);
}

static void write_advice(struct buffer *html, const struct advice *advice)
{
    static const char *const titles[] = {"Give the roots more blocks", "Reorganize",
                                         "Consider larger blocks", "No reorganization is needed"};
    for (const struct advice_item *item = advice->items; item < advice->items + advice->count;
         item++) {
        buffer_print(html, "<div class=\"advice%s\"><h2>%s</h2>\n<p>",
                     item->remedy == REMEDY_NONE ? " none" : "", titles[item->remedy]);
        markup_text(html, item->text);
        if (item->command[0] != '\0') {
            buffer_add_text(html, "</p>\n<p><code>");
            markup_text(html, item->command);
            buffer_add_text(html, "</code>");
        }
        buffer_add_text(html, "</p></div>\n");
    }
}

static struct numeral_text as_percent(uint32_t figure)
{
    struct numeral_text result = {""};
    text_append(result.text, sizeof result.text, "%" PRIu32 ".%02" PRIu32 "%%", figure / 100,
                figure % 100);
    return result;
}

static const char *const MEANINGS[FIGURES] = {
    [FIGURE_SCATTER] = "Moves of a sequential read between blocks that are detours",
    [FIGURE_OVERFLOW] = "Segments outside their root's home block",
    [FIGURE_FREE_SPACE] = "Bytes that hold no segment or index entry",
};

static bool applies(enum figure figure, const struct dbd *dbd)
{
    if (figure == FIGURE_SCATTER)
        return dbd->access != ACCESS_DEDB && !organization_of(dbd)->holds_entries;
    return figure != FIGURE_OVERFLOW || dbd->access == ACCESS_DEDB || access_is_hashed(dbd->access);
}

static void write_figures(struct buffer *html, const struct findings *findings)
{
    const struct survey *survey = &findings->parts[0].survey;
    buffer_add_text(html, "<table><tr><th>Figure</th><th>Now</th><th>Reorganized</th><th>Gap "
                          "allowed</th><th class=\"left bars\">Now, and reorganized</th></tr>\n");
    for (enum figure figure = 0; figure < FIGURES; figure++) {
        const char *mark = figure_is_exceeded(survey, &findings->thresholds, figure) ? "over" : "";
        const struct numeral_text now = as_percent(survey->now[figure]);
        const struct numeral_text after = as_percent(survey->after[figure]);
        if (applies(figure, findings->part_list->dbd))
            buffer_print(html,
                         "<tr><td><b>%s</b><span class=\"note\">%s</span></td><td "
                         "class=\"%s\">%s</td><td>%s</td><td>%s</td><td><div class=\"bar %s\" "
                         "style=\"width:%s\"></div><div class=\"bar after\" "
                         "style=\"width:%s\"></div></td></tr>\n",
                         figure_title(figure), MEANINGS[figure], mark, now.text, after.text,
                         as_percent(findings->thresholds.most[figure]).text, mark, now.text,
                         after.text);
    }
    buffer_add_text(html, "</table>\n");
}

static void write_part(struct buffer *html, const struct findings *findings,
                       const struct part_findings *part)
{
    const struct survey *survey = &part->survey;
    buffer_add_text(html, "<tr><td>");
    markup_text(html, part->name);
    buffer_print(html, "</td><td>%s</td>", grouped(survey->segments).text);
    for (enum figure figure = 0; figure < FIGURES; figure++)
        if (applies(figure, findings->part_list->dbd))
            buffer_print(
                html, "<td%s>%s &rarr; %s</td>",
                figure_is_exceeded(survey, &findings->thresholds, figure) ? " class=\"over\"" : "",
                as_percent(survey->now[figure]).text, as_percent(survey->after[figure]).text);
    buffer_print(html, "<td>%s</td></tr>\n", part->is_needed ? "yes" : "no");
}

/* If there are too many parts to list, those that need a reorganization come first. */
static void write_parts(struct buffer *html, const struct findings *findings)
{
    const struct part_list *part_list = findings->part_list;
    const bool are_many = part_list->count > MOST_PART_ROWS;
    size_t rows = 0;
    buffer_print(html,
                 "<p class=\"note\">Each as it is now &rarr; as a reorganization would leave "
                 "it.</p>\n<table><tr><th>%s</th><th>Segments</th>",
                 part_list->dbd->access == ACCESS_DEDB ? "Area" : "Partition");
    for (enum figure figure = 0; figure < FIGURES; figure++)
        if (applies(figure, part_list->dbd))
            buffer_print(html, "<th>%s</th>", figure_title(figure));
    buffer_add_text(html, "<th>Reorganize</th></tr>\n");
    for (size_t i = 0; i < 2 * part_list->count && rows < smaller(part_list->count, MOST_PART_ROWS);
         i++) {
        const struct part_findings *part = &findings->parts[i % part_list->count];
        if (!are_many || part->is_needed == (i < part_list->count)) {
            write_part(html, findings, part);
            rows++;
        }
    }
    buffer_add_text(html, "</table>\n<p class=\"note\">");
    if (are_many)
        buffer_print(html, "The listing has the other %zu.<br>", part_list->count - rows);
    for (enum figure figure = 0; figure < FIGURES; figure++)
        if (applies(figure, part_list->dbd))
            buffer_print(html, "<b>%s</b>: %s. The gap allowed is %s.<br>\n", figure_title(figure),
                         MEANINGS[figure], as_percent(findings->thresholds.most[figure]).text);
    buffer_add_text(html, "</p>\n");
}

static void write_hierarchy(struct buffer *html, const struct findings *findings)
{
    const struct dbd *dbd = findings->part_list->dbd;
    char texts[MAX_SEGMENT_TYPES + 1][48] = {""};
    const char *notes[MAX_SEGMENT_TYPES + 1] = {0};
    for (size_t code = 1; code <= dbd->code_count; code++) {
        text_append(texts[code], sizeof texts[code], "%s segment%s",
                    grouped(findings->counts[code]).text, plural(findings->counts[code]));
        notes[code] = texts[code];
    }
    buffer_add_text(html, "<h2>Hierarchy</h2>\n<div class=\"wide\">\n");
    draw_hierarchy(html, dbd, notes);
    buffer_add_text(html, "</div>\n");
}

static void write_histogram(struct buffer *html, const struct record_tally *records)
{
    uint64_t most = 1;
    for (size_t i = 0; i < BUCKETS; i++)
        most = larger(most, records->histogram[i]);
    buffer_print(html,
                 "<h2>Blocks per record</h2>\n<p class=\"note\">How many records lie in one block, "
                 "in two, and so on. The average record has %s bytes, with its prefixes.</p>\n<div "
                 "class=\"columns\">\n",
                 grouped(average(records->bytes, records->roots)).text);
    for (size_t i = 0; i < BUCKETS; i++) {
        const uint64_t count = records->histogram[i];
        buffer_print(html, "<div>%s<i style=\"height:%" PRIu64 "px\"></i><b>",
                     count > 0 ? grouped(count).text : "",
                     round_up(count * TALLEST_COLUMN, most) / most);
        markup_text(html, bucket_label(i));
        buffer_add_text(html, "</b></div>\n");
    }
    buffer_add_text(html, "</div>\n");
}

static void write_longest(struct buffer *html, const struct long_record *longest)
{
    buffer_add_text(html, "<h2>Longest records</h2>\n<table><tr><th>Root "
                          "key</th><th>Segments</th><th>Bytes</th><th>Blocks</th></tr>\n");
    for (const struct long_record *record = longest;
         record < longest + LONGEST_RECORDS && record->segments > 0; record++) {
        buffer_add_text(html, "<tr><td><code>");
        markup_text(html, record->key.text);
        buffer_print(html, "</code></td><td>%s</td><td>%s</td><td>%s%" PRIu64 "</td></tr>\n",
                     grouped(record->segments).text, grouped(record->bytes).text,
                     record->blocks > MOST_COUNTED_BLOCKS ? "&gt; " : "",
                     smaller(record->blocks, MOST_COUNTED_BLOCKS));
    }
    buffer_add_text(html, "</table>\n");
}

void page_write(struct buffer *html, const struct findings *findings, const struct advice *advice,
                const struct map *map)
{
    write_head(html, findings);
    write_advice(html, advice);
    buffer_add_text(html, "<h2>Figures</h2>\n<div class=\"wide\">\n");
    if (findings->part_list->count == 1)
        write_figures(html, findings);
    else
        write_parts(html, findings);
    buffer_add_text(html, "</div>\n");
    write_hierarchy(html, findings);
    map_write(map, html);
    if (findings->records.roots > 0) {
        write_histogram(html, &findings->records);
        write_longest(html, findings->longest);
    }
    buffer_add_text(html, "</body>\n</html>\n");
}
