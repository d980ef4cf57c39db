#include "report.h"

#include "base/text.h"

#include <inttypes.h>
#include <string.h>

enum { LINE_BYTES = 32 };

static const struct compared_copy *end_of(const struct comparison *comparison)
{
    return comparison->copies + comparison->count;
}

void report_not_compared(struct step *step, const char *copy, const char *reason)
{
    step_say(step, MSG_NOT_COMPARED, "COMPARISON NOT PERFORMED FOR ADS=%s  REASON: %s", copy,
             reason);
}

/* The lowest CI above `after` that is in any copy's error queue, or 0. */
static uint64_t next_in_error_queue(const struct comparison *comparison, uint64_t after)
{
    uint64_t next = 0;
    for (const struct compared_copy *copy = comparison->copies; copy < end_of(comparison); copy++)
        for (const uint64_t *bad = copy->mirror.bad;
             bad < copy->mirror.bad + copy->mirror.bad_count; bad++)
            if (*bad > after && (next == 0 || *bad < next))
                next = *bad;
    return next;
}

void report_error_queues(const struct comparison *comparison)
{
    struct listing *listing = &comparison->step->listing;
    const struct compared_copy *copy = NULL;
    unsigned row = 0;
    listing_print(listing, "\nAREA EQE STATUS  AREA=%s\n      RBA     ", comparison->area);
    for (copy = comparison->copies; copy < end_of(comparison); copy++)
        listing_print(listing, " %8s", copy->name);
    for (uint64_t number = next_in_error_queue(comparison, 0); number != 0;
         number = next_in_error_queue(comparison, number)) {
        listing_print(listing, "\n  %2u  %08" PRIX64, ++row,
                      number * comparison->latest->block_size);
        for (copy = comparison->copies; copy < end_of(comparison); copy++)
            listing_print(listing, " %8s", mirror_lacks(&copy->mirror, number) ? "*" : "-");
    }
    listing_print(listing, "\n  EQE COUNT   ");
    for (copy = comparison->copies; copy < end_of(comparison); copy++)
        listing_print(listing, " %8zu", copy->mirror.bad_count);
    listing_print(listing, "\n\n");
}

static void dump_line(const struct comparison *comparison, const char *label, const uint8_t *block,
                      uint32_t offset)
{
    char digits[3 * LINE_BYTES] = "";
    char characters[LINE_BYTES + 1] = "";
    for (size_t i = 0; i < LINE_BYTES; i++) {
        uint32_t character = comparison->codepage.characters[block[offset + i]];
        text_append(digits, sizeof digits, "%s%02X", i % 4 == 0 ? " " : "", block[offset + i]);
        characters[i] = (char)(character >= ' ' && character <= '~' ? character : '.');
    }
    listing_print(&comparison->step->listing, "  %-8s %04" PRIX32 " %s  *%s*\n", label, offset,
                  digits, characters);
}

static void dump_row(const struct comparison *comparison, uint32_t offset)
{
    const uint8_t *last = NULL;
    bool differs = false;
    for (const struct compared_copy *copy = comparison->copies; copy < end_of(comparison); copy++) {
        if (!has_bytes(copy))
            continue;
        differs = differs ||
                  (last != NULL && memcmp(last + offset, copy->block + offset, LINE_BYTES) != 0);
        last = copy->block;
    }
    if (!differs && last != NULL)
        dump_line(comparison, "ALL", last, offset);
    for (const struct compared_copy *copy = comparison->copies;
         differs && copy < end_of(comparison); copy++)
        if (has_bytes(copy))
            dump_line(comparison, copy->name, copy->block, offset);
}

void report_unmatched(const struct comparison *comparison, uint64_t number)
{
    struct listing *listing = &comparison->step->listing;
    uint32_t size = comparison->latest->block_size;
    listing_print(listing, "UNMATCHED CI AT AREA=%s RBA=%08" PRIX64 "\n", comparison->area,
                  number * size);
    for (const struct compared_copy *copy = comparison->copies; copy < end_of(comparison); copy++)
        if (copy->state == STATE_DAMAGED)
            listing_print(listing, "  THE CHECKSUM IN %s IS WRONG\n", copy->name);
    for (uint32_t offset = 0; offset < size; offset += LINE_BYTES)
        dump_row(comparison, offset);
    listing_print(listing, "\n");
}

void report_lost(const struct comparison *comparison, uint64_t number)
{
    listing_print(&comparison->step->listing,
                  "NO DATA AVAILABLE FOR CI STARTING AT %08" PRIX64 "\n",
                  number * comparison->latest->block_size);
}

/* Reports one copy's errors, and returns whether it has any. */
static bool report_copy(struct step *step, const struct compared_copy *copy)
{
    const struct {
        const char *key;
        const char *cause;
        uint64_t count;
    } gaps[] = {{"eqes", "EQE", copy->mirror.bad_count},
                {"unreadable_cis", "I/O ERROR", copy->unreadable}};
    json_begin_object(&step->statistics, NULL);
    json_text(&step->statistics, "dd", copy->name);
    for (size_t i = 0; i < COUNT_OF(gaps); i++) {
        char reason[80] = "";
        text_append(reason, sizeof reason, "NO DATA AVAILABLE DUE TO %s, IN %" PRIu64 " CI(S)",
                    gaps[i].cause, gaps[i].count);
        if (gaps[i].count > 0)
            report_not_compared(step, copy->name, reason);
        json_number(&step->statistics, gaps[i].key, gaps[i].count);
    }
    json_number(&step->statistics, "damaged_cis", copy->damaged);
    json_end(&step->statistics);
    if (copy->damaged > 0)
        step_say(step, MSG_AREA_NOTE, "%s has %" PRIu64 " CI%s with a wrong checksum",
                 copy->mirror.file.label, copy->damaged, plural(copy->damaged));
    return copy->mirror.bad_count + copy->unreadable + copy->damaged > 0;
}

void report_result(const struct comparison *comparison)
{
    struct step *step = comparison->step;
    bool is_faulty = comparison->has_control_fault || comparison->unmatched > 0;
    json_begin_object(&step->statistics, NULL);
    json_text(&step->statistics, "area", comparison->area);
    json_number(&step->statistics, "identical_cis", comparison->identical);
    json_number(&step->statistics, "unmatched_cis", comparison->unmatched);
    json_number(&step->statistics, "uncompared_cis", comparison->skipped);
    json_number(&step->statistics, "lost_cis", comparison->lost);
    json_begin_array(&step->statistics, "data_sets");
    for (const struct compared_copy *copy = comparison->copies; copy < end_of(comparison); copy++)
        is_faulty = report_copy(step, copy) || is_faulty;
    json_end(&step->statistics);
    json_end(&step->statistics);
    step_say(step, MSG_AREA_NOTE,
             "area %s, in %zu copies: %" PRIu64 " CIs identical, %" PRIu64 " unmatched, %" PRIu64
             " not compared",
             comparison->area, comparison->count, comparison->identical, comparison->unmatched,
             comparison->skipped);
    if (!is_faulty)
        return;
    struct error warning;
    error_set(&warning, MSG_COPIES_DIFFER, "the copies of area %s are not all whole and alike",
              comparison->area);
    if (comparison->lost > 0)
        error_set_hint(&warning,
                       "none of them has a good copy of %" PRIu64
                       " CI%s; unless another does, recover the area with dfsurdb0",
                       comparison->lost, plural(comparison->lost));
    step_alert(step, &warning);
    step_raise(step, RC_WARNING);
}
