#include "dedb_type.h"

#include "dd/work_files.h"
#include "io/module.h"
#include "io/publish.h"
#include "step/dds.h"
#include "step/dedb/request.h"
#include "step/setup.h"

#include <string.h>
#include <strings.h>

static bool names_commands(const char *argument)
{
    return strncasecmp(argument, "SYSIN=", strlen("SYSIN=")) == 0;
}

static bool open_commands(char **argv, struct command_reader *reader, struct error *err)
{
    for (char **at = argv + 1; *at != NULL; at++)
        if (names_commands(*at) && !dd_add_argument(reader->step, *at, err))
            return false;
    return dd_add_environment(reader->step, err) && commands_open(reader, "SYSIN", err);
}

/* The faults of other commands are for the utility to report. */
static const char *find_program(struct command_reader *reader)
{
    struct command command;
    struct error unused;
    while (commands_remain(reader))
        if (command_read(reader, &command, &unused))
            return request_program(command_value(&command)->text);
    return NULL;
}

static bool can_read_again(struct step *step)
{
    const struct dd *dd = NULL;
    struct error unused;
    struct file_status status;
    bool can = dd_find(&step->dds, "SYSIN", &dd, &unused) && dd != NULL;
    for (size_t i = 0; can && i < dd->count; i++)
        can = dd->values[i].kind == DD_PATH && !publication_is_direct(dd->values[i].path) &&
              path_get_status(dd->values[i].path, &status);
    return can;
}

/*
 * SYSIN was a pipe, which has now been emptied. So its lines are copied to a work file that becomes
 * standard input, and the arguments that are returned say SYSIN=-.
 */
static char **pass_on_commands(const struct command_reader *reader, char **argv, struct error *err)
{
    struct step *step = reader->step;
    struct buffer text = {0};
    struct file file = {0};
    size_t count = 0;
    for (size_t i = 0; i < reader->deck.count; i++)
        buffer_print(&text, "%s\n", reader->deck.cards[i].text);
    bool ok = buffer_check(&text, err) && dd_open_scratch(&step->dds, &file, err) &&
              file_write_at(&file, 0, text.bytes, text.length, err) &&
              file_become_standard_input(&file, err);
    file_close(&file);
    buffer_free(&text);
    while (argv[count] != NULL)
        count++;
    char **arguments =
        ok ? arena_allocate(&step->arena, (count + 2) * sizeof *arguments, err) : NULL;
    if (arguments == NULL)
        return NULL;
    char **end = arguments;
    for (char **at = argv; *at != NULL; at++)
        if (at == argv || !names_commands(*at))
            *end++ = *at;
    *end = arena_print(&step->arena, err, "SYSIN=-");
    return *end != NULL ? arguments : NULL;
}

void dedb_utility_take_over(char **argv)
{
    static const struct dd_spec dds[] = {{"SYSIN", DD_INPUT, ""}, {0}};
    static const struct program program = {.name = "dfsrrc00", .dds = dds};
    static const struct command_spec commands[] = {{"TYPE", COMMAND_VALUE, NULL, 0}, {0}};
    struct step step = {0};
    struct command_reader reader = {.step = &step, .tables = {commands}};
    struct error unused;
    step_begin(&step, &program);
    file_reserve_standard_streams();
    const char *name = open_commands(argv, &reader, &unused) ? find_program(&reader) : NULL;
    char **arguments =
        name == NULL || can_read_again(&step) ? argv : pass_on_commands(&reader, argv, &unused);
    if (name != NULL && arguments != NULL)
        module_execute_sibling(name, arguments, &unused);
    step_release(&step);
}
