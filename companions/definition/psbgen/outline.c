#include "outline.h"

#include "base/bytes.h"
#include "base/capacities.h"
#include "base/text.h"
#include "step/output/json.h"
#include "step/output/listing.h"
#include "step/step.h"

#include <inttypes.h>

static void print_rights(struct listing *listing, unsigned options)
{
    static const struct {
        unsigned option;
        const char *word;
    } rights[] = {
        {PROCESS_GET, "get"},       {PROCESS_INSERT, "insert"}, {PROCESS_REPLACE, "replace"},
        {PROCESS_DELETE, "delete"}, {PROCESS_LOAD, "load"},     {PROCESS_KEY_ONLY, "key only"},
        {PROCESS_PATH, "path"},
    };
    const char *separator = "";
    for (size_t i = 0; i < COUNT_OF(rights); i++) {
        if ((options & rights[i].option) == 0)
            continue;
        listing_print(listing, "%s%s", separator, rights[i].word);
        separator = ", ";
    }
}

static void print_segment(struct listing *listing, const struct psb_segment *segment, int depth)
{
    int indent = 4 + 2 * depth;
    listing_print(listing, "%*s%-*s  ", indent, "", indent < 16 ? 24 - indent : NAME_LENGTH,
                  segment->name);
    print_rights(listing, segment->options);
    if (segment->indices[0] != '\0')
        listing_print(listing, "; indices %s", segment->indices);
    for (unsigned i = 0; i < MAX_SUBSET_POINTERS; i++)
        if ((segment->subset_reads >> i & 1U) != 0)
            listing_print(listing, "; %s subset pointer %u",
                          (segment->subset_updates >> i & 1U) != 0 ? "updates" : "reads", i + 1);
    listing_print(listing, "\n");
    for (const struct psb_field *field = segment->fields; field != NULL; field = field->next)
        listing_print(listing, "%*s  field %s at %" PRIu32 "%s\n", indent, "", field->name,
                      field->offset + 1, field->may_be_replaced ? "" : ", not replaceable");
}

static void print_segments(struct step *step, const struct psb_pcb *pcb)
{
    const char *path[MAX_SEGMENT_TYPES];
    int depth = 0;
    json_begin_array(&step->statistics, "segments");
    for (const struct psb_segment *segment = pcb->segments; segment != NULL;
         segment = segment->next) {
        while (depth > 0 && !text_equal(path[depth - 1], segment->parent))
            depth--;
        print_segment(&step->listing, segment, depth);
        json_text(&step->statistics, NULL, segment->name);
        path[depth++] = segment->name;
    }
    json_end(&step->statistics);
}

static void print_pcb(struct step *step, const struct psb_pcb *pcb, size_t number)
{
    static const char *const types[] = {
        [PCB_DATABASE] = "DB", [PCB_GSAM] = "GSAM", [PCB_ALTERNATE] = "TP"};
    struct listing *listing = &step->listing;
    listing_print(listing, "  PCB %zu%s%s  TYPE=%s", number, pcb->name[0] != '\0' ? " " : "",
                  pcb->name, types[pcb->type]);
    if (pcb->type != PCB_ALTERNATE)
        listing_print(listing, "  DBDNAME=%s  PROCOPT=%s", pcb->database, pcb->option_letters);
    if (pcb->type == PCB_DATABASE)
        listing_print(listing, "  KEYLEN=%" PRIu32, pcb->key_length);
    if (pcb->sequence[0] != '\0')
        listing_print(listing, "  PROCSEQ=%s", pcb->sequence);
    listing_print(listing, "%s%s\n", pcb->has_multiple_positions ? "  POS=M" : "",
                  pcb->is_listed ? "" : "  LIST=NO");

    json_begin_object(&step->statistics, NULL);
    json_text(&step->statistics, "name", pcb->name);
    json_text(&step->statistics, "type", types[pcb->type]);
    json_text(&step->statistics, "database", pcb->database);
    json_text(&step->statistics, "procopt", pcb->option_letters);
    print_segments(step, pcb);
    json_end(&step->statistics);
}

void print_outline(struct step *step, const struct psb *psb)
{
    listing_print(&step->listing, "PSB %s%s%s  CMPAT=%s\n", psb->name,
                  psb->language[0] != '\0' ? "  LANG=" : "", psb->language,
                  psb->is_compatible ? "YES" : "NO");
    json_begin_object(&step->statistics, NULL);
    json_text(&step->statistics, "name", psb->name);
    json_begin_array(&step->statistics, "pcbs");
    for (size_t i = 0; i < psb->pcb_count; i++)
        print_pcb(step, &psb->pcbs[i], i + 1);
    json_end(&step->statistics);
    json_end(&step->statistics);
}
