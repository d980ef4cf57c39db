#include "step/reports/verdict.h"

#include "base/text.h"

#include <inttypes.h>

enum { PERCENT = WHOLE / 100 };

static const struct {
    const char *title;
    const char *key;
    const char *option;
    uint32_t usual;
} FIGURE_TABLE[FIGURES] = {
    [FIGURE_SCATTER] = {"scatter", "scatter", "max-scatter", 10},
    [FIGURE_OVERFLOW] = {"overflow", "overflow", "max-overflow", 10},
    [FIGURE_FREE_SPACE] = {"free space", "free_space", "max-free", 20},
};

bool thresholds_read(const struct step *step, struct thresholds *thresholds, struct error *err)
{
    *thresholds = (struct thresholds){0};
    for (size_t i = 0; i < FIGURES; i++) {
        const char *text = step_option(step, FIGURE_TABLE[i].option);
        uint64_t percent = FIGURE_TABLE[i].usual;
        if (text != NULL && (!text_to_number(text, &percent) || percent > 100))
            return fail(err, MSG_USAGE, "--%s takes a whole number from 0 to 100, not '%s'",
                        FIGURE_TABLE[i].option, text);
        thresholds->most[i] = (uint32_t)percent * PERCENT;
        thresholds->are_given = thresholds->are_given || text != NULL;
    }
    return true;
}

const char *figure_title(enum figure figure)
{
    return FIGURE_TABLE[figure].title;
}

bool figure_is_exceeded(const struct survey *survey, const struct thresholds *thresholds,
                        enum figure figure)
{
    return survey->now[figure] > survey->after[figure] + thresholds->most[figure];
}

static void report_figure(struct step *step, const struct survey *survey,
                          const struct thresholds *thresholds, enum figure figure)
{
    const uint32_t values[] = {survey->now[figure], survey->after[figure],
                               thresholds->most[figure]};
    static const char *const keys[] = {"now", "after", "threshold"};
    listing_print(&step->listing, "  %-10s", figure_title(figure));
    json_begin_object(&step->statistics, FIGURE_TABLE[figure].key);
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        listing_print(&step->listing, " %9" PRIu32 ".%02" PRIu32 "%%", values[i] / PERCENT,
                      values[i] % PERCENT);
        json_hundredths(&step->statistics, keys[i], values[i]);
    }
    json_end(&step->statistics);
    listing_print(&step->listing, "\n");
}

bool verdict_report(struct step *step, const char *name, const struct survey *survey,
                    const struct thresholds *thresholds)
{
    char reasons[64] = "";
    listing_print(&step->listing, "\n%-12s %13s %13s %13s\n", name, "NOW", "REORGANIZED",
                  "GAP ALLOWED");
    json_text(&step->statistics, "name", name);
    for (enum figure figure = 0; figure < FIGURES; figure++) {
        report_figure(step, survey, thresholds, figure);
        if (figure_is_exceeded(survey, thresholds, figure))
            text_append(reasons, sizeof reasons, "%s%s", reasons[0] != '\0' ? " and " : "",
                        figure_title(figure));
    }
    json_boolean(&step->statistics, "needed", reasons[0] != '\0');
    if (reasons[0] != '\0')
        step_say(step, MSG_SURVEY_DECISION, "%s needs a reorganization, for its %s", name, reasons);
    else
        step_say(step, MSG_SURVEY_DECISION, "%s needs no reorganization", name);
    return reasons[0] != '\0';
}
