#include "report.h"

#include "base/text.h"
#include "step/output/json.h"
#include "step/output/listing.h"
#include "step/step.h"

#include <inttypes.h>

bool summary_add(struct summary *summary, const struct check *check, struct error *err)
{
    const struct store *store = &check->database->store;
    for (size_t set = 0; set < store->layout.set_count; set++) {
        summary->sets = arena_extend(check->database->env->arena, summary->sets, summary->count,
                                     sizeof *summary->sets, err);
        if (summary->sets == NULL)
            return false;
        struct set_summary *added = &summary->sets[summary->count++];
        *added = (struct set_summary){*store_set_header(store, set), check->stored[set]};
        text_copy(added->header.dd, sizeof added->header.dd, store->layout.sets[set].dd);
    }
    return true;
}

static void report_data_sets(struct step *step, const struct summary *summary)
{
    struct json *json = &step->statistics;
    listing_print(&step->listing,
                  "   DATA SET  BLOCK SIZE        BLOCKS      SEGMENTS  INDEX ENTRIES   FREE\n");
    json_begin_array(json, "data_sets");
    for (size_t set = 0; set < summary->count; set++) {
        const struct header *header = &summary->sets[set].header;
        const struct set_census *stored = &summary->sets[set].stored;
        listing_print(&step->listing,
                      "   %-8s %11" PRIu32 " %13" PRIu64 " %13" PRIu64 " %14" PRIu64 " %5" PRIu64
                      "%%\n",
                      header->dd, header->block_size, header->block_count, stored->segments,
                      header->tree.entry_count,
                      stored->free_bytes * 100 / (header->block_count * header->block_size));
        json_begin_object(json, NULL);
        json_text(json, "dd", header->dd);
        json_number(json, "block_size", header->block_size);
        json_number(json, "blocks", header->block_count);
        json_number(json, "segments", stored->segments);
        json_number(json, "index_entries", header->tree.entry_count);
        json_number(json, "free_bytes", stored->free_bytes);
        json_end(json);
    }
    json_end(json);
}

static void report_segments(struct step *step, const struct check *check, const struct dbd *dbd)
{
    struct json *json = &step->statistics;
    uint64_t total = 0;
    listing_print(&step->listing, "\n   SEGMENT        LEVEL       REACHED\n");
    json_begin_array(json, "segments");
    for (size_t code = 1; code <= dbd->code_count; code++) {
        const struct dbd_segment *type = dbd->by_code[code];
        listing_print(&step->listing, "   %-8s %11d %13" PRIu64 "\n", type->name, type->level,
                      check->counts[code]);
        json_begin_object(json, NULL);
        json_text(json, "name", type->name);
        json_number(json, "level", type->level);
        json_number(json, "count", check->counts[code]);
        json_end(json);
        total += check->counts[code];
    }
    json_end(json);
    json_number(json, "total_segments", total);
    if (access_is_hashed(dbd->access) || dbd->access == ACCESS_DEDB) {
        listing_print(&step->listing,
                      "\n   %" PRIu64 " of %" PRIu64
                      " roots are in the block of their anchor point\n",
                      check->roots_at_home, check->counts[1]);
        json_number(json, "roots_at_home", check->roots_at_home);
    }
    listing_print(&step->listing, "\n");
}

static void report_relations(struct step *step, const struct check *check)
{
    json_number(&step->statistics, "relationships", check->relationships_checked);
    json_number(&step->statistics, "secondary_indexes", check->indexes_checked);
    json_number(&step->statistics, "secondary_entries", check->entries_checked);
    if (check->relationships_checked + check->indexes_checked > 0)
        listing_print(&step->listing,
                      "  LOGICAL RELATIONSHIPS=%" PRIu64 "  SECONDARY INDEXES=%" PRIu64
                      "  THEIR ENTRIES=%" PRIu64 "\n\n",
                      check->relationships_checked, check->indexes_checked, check->entries_checked);
}

void report_check(struct step *step, const struct check *check, const struct summary *summary)
{
    const struct dbd *dbd = summary->dbd;
    json_text(&step->statistics, "database", dbd->name);
    if (summary->count > 0) {
        const struct header *header = &summary->sets[0].header;
        listing_print(&step->listing, "%s%s: %s, code page %s, loaded %s\n\n",
                      check->findings > 0 ? "\n" : "", dbd->name, access_name(dbd->access),
                      header->codepage, clock_format(header->loaded_at).text);
        json_text(&step->statistics, "codepage", header->codepage);
    }
    json_number(&step->statistics, "findings", check->findings);
    report_data_sets(step, summary);
    report_segments(step, check, dbd);
    report_relations(step, check);

    if (check->findings == 0)
        step_say(step, MSG_CHECK_RESULT, "%s is sound%s", dbd->name,
                 check->is_incomplete ? ", as far as it was checked" : "");
    else
        step_say(step, MSG_CHECK_RESULT, "%s is damaged or not ready: %" PRIu64 " finding%s%s",
                 dbd->name, check->findings, plural(check->findings),
                 check->findings > check->most_listed ? "; --max-findings lists more of them" : "");
}
