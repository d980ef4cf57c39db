#include "advice.h"

#include "base/text.h"

#include <inttypes.h>

enum { MOST_NAMED = 8, PERCENT = WHOLE / 100 };

#define SAY(item, ...) text_append((item)->text, sizeof(item)->text, __VA_ARGS__)
#define COMMAND(item, ...) text_append((item)->command, sizeof(item)->command, __VA_ARGS__)

static uint32_t whole_percent(uint32_t figure)
{
    return figure / PERCENT;
}

static struct advice_item *add_item(struct advice *advice, enum remedy remedy,
                                    const struct dbd *dbd)
{
    struct advice_item *item = &advice->items[advice->count++];
    item->remedy = remedy;
    if (remedy != REMEDY_NONE)
        COMMAND(item, "imsreorg %s%s", dbd->range != NULL ? dbd->master : dbd->name,
                remedy == REMEDY_REORGANIZE ? "" : " --new-dbd FILE");
    return item;
}

static bool is_crowded(const struct findings *findings, const struct part_findings *part)
{
    return part->home_blocks_wanted > part->home_blocks &&
           part->survey.after[FIGURE_OVERFLOW] >
               part->overflow_floor + findings->thresholds.most[FIGURE_OVERFLOW];
}

static void say_overflow(struct advice_item *item, const struct part_findings *part)
{
    SAY(item,
        "Even after a reorganization, %" PRIu32
        "%% of the segments of %s would lie outside their root's home block.",
        whole_percent(part->survey.after[FIGURE_OVERFLOW]), part->name);
}

static void say_areas(struct advice_item *item, const struct findings *findings)
{
    size_t count = 0;
    SAY(item, " Enlarge the root addressable part:");
    for (size_t i = 0; i < findings->part_list->count; i++) {
        const struct part_findings *part = &findings->parts[i];
        if (!is_crowded(findings, part) || ++count > MOST_NAMED)
            continue;
        const struct area_header shape = layout_area_shape(&findings->part_list->dbd->data_sets[i]);
        const uint64_t units =
            round_up(part->home_blocks_wanted, area_base_size(&shape)) / area_base_size(&shape);
        SAY(item, "%s ROOT=(%" PRIu64 ",%d) for %s", count > 1 ? "," : "",
            units + shape.overflow_units, shape.overflow_units, part->name);
    }
    if (count > MOST_NAMED)
        SAY(item, ", and likewise for %zu more", count - MOST_NAMED);
    SAY(item, ".");
}

/* One RMNAME serves all partitions, so the one that wants the most blocks decides. */
static void advise_more_blocks(const struct findings *findings, struct advice *advice)
{
    const struct dbd *dbd = findings->part_list->dbd;
    const struct part_findings *worst = NULL;
    for (const struct part_findings *part = findings->parts;
         part < findings->parts + findings->part_list->count; part++)
        if (is_crowded(findings, part) &&
            (worst == NULL || part->home_blocks_wanted > worst->home_blocks_wanted))
            worst = part;
    if (worst == NULL)
        return;
    struct advice_item *item = add_item(advice, REMEDY_MORE_BLOCKS, dbd);
    say_overflow(item, worst);
    if (dbd->access == ACCESS_DEDB) {
        say_areas(item, findings);
    } else {
        item->blocks = worst->home_blocks_wanted;
        SAY(item, " Raise the blocks in RMNAME from %" PRIu64 " to %" PRIu64 ".",
            worst->home_blocks, item->blocks);
    }
    SAY(item, " Make the change in a copy of the DBD, and reorganize with that.");
}

static void say_gains(struct advice_item *item, const struct findings *findings)
{
    const struct survey *survey = &findings->parts[0].survey;
    const char *joint = "";
    SAY(item, "A reorganization of %s would bring", findings->parts[0].name);
    for (enum figure figure = 0; figure < FIGURES; figure++) {
        if (!figure_is_exceeded(survey, &findings->thresholds, figure))
            continue;
        SAY(item, "%s its %s from %" PRIu32 "%% to %" PRIu32 "%%", joint, figure_title(figure),
            whole_percent(survey->now[figure]), whole_percent(survey->after[figure]));
        joint = ", and";
    }
    SAY(item, ".");
}

