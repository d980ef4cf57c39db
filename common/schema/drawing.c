/* Names hold only letters, digits, @, # and $, so nothing here needs escaping. */
#include "schema/drawing.h"

#include "base/capacities.h"
#include "schema/caption.h"

#include <string.h>

enum {
    MARGIN = 20,
    HEADING = 36,
    BOX_WIDTH = 176,
    BOX_HEIGHT = 66,
    COLUMN = 196,
    ROW = 106,
    LINE = 17,
    LEAST_WIDTH = 420
};

struct layout {
    int left[MAX_SEGMENT_TYPES];
    int parent[MAX_SEGMENT_TYPES]; /* an index, or -1 */
    int width;
    int height;
};

/* Leaves get a column each, and a parent stands midway over its first and last child. */
static void lay_out(const struct dbd *dbd, struct layout *layout)
{
    int path[MAX_LEVELS + 1] = {-1};
    int count = (int)dbd->segment_count;
    *layout = (struct layout){.height = HEADING + MARGIN};
    for (int i = 0; i < count; i++) {
        int level = dbd->segments[i]->level;
        path[level] = i;
        layout->parent[i] = path[level - 1];
        layout->left[i] = MARGIN + layout->width;
        layout->width += i + 1 == count || dbd->segments[i + 1]->level <= level ? COLUMN : 0;
        if (layout->height < HEADING + level * ROW)
            layout->height = HEADING + level * ROW;
    }
    for (int i = count - 1; i >= 0; i--)
        for (int child = i + 1; child < count; child++)
            if (layout->parent[child] == i)
                layout->left[i] = (layout->left[i + 1] + layout->left[child]) / 2;
}

static void draw_segment(struct buffer *svg, const struct dbd *dbd,
                         const struct dbd_segment *segment, const char *note, int left, int top)
{
    static const char *const fills[MAX_DATA_SET_GROUPS] = {
        "#dbe9f6", "#e2f0d9", "#fdebd3", "#eadff2", "#fff6c9",
        "#d9f0ee", "#f8dede", "#e8e8e8", "#e6dfd3", "#dfe3fa"};
    struct caption caption = caption_segment(dbd, segment);
    int middle = left + BOX_WIDTH / 2;
    bool is_virtual = segment->code == 0;
    buffer_print(svg, "<g><title>%s%s%s</title>\n", segment->name,
                 caption.ties[0] != '\0' ? ": " : "", caption.ties);
    buffer_print(svg,
                 "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" rx=\"5\" fill=\"%s\" "
                 "stroke=\"#345\"%s/>\n",
                 left, top, BOX_WIDTH, BOX_HEIGHT, is_virtual ? "#fff" : fills[segment->group],
                 is_virtual ? " stroke-dasharray=\"5 3\"" : "");
    buffer_print(svg, "<text x=\"%d\" y=\"%d\" font-size=\"14\" font-weight=\"bold\">%s</text>\n",
                 middle, top + 20, segment->name);

    const struct segment_reference *other =
        segment_is_logical_child(segment) ? &segment->logical_parent : &segment->sources[0];
    if (caption.length[0] != '\0')
        buffer_print(svg, "<text x=\"%d\" y=\"%d\">%s bytes%s%s</text>\n", middle, top + 20 + LINE,
                     caption.length, caption.data_set[0] != '\0' ? ", " : "", caption.data_set);
    if (note != NULL)
        buffer_print(svg, "<text x=\"%d\" y=\"%d\" font-size=\"13\">%s</text>\n", middle,
                     top + 21 + 2 * LINE, note);
    else if (caption.key[0] != '\0')
        buffer_print(svg, "<text x=\"%d\" y=\"%d\">key %s</text>\n", middle, top + 20 + 2 * LINE,
                     caption.key);
    if (other->segment[0] != '\0')
        buffer_print(svg,
                     "<text x=\"%d\" y=\"%d\" text-anchor=\"start\" font-size=\"9\" "
                     "fill=\"#a33\">&#8594; %s.%s</text>\n",
                     middle + 4, top + BOX_HEIGHT + 11, other->database, other->segment);
    buffer_add_text(svg, "</g>\n");
}

static void draw_boxes(struct buffer *svg, const struct dbd *dbd, const struct layout *layout,
                       const char *const *notes, int top)
{
    for (size_t i = 0; i < dbd->segment_count; i++) {
        int box_top = top + HEADING + (dbd->segments[i]->level - 1) * ROW;
        if (layout->parent[i] >= 0)
            buffer_print(svg, "<path d=\"M%d %dv%dH%dV%d\" fill=\"none\" stroke=\"#345\"/>\n",
                         layout->left[layout->parent[i]] + BOX_WIDTH / 2,
                         box_top - ROW + BOX_HEIGHT, (ROW - BOX_HEIGHT) / 2,
                         layout->left[i] + BOX_WIDTH / 2, box_top);
        draw_segment(svg, dbd, dbd->segments[i],
                     notes != NULL ? notes[dbd->segments[i]->code] : NULL, layout->left[i],
                     box_top);
    }
}

static void draw_heading(struct buffer *svg, const struct dbd *dbd, int top)
{
    buffer_print(svg,
                 "<text x=\"%d\" y=\"%d\" text-anchor=\"start\" font-size=\"16\" "
                 "font-weight=\"bold\">%s (%s)</text>\n",
                 MARGIN, top + 18, dbd->name, access_name(dbd->access));
}

/* Wraps the body in an <svg> element, and frees it. */
static void frame(struct buffer *svg, struct buffer *body, int width, int height)
{
    buffer_print(svg,
                 "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" viewBox=\"0 "
                 "0 %d %d\" font-family=\"sans-serif\" font-size=\"11\" text-anchor=\"middle\">\n"
                 "<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n%s</svg>\n",
                 width, height, width, height, buffer_text(body));
    svg->failed = svg->failed || body->failed;
    buffer_free(body);
}

void draw_databases(struct buffer *svg, const struct dbd *const *dbds, size_t count)
{
    struct buffer body = {0};
    int width = LEAST_WIDTH;
    int height = MARGIN;
    for (size_t i = 0; i < count; i++) {
        struct layout layout;
        lay_out(dbds[i], &layout);
        draw_heading(&body, dbds[i], height);
        draw_boxes(&body, dbds[i], &layout, NULL, height);
        height += layout.height;
        if (width < layout.width + 2 * MARGIN)
            width = layout.width + 2 * MARGIN;
    }
    frame(svg, &body, width, height);
}

void draw_hierarchy(struct buffer *svg, const struct dbd *dbd, const char *const *notes)
{
    struct buffer body = {0};
    struct layout layout;
    lay_out(dbd, &layout);
    draw_boxes(&body, dbd, &layout, notes, MARGIN - HEADING);
    frame(svg, &body, layout.width + MARGIN, layout.height - HEADING);
}
