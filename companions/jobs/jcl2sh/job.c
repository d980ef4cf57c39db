#include "job.h"

#include "base/text.h"

#include <string.h>

bool step_has_name(const struct job_step *step, const char *name, const char **label)
{
    *label = step->label;
    if (step->caller == NULL)
        return text_equal(step->name, name) ||
               (step->is_missing_procedure && text_starts_with(name, step->name) &&
                name[strlen(step->name)] == '.');
    if (text_equal(step->caller_name, name)) {
        *label = step->caller;
        return true;
    }
    size_t length = strlen(step->caller_name);
    return text_starts_with(name, step->caller_name) && name[length] == '.' &&
           text_equal(name + length + 1, step->name);
}

const struct job_item *job_find_step(const struct job *job, const struct job_item *from,
                                     const char *name, bool prefers_job, const char **label)
{
    for (int pass = 0; pass < 2 && name[0] != '\0'; pass++) {
        for (const struct job_item *item = from; item > job->items;) {
            const struct job_step *step = &(--item)->step;
            if (item->kind != ITEM_STEP)
                continue;
            *label = step->label;
            if ((pass == 0) == prefers_job
                    ? step_has_name(step, name, label)
                    : step->caller != NULL && step->caller == from->step.caller &&
                          text_equal(step->name, name))
                return item;
        }
    }
    return NULL;
}

size_t step_find_dd(const struct job_step *step, const char *dd)
{
    size_t at = 0;
    while (at < step->allocation_count && !text_equal(step->allocations[at].dd, dd))
        at++;
    return at;
}
