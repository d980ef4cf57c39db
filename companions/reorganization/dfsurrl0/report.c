#include "report.h"

#include "step/output/json.h"
#include "step/output/listing.h"
#include "step/step.h"
#include "store/btree.h"
#include "store/hd/cell_scan.h"

#include <inttypes.h>

void count_segments(void *reloaded, const uint8_t *blocks, size_t count)
{
    struct reloaded *own = reloaded;
    uint32_t size = own->image.header.block_size;
    for (const uint8_t *block = blocks; block < blocks + count * size; block += size) {
        if (block[BLOCK_KIND] == BLOCK_LEAF && own->dbd->access == ACCESS_INDEX)
            own->counts[1] += get16(block + NODE_COUNT);
        struct cell_scan scan = cell_scan_start(NULL, &own->image.header, block);
        for (struct found_cell cell;
             block[BLOCK_KIND] == BLOCK_DATA && cell_scan_next(&scan, &cell);)
            own->counts[cell.code]++;
    }
}

bool check_counts(const struct reloaded *reloaded, const char *label, struct error *err)
{
    for (size_t code = 1; code <= reloaded->image.type_count; code++)
        if (reloaded->counts[code] != reloaded->image.counts[code])
            return fail(err, MSG_COPY_DAMAGED,
                        "%s holds %" PRIu64 " segments of code %zu, but %" PRIu64 " were unloaded",
                        label, reloaded->counts[code], code, reloaded->image.counts[code]);
    return true;
}

void report_reloaded(struct step *step, const struct reloaded *reloaded, bool wants_statistics)
{
    struct listing *listing = &step->listing;
    const struct dbd *dbd = reloaded->dbd;
    uint64_t total = 0;
    for (size_t code = 1; code <= dbd->code_count; code++)
        total += reloaded->counts[code];
    json_begin_object(&step->statistics, NULL);
    json_text(&step->statistics, "database", dbd->name);
    json_number(&step->statistics, "total_segments", total);
    json_end(&step->statistics);
    if (wants_statistics && reloaded->image.type_count > 0) {
        listing_print(listing,
                      "\nDATA SET GROUP STATISTICS\n\n  DATABASE - %s  PRIMARY DD - %s  OVERFLOW "
                      "DD - %s\n  PRIMARY ROOTS=%" PRIu64 "  OVERFLOW DEPENDENTS=%" PRIu64 "\n",
                      dbd->name, reloaded->dds[0],
                      reloaded->dds[1][0] != '\0' ? reloaded->dds[1] : "NONE", reloaded->counts[1],
                      total - reloaded->counts[1]);
        listing_print(listing,
                      "\nSEGMENT LEVEL STATISTICS\n\n  SEGMENT  SEGMENT  TOTAL SEGMENTS BY SEGMENT "
                      "TYPE\n  NAME       LEVEL        RELOADED      DIFFERENCE\n");
        for (size_t code = 1; code <= dbd->code_count; code++)
            listing_print(listing, "  %-8s %7d %15" PRIu64 "\n", dbd->by_code[code]->name,
                          dbd->by_code[code]->level, reloaded->counts[code]);
        listing_print(listing,
                      "\nTOTAL SEGMENTS IN DATA SET GROUP\n\n           UNLOADED        RELOADED   "
                      "   DIFFERENCE\n%19" PRIu64 " %15" PRIu64 "\n\n",
                      total, total);
    }
    step_say(step, MSG_DATABASE_DONE, "DATABASE %s HAS BEEN SUCCESSFULLY RELOADED BY FUNCTION SR",
             dbd->name);
}
