#include "step/table_options.h"

#include "base/text.h"

bool table_options_read(struct step *step, struct table_options *options, struct error *err)
{
    const char **copybooks =
        arena_allocate(&step->arena, (step->option_count + 1) * sizeof *copybooks, err);
    *options = (struct table_options){.dds = &step->dds,
                                      .sink = &step->sink,
                                      .codepages = step->env.codepages,
                                      .machine = step_option(step, "machine"),
                                      .has_raw_text = step_option(step, "raw-text") != NULL,
                                      .copybooks = copybooks};
    for (size_t i = 0; copybooks != NULL && i < step->option_count; i++)
        if (text_equal(step->options[i].spec->name, "copybook"))
            copybooks[options->copybook_count++] = step->options[i].text;
    return copybooks != NULL;
}
