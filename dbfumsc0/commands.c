#include "commands.h"

#include "dd/steplib.h"

static bool read_exit(const struct command *command, void *context, struct error *err)
{
    struct scan_options *options = context;
    if (options->exit_name[0] != '\0')
        return fail_at(err, command->place, MSG_SYNTAX,
                       "this request already has exit %s" HINT
                       "another exit needs a request of its own, after GO",
                       options->exit_name);
    options->exit_place = command->place;
    return command_name(command, options->exit_name, err);
}

static bool read_sort_routine(const struct command *command, void *context, struct error *err)
{
    return command_name(command, ((struct scan_options *)context)->sort_routine, err);
}

static bool read_in_doubt(const struct command *command, void *context, struct error *err)
{
    (void)command;
    (void)err;
    ((struct scan_options *)context)->has_indoubt = true;
    return true;
}

static bool load_exit(struct step *step, struct scan_options *options, struct error *err)
{
    module_function *function = NULL;
    if (!steplib_find(&step->dds, options->exit_name, "ims_scan_segment", &function, err))
        return false;
    options->exit = (scan_exit *)function;
    return function != NULL ||
           fail_at(err, options->exit_place, MSG_EXIT_ROUTINE,
                   "STEPLIB has no %s.so" HINT
                   "name its directory as STEPLIB, or remove EXIT to copy the segments unchanged",
                   options->exit_name);
}

static bool check_scan(struct step *step, const struct area_request *request, void *context,
                       struct error *err)
{
    struct scan_options *options = request->options;
    if (options->sort_routine[0] != '\0')
        step_say(step, MSG_IGNORED,
                 "SORTSETUP %s is ignored: SDEPs are stored in time order, so nothing is sorted",
                 options->sort_routine);
    return sdep_job_check(step, request, context, err) &&
           (options->exit_name[0] == '\0' || load_exit(step, options, err));
}

static const struct command_spec COMMANDS[] = {
    {"STARTRBA", COMMAND_VALUE, bound_read_rba, BOUND_START},
    {"STARTROOT", COMMAND_VALUE, bound_read_root, BOUND_START},
    {"STARTSEQ", COMMAND_LIST, bound_read_marker, BOUND_START},
    {"STARTIME STARTTIME", COMMAND_VALUE, bound_read_time, BOUND_START},
    {"STARTHEXT STARTHEX", COMMAND_VALUE, bound_read_store_clock, BOUND_START},
    {"EXIT", COMMAND_VALUE, read_exit, 0},
    {"SORTSETUP", COMMAND_VALUE, read_sort_routine, 0},
    {"INDOUBT", COMMAND_BARE, read_in_doubt, 0},
    {"NOSORT NOS NS EXPANDSEG", COMMAND_BARE, command_ignore, 0},
    {0},
};

const struct dedb_utility SCAN_UTILITY = {
    .types = SCAN_TYPES,
    .commands = COMMANDS,
    .shared_commands = STOP_COMMANDS,
    .options_size = sizeof(struct scan_options),
    .least_buffers = 7,
    .check = check_scan,
};
