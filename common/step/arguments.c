#include "step/arguments.h"

#include "base/text.h"
#include "step/dds.h"
#include "step/parm.h"

#include <string.h>

#define DEFAULT_MEMORY (256 * MIB)
#define LEAST_MEMORY MIB

const struct option_spec COMMON_OPTIONS[] = {
    {"parm", "PARM", "the EXEC PARM, as coded in JCL"},
    {"quiet", NULL, "print nothing if the return code is 0"},
    {"json", "FILE", "write the return code, messages and statistics as JSON"},
    {"memory", "SIZE", "the memory to work in (default 256M)"},
    {"wait", "SECONDS", "how long to wait for a file that another job holds (default 0)"},
    {"codepage", "NAME", "the code page of a new database (default IBM1047)"},
    {"dbrc", NULL, "insist on DBRC"},
    {"no-dbrc", NULL, "run without DBRC"},
    {"despite-noauth", NULL, "let a utility work on a database that has PROHIBIT AUTHORIZATION on"},
    {"force", NULL,
     "discard data that would otherwise be kept, with a warning, beside its new file"},
    {"help", NULL, "print this help"},
    {"version", NULL, "print the version"},
    {0},
};

static const struct option_spec *find_option(const struct step *step, const char *name,
                                             struct error *err)
{
    const struct option_spec *lists[] = {step->program->options, COMMON_OPTIONS};
    struct nearest nearest = {.wanted = name};
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        for (const struct option_spec *spec = lists[i]; spec != NULL && spec->name != NULL;
             spec++) {
            if (text_equal(spec->name, name))
                return spec;
            nearest_offer(&nearest, spec->name);
        }
    }
    error_set(err, MSG_USAGE, "%s has no option --%s", step->program->name, name);
    if (nearest_is_close(&nearest))
        error_set_hint(err, "did you mean --%s?", nearest.best);
    return NULL;
}

/* Reads "--name", "--name=value" or "--name value", and moves `cursor` past a separate value. */
static bool read_option(struct step *step, char ***cursor, struct error *err)
{
    const char *argument = text_equal(**cursor, "-h") ? "--help" : **cursor;
    if (argument[1] != '-')
        return fail(err, MSG_USAGE, "%s is not an option; options begin with two dashes", argument);
    const char *equals = strchr(argument, '=');
    const char *name = arena_copy(&step->arena, argument + 2, strcspn(argument + 2, "="), err);
    const struct option_spec *spec = name != NULL ? find_option(step, name, err) : NULL;
    if (spec == NULL)
        return false;

    const char *text = "";
    if (spec->value == NULL && equals != NULL)
        return fail(err, MSG_USAGE, "--%s takes no value", name);
    if (spec->value != NULL) {
        text = equals != NULL ? equals + 1 : *++*cursor;
        if (text == NULL || text[0] == '\0')
            return fail(err, MSG_USAGE, "--%s needs a value: --%s %s", name, name, spec->value);
    }
    step->options =
        arena_extend(&step->arena, step->options, step->option_count, sizeof *step->options, err);
    if (step->options == NULL)
        return false;
    step->options[step->option_count++] = (struct option_value){spec, text};
    return true;
}

static bool read_name(struct step *step, const char *argument, struct error *err)
{
    if (strchr(argument, '=') != NULL)
        return fail(err, MSG_USAGE,
                    "'%s' does not start with a DD name of one to eight letters and digits",
                    argument);
    if (step->program->operands == OPERANDS_NONE || step->name[0] != '\0')
        return fail(err, MSG_USAGE,
                    "unexpected argument '%s'" HINT
                    "files are given as DDNAME=path; --help lists the DD names",
                    argument);
    if (!text_is_name(argument, strlen(argument)))
        return fail(err, MSG_USAGE,
                    "'%s' is not a name of one to eight letters and digits" HINT
                    "give the name alone; its source is found in the directories of the IMS DD",
                    argument);
    text_copy(step->name, sizeof step->name, argument);
    text_to_upper(step->name);
    return true;
}

static bool read_operand(struct step *step, const char *argument, bool may_be_dd, struct error *err)
{
    size_t length = strcspn(argument, "=");
    if (may_be_dd && argument[length] == '=' && text_is_name(argument, length))
        return dd_add_argument(step, argument, err);
    if (step->program->operands != OPERANDS_FILES)
        return read_name(step, argument, err);
    step->files =
        arena_extend(&step->arena, step->files, step->file_count, sizeof *step->files, err);
    if (step->files == NULL)
        return false;
    step->files[step->file_count++] = argument;
    return true;
}

static bool interpret_options(struct step *step, struct error *err)
{
    const char *memory = step_option(step, "memory");
    step->env.memory = DEFAULT_MEMORY;
    if (memory != NULL &&
        (!text_to_size(memory, &step->env.memory) || step->env.memory < LEAST_MEMORY))
        return fail(err, MSG_USAGE,
                    "--memory takes a size of at least 1M, such as 64M or 2G, not '%s'", memory);
    if (!step_option_number(step, "wait", 0, &step->dds.options.wait_seconds, err))
        return false;

    step->dds.options.discards = step_option(step, "force") != NULL;
    step->dbrc.options.despite_noauth = step_option(step, "despite-noauth") != NULL;
    step->dbrc.options.despite_pinit = step_option(step, "despite-pinit") != NULL;
    step->env.codepages.forced = step_option(step, "codepage");

    struct codepage codepage;
    if (step_option(step, "codepage") != NULL &&
        !codepage_choose(&step->env.codepages, NULL, NULL, &codepage, err))
        return false;
    if (step_option(step, "parm") != NULL && !parm_apply(step, step_option(step, "parm"), err))
        return false;

    bool on = step_option(step, "dbrc") != NULL;
    bool off = step_option(step, "no-dbrc") != NULL;
    if (on && off)
        return fail(err, MSG_USAGE, "--dbrc and --no-dbrc contradict each other");
    if (on || off)
        step->dbrc.options.choice = on ? DBRC_ON : DBRC_OFF;
    return true;
}

static bool check_operands(const struct step *step, struct error *err)
{
    const struct program *program = step->program;
    if (program->operands == OPERANDS_NAME && step->name[0] == '\0')
        return fail(err, MSG_USAGE, "NAME is missing: %s [options] NAME [DDNAME=path ...]",
                    program->name);
    if (program->operands == OPERANDS_FILES && step->file_count == 0)
        return fail(err, MSG_USAGE, "no file is named: %s [options] FILE...", program->name);
    return true;
}

bool arguments_read(struct step *step, int argc, char **argv, struct error *err)
{
    bool options_ended = false;
    for (char **cursor = argv + 1; cursor < argv + argc; cursor++) {
        bool is_option = !options_ended && (*cursor)[0] == '-' && (*cursor)[1] != '\0';
        if (is_option && text_equal(*cursor, "--"))
            options_ended = true;
        else if (!(is_option ? read_option(step, &cursor, err)
                             : read_operand(step, *cursor, !options_ended, err)))
            return false;
    }
    if (step_option(step, "help") != NULL || step_option(step, "version") != NULL)
        return true;
    return interpret_options(step, err) && check_operands(step, err) &&
           dd_add_environment(step, err);
}
