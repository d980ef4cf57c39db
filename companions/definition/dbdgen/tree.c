#include "tree.h"

#include "base/bytes.h"
#include "base/capacities.h"
#include "base/text.h"
#include "schema/caption.h"
#include "step/output/json.h"
#include "step/output/listing.h"
#include "step/step.h"

#include <inttypes.h>
#include <string.h>

enum { INDENT = 4 };

static bool has_later_sibling(const struct dbd *dbd, const struct dbd_segment *segment)
{
    for (size_t i = dbd->segment_count; dbd->segments[i - 1] != segment; i--)
        if (dbd->segments[i - 1]->parent == segment->parent)
            return true;
    return false;
}

static void print_segment(struct listing *listing, const struct dbd *dbd,
                          const struct dbd_segment *segment, int width)
{
    char branch[INDENT * MAX_LEVELS + NAME_SIZE] = "";
    for (const struct dbd_segment *above = segment; above->parent != NULL; above = above->parent) {
        bool goes_on = has_later_sibling(dbd, above);
        const char *piece =
            above == segment ? (goes_on ? "|-- " : "`-- ") : (goes_on ? "|   " : "    ");
        memcpy(branch + (size_t)INDENT * (above->level - 2U), piece, INDENT);
    }
    text_append(branch, sizeof branch, "%s", segment->name);

    struct caption caption = caption_segment(dbd, segment);
    char line[512] = "";
    text_append(line, sizeof line, "%-*s %11s  %-26s %-8s  %s", width, branch, caption.length,
                caption.key, caption.data_set, caption.ties);
    size_t length = strlen(line);
    while (line[length - 1] == ' ')
        length--;
    listing_print(listing, "  %.*s\n", (int)length, line);
}

static void print_data_set(struct listing *listing, const struct dbd *dbd,
                           const struct dbd_data_set *data_set)
{
    if (data_set->dd[0] == '\0')
        return;
    listing_print(listing, "  %s %s", dbd->access == ACCESS_DEDB ? "area" : "data set",
                  data_set->dd);
    if (data_set->second_dd[0] != '\0')
        listing_print(listing, " and %s", data_set->second_dd);
    if (data_set->sizes[0] > 0)
        listing_print(listing, ", SIZE=%" PRIu32, data_set->sizes[0]);
    if (data_set->records[0] > 0)
        listing_print(listing, ", RECORD=%" PRIu32, data_set->records[0]);
    if (data_set->free_block_interval > 0 || data_set->free_percent > 0)
        listing_print(listing, ", FRSPC=(%" PRIu32 ",%" PRIu32 ")", data_set->free_block_interval,
                      data_set->free_percent);
    if (dbd->access == ACCESS_DEDB)
        listing_print(listing, ", UOW=(%" PRIu32 ",%" PRIu32 "), ROOT=(%" PRIu32 ",%" PRIu32 ")",
                      data_set->unit_of_work[0], data_set->unit_of_work[1], data_set->root[0],
                      data_set->root[1]);
    listing_print(listing, "\n");
}

static void print_heading(struct listing *listing, const struct dbd *dbd)
{
    const struct dbd_randomizer *randomizer = &dbd->randomizer;
    listing_print(listing, "%s: %s%s%s, %zu segment type%s, %zu field%s, from %s\n", dbd->name,
                  access_name(dbd->access), dbd->access_method != NULL ? "/" : "",
                  dbd->access_method != NULL ? dbd->access_method : "", dbd->segment_count,
                  plural(dbd->segment_count), dbd->field_count, plural(dbd->field_count),
                  dbd->place.source);
    if (randomizer->name[0] != '\0') {
        listing_print(listing, "  randomizer %s", randomizer->name);
        if (randomizer->blocks > 0)
            listing_print(listing, ", %" PRIu32 " block%s of %" PRIu32 " anchor point%s",
                          randomizer->blocks, plural(randomizer->blocks),
                          randomizer->anchors_per_block, plural(randomizer->anchors_per_block));
        if (randomizer->byte_limit > 0)
            listing_print(listing, ", %" PRIu32 " bytes of each record there",
                          randomizer->byte_limit);
        listing_print(listing, "\n");
    }
    for (size_t i = 0; i < dbd->data_set_count; i++)
        print_data_set(listing, dbd, &dbd->data_sets[i]);
}

static void describe_segment(struct json *json, const struct dbd *dbd,
                             const struct dbd_segment *segment)
{
    json_begin_object(json, NULL);
    json_text(json, "name", segment->name);
    json_text(json, "parent", segment->parent != NULL ? segment->parent->name : "");
    json_number(json, "level", segment->level);
    json_number(json, "min_bytes", segment->min_length);
    json_number(json, "max_bytes", segment->max_length);
    json_text(json, "data_set", caption_segment(dbd, segment).data_set);
    if (segment->key != NULL) {
        json_begin_object(json, "key");
        json_text(json, "name", segment->key->name);
        json_number(json, "start", segment->key->offset + 1);
        json_number(json, "bytes", segment->key->length);
        json_boolean(json, "unique", segment->key->sequence == SEQUENCE_UNIQUE);
        json_end(json);
    }
    json_end(json);
}

void print_tree(struct step *step, const struct dbd *dbd)
{
    int width = NAME_LENGTH;
    for (size_t i = 0; i < dbd->segment_count; i++)
        width = (int)larger((uint64_t)width, INDENT * (dbd->segments[i]->level - 1U) + NAME_LENGTH);
    print_heading(&step->listing, dbd);
    if (dbd->segment_count > 0)
        listing_print(&step->listing, "\n  %-*s %11s  %-26s %s\n", width, "SEGMENT", "BYTES", "KEY",
                      "DATA SET");

    struct json *json = &step->statistics;
    json_begin_object(json, NULL);
    json_text(json, "name", dbd->name);
    json_text(json, "access", access_name(dbd->access));
    json_number(json, "fields", dbd->field_count);
    json_begin_array(json, "segments");
    for (size_t i = 0; i < dbd->segment_count; i++) {
        print_segment(&step->listing, dbd, dbd->segments[i], width);
        describe_segment(json, dbd, dbd->segments[i]);
    }
    json_end(json);
    json_end(json);
}
