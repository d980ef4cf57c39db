#include "step/help.h"

#include "base/text.h"
#include "step/arguments.h"

#include <stdio.h>

static bool has_option(const struct option_spec *spec, const char *name)
{
    while (spec != NULL && spec->name != NULL && !text_equal(spec->name, name))
        spec++;
    return spec != NULL && spec->name != NULL;
}

/* Skips the options in `printed`, since a program may describe a common option in its own words. */
static void print_options(struct listing *listing, const struct option_spec *spec,
                          const struct option_spec *printed)
{
    for (; spec != NULL && spec->name != NULL; spec++) {
        if (has_option(printed, spec->name))
            continue;
        char form[64];
        snprintf(form, sizeof form, "--%s %s", spec->name, spec->value != NULL ? spec->value : "");
        listing_print(listing, "  %-22s %s\n", form, spec->help);
    }
}

void help_print(struct step *step)
{
    static const char *const operands[] = {[OPERANDS_NONE] = "",
                                           [OPERANDS_NAME] = " NAME",
                                           [OPERANDS_OPTIONAL_NAME] = " [NAME]",
                                           [OPERANDS_FILES] = " FILE..."};
    const struct program *program = step->program;
    struct listing *listing = &step->listing;
    if (step_option(step, "help") == NULL) {
        listing_print(listing, "%s (imsutils) " IMSUTILS_VERSION "\n", program->name);
        return;
    }

    listing_print(listing, "%s - %s\n\n", program->name, program->summary);
    listing_print(listing, "Usage: %s [options]%s [DDNAME=path ...]\n\nDD names:\n", program->name,
                  operands[program->operands]);
    for (const struct dd_spec *dd = program->dds; dd->name != NULL; dd++)
        listing_print(listing, "  %-10s %s\n", dd->name, dd->help);
    listing_print(listing, "  %-10s messages and report (default: standard %s)\n", "SYSPRINT",
                  program->hosts_application         ? "error"
                  : program->standard_output != NULL ? "output, or standard error if that is taken"
                                                     : "output");
    if (program->statements != NULL)
        listing_print(listing, "\nStatements:\n%s", program->statements);
    listing_print(listing, "\nOptions:\n");
    print_options(listing, program->options, NULL);
    print_options(listing, COMMON_OPTIONS, program->options);
    listing_print(listing, "\nReturn codes: %s\n\nExample:\n  %s\n\nSee %s(1) and imsutils(7).\n",
                  program->return_codes, program->example, program->name);
}