static void say_parts(struct advice_item *item, const struct findings *findings, size_t needed)
{
    const struct part_list *part_list = findings->part_list;
    const uint32_t *most = findings->thresholds.most;
    size_t named = 0;
    SAY(item, "%zu of the %zu %ss would gain from a reorganization:", needed, part_list->count,
        organization_of(part_list->dbd)->part_noun);
    for (size_t i = 0; i < part_list->count && named < MOST_NAMED; i++)
        if (findings->parts[i].is_needed)
            SAY(item, "%s %s", named++ > 0 ? "," : "", findings->parts[i].name);
    SAY(item, "%s.", needed > named ? " and others" : "");
    COMMAND(item, " --if-needed");
    if (findings->thresholds.are_given)
        COMMAND(item, " --max-scatter %" PRIu32 " --max-overflow %" PRIu32 " --max-free %" PRIu32,
                most[FIGURE_SCATTER] / PERCENT, most[FIGURE_OVERFLOW] / PERCENT,
                most[FIGURE_FREE_SPACE] / PERCENT);
}

static void advise_reorganization(const struct findings *findings, struct advice *advice)
{
    const struct part_list *part_list = findings->part_list;
    size_t needed = 0;
    for (size_t i = 0; i < part_list->count; i++)
        needed += findings->parts[i].is_needed;
    if (needed == 0)
        return;
    struct advice_item *item = add_item(advice, REMEDY_REORGANIZE, part_list->dbd);
    if (advice->count > 1)
        SAY(item, "If the DBD must stay as it is, this still helps. ");
    if (part_list->count > 1)
        say_parts(item, findings, needed);
    else
        say_gains(item, findings);
    if (part_list->dbd->range != NULL)
        COMMAND(item, " --partition %s", part_list->dbd->name);
}

static void advise_larger_blocks(const struct findings *findings, struct advice *advice)
{
    const struct dbd *dbd = findings->part_list->dbd;
    const struct part_findings *worst = findings->parts;
    for (size_t i = 1; i < findings->part_list->count; i++)
        if (findings->parts[i].overflow_floor > worst->overflow_floor)
            worst = &findings->parts[i];
    if (worst->overflow_floor <= findings->thresholds.most[FIGURE_OVERFLOW])
        return;
    const bool has_limit = dbd->access != ACCESS_DEDB && dbd->randomizer.byte_limit != 0;
    SAY(add_item(advice, REMEDY_LARGER_BLOCKS, dbd),
        "%" PRIu32 "%% of the segments of %s overflow because their records are longer than a "
        "block%s. More blocks would not bring those home. If programs read whole "
        "records by key, raise the block size%s.",
        whole_percent(worst->overflow_floor), worst->name,
        has_limit ? " or than the byte limit in RMNAME" : "", has_limit ? " or the limit" : "");
}

void advice_choose(const struct findings *findings, struct advice *advice)
{
    const struct dbd *dbd = findings->part_list->dbd;
    *advice = (struct advice){0};
    advise_more_blocks(findings, advice);
    advise_reorganization(findings, advice);
    advise_larger_blocks(findings, advice);
    if (advice->count == 0)
        SAY(add_item(advice, REMEDY_NONE, dbd),
            "Leave %s as it is. A reorganization would improve no figure by more than the gap "
            "allowed.",
            dbd->name);
}

void advice_report(struct step *step, const struct advice *advice)
{
    static const char *const actions[] = {"more_blocks", "reorganize", "larger_blocks", "none"};
    struct json *json = &step->statistics;
    listing_print(&step->listing, "\n");
    json_begin_array(json, "recommendations");
    for (const struct advice_item *item = advice->items; item < advice->items + advice->count;
         item++) {
        step_say(step, MSG_SURVEY_ADVICE, "%s%s%s", item->text,
                 item->command[0] != '\0' ? " Run: " : "", item->command);
        json_begin_object(json, NULL);
        json_text(json, "action", actions[item->remedy]);
        json_text(json, "text", item->text);
        if (item->command[0] != '\0')
            json_text(json, "command", item->command);
        if (item->blocks != 0)
            json_number(json, "blocks", item->blocks);
        json_end(json);
    }
    json_end(json);
}
