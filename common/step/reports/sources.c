#include "step/reports/sources.h"

#include "base/text.h"

struct diagnostics *diagnostics_open_file(struct step *step, const char *file,
                                          struct dd_value *source, struct error *err)
{
    if (!dd_resolve_value(&step->dds, "FILE", file, source, err))
        return NULL;
    source->label = source->path != NULL ? source->path : "standard input";
    return allocate(sizeof(struct diagnostics), err);
}

void diagnostics_report(struct step *step, const struct diagnostics *diagnostics,
                        const struct dd_value *source)
{
    for (size_t i = 0; i < diagnostics->count; i++)
        step_report(step, &diagnostics->list[i]);
    step_raise(step, diagnostics->errors > 0     ? RC_ERROR
                     : diagnostics->warnings > 0 ? RC_WARNING
                                                 : RC_OK);
    if (diagnostics->errors > 0)
        step_say(step, MSG_DBD_CHECKED, "%s has %zu error%s", source->label, diagnostics->errors,
                 plural(diagnostics->errors));
}
