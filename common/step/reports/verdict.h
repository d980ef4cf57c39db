/* Decides from a survey (reorg/survey.h) whether a reorganization is needed, and reports that. */
#ifndef STEP_REPORTS_VERDICT_H
#define STEP_REPORTS_VERDICT_H

#include "reorg/survey.h"
#include "step/step.h"

#define THRESHOLD_OPTIONS                                                           \
    {"max-scatter", "PERCENT", "the removable scatter that is borne (default 10)"}, \
        {"max-overflow", "PERCENT", "the same for overflow (default 10)"},          \
    {                                                                               \
        "max-free", "PERCENT", "the same for free space (default 20)"               \
    }

/* How far each figure may exceed what a reorganization would leave, in hundredths of a percent. */
struct thresholds {
    uint32_t most[FIGURES];
    bool are_given; /* at least one of the options was given */
};

bool thresholds_read(const struct step *step, struct thresholds *thresholds, struct error *err);
/* The name of a figure in the listing, such as "free space". */
const char *figure_title(enum figure figure);
bool figure_is_exceeded(const struct survey *survey, const struct thresholds *thresholds,
                        enum figure figure);
/*
 * Prints the figures and the decision, which it returns. In the --json file they are members of
 * the open object.
 */
bool verdict_report(struct step *step, const char *name, const struct survey *survey,
                    const struct thresholds *thresholds);

#endif
