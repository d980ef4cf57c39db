#include "step/dedb/request.h"

#include "base/text.h"
#include "fastpath/command.h"
#include "step/parm.h"
#include "text/cards.h"
#include "text/operands.h"

#include <inttypes.h>
#include <string.h>

enum { MOST_BUFFERS = 99999999 };

struct reading {
    struct step *step;
    const struct dedb_utility *utility;
    void *context;
    struct area_requests *requests;
    struct area_request current;
    struct place start; /* of the first command that belongs to the current request */
    bool has_type;
    bool is_faulty;        /* the current request is */
    uint32_t fatal_faults; /* those under ERRORACTION SCAN */
    uint32_t restart;
};

const char *request_program(const char *type)
{
    static const struct {
        const char *types;
        const char *program;
    } programs[] = {{SCAN_TYPES, "dbfumsc0"},
                    {DELETE_TYPES, "dbfumdl0"},
                    {REORGANIZATION_TYPES, "dbfuhdr0"},
                    {CREATE_TYPES, "dbfumri0"},
                    {COMPARE_TYPES, "dbfummh0"}};
    for (size_t i = 0; i < COUNT_OF(programs); i++)
        if (text_find_word(programs[i].types, type) >= 0)
            return programs[i].program;
    return NULL;
}

static bool read_type(const struct command *command, void *context, struct error *err)
{
    struct reading *reading = context;
    const struct value *type = command_value(command);
    reading->has_type = text_find_word(reading->utility->types, type->text) >= 0;
    if (reading->has_type)
        return true;
    /* No ERRORACTION may let another utility's requests run as ours. */
    reading->fatal_faults++;
    error_set(err, MSG_SYNTAX, "%s does not serve TYPE %s" HINT "its TYPE is %s",
              reading->step->program->name, type->text, reading->utility->types);
    if (request_program(type->text) != NULL)
        error_set_hint(err, "run %s for that", request_program(type->text));
    error_at(err, type->place);
    return false;
}

static bool read_area(const struct command *command, void *context, struct error *err)
{
    struct area_request *request = &((struct reading *)context)->current;
    if (request->area[0] != '\0')
        return fail_at(err, command->place, MSG_SYNTAX,
                       "this request already names area %s" HINT "end each area's request with GO",
                       request->area);
    request->place = command->place;
    return command_name(command, request->area, err);
}

static bool read_error_action(const struct command *command, void *context, struct error *err)
{
    int choice = 0;
    if (!value_choice(command_value(command), command->name, "STOP ABEND SCAN SCANRUN HALT",
                      &choice, err))
        return false;
    ((struct reading *)context)->current.on_error =
        choice > ERRORS_SCANRUN ? ERRORS_STOP : (enum error_action)choice;
    return true;
}

static bool read_buffers(const struct command *command, void *context, struct error *err)
{
    struct reading *reading = context;
    return command_number(command, reading->utility->least_buffers, MOST_BUFFERS,
                          &reading->current.buffers, err);
}

enum scope { OF_REQUEST, OF_RUN, ENDS_REQUEST };

static const struct command_spec COMMANDS[] = {
    {"TYPE", COMMAND_VALUE, read_type, OF_RUN},
    {"ERRORACTION ERROR", COMMAND_VALUE, read_error_action, OF_RUN},
    {"AREA", COMMAND_VALUE, read_area, OF_REQUEST},
    {"BUFNO", COMMAND_VALUE, read_buffers, OF_REQUEST},
    {"GO RUN", COMMAND_BARE, NULL, ENDS_REQUEST},
    {0},
};

static bool is_common(const struct command_spec *spec)
{
    for (size_t i = 0; i < COUNT_OF(COMMANDS); i++)
        if (spec == &COMMANDS[i])
            return true;
    return false;
}

/* Says whether the reading goes on after a fault. */
static bool tolerate(struct reading *reading, const struct error *fault)
{
    if (reading->current.on_error < ERRORS_SCAN)
        return false;
    step_report(reading->step, fault);
    step_raise(reading->step, RC_ERROR);
    reading->is_faulty = true;
    reading->fatal_faults += reading->current.on_error == ERRORS_SCAN;
    return true;
}

static bool begin_request(struct reading *reading, struct error *err)
{
    reading->current = (struct area_request){
        .number = reading->current.number + 1,
        .on_error = reading->current.on_error,
        .options =
            arena_allocate(&reading->step->arena, larger(reading->utility->options_size, 1), err)};
    reading->start = (struct place){0};
    reading->is_faulty = false;
    return reading->current.options != NULL;
}

static bool check_request(const struct reading *reading, struct error *err)
{
    const struct dedb_utility *utility = reading->utility;
    if (!reading->has_type)
        return fail_at(err, reading->start, MSG_SYNTAX,
                       "no TYPE is given for this request" HINT "start with TYPE %.*s",
                       (int)strcspn(utility->types, " "), utility->types);
    if (reading->current.area[0] == '\0')
        return fail_at(err, reading->start, MSG_SYNTAX,
                       "this request names no area" HINT "code AREA name, and again after each GO");
    return utility->check == NULL ||
           utility->check(reading->step, &reading->current, reading->context, err);
}

static bool end_request(struct reading *reading, struct error *err)
{
    struct area_requests *requests = reading->requests;
    if (!reading->is_faulty && !check_request(reading, err) && !tolerate(reading, err))
        return false;
    if (!reading->is_faulty && reading->current.number >= reading->restart) {
        requests->list = arena_extend(&reading->step->arena, requests->list, requests->count,
                                      sizeof *requests->list, err);
        if (requests->list == NULL)
            return false;
        requests->list[requests->count++] = reading->current;
    }
    return begin_request(reading, err);
}

static bool read_command(struct reading *reading, struct command_reader *reader, struct error *err)
{
    struct command command;
    bool ok = command_read(reader, &command, err);
    bool common = is_common(command.spec);
    int scope = common ? command.spec->code : OF_REQUEST;
    if (scope != OF_RUN && reading->start.source == NULL)
        reading->start = command.place;
    if (ok && scope != ENDS_REQUEST)
        ok = command.spec->read(&command, common ? reading : reading->current.options, err);
    return (ok || tolerate(reading, err)) && (scope != ENDS_REQUEST || end_request(reading, err));
}

static bool read_restart(struct reading *reading, struct error *err)
{
    const char *text = step_option(reading->step, "parm");
    struct region_parm parm = {.restart = ""};
    uint64_t number = 0;
    if (text != NULL && !parm_read_region(&reading->step->arena, text, &parm, err))
        return false;
    if (parm.restart[0] != '\0' && (!text_to_number(parm.restart, &number) || number > 99))
        return fail(err, MSG_USAGE, "REST in the PARM is a number from 00 to 99, not '%s'",
                    parm.restart);
    reading->restart = reading->utility->ignores_restart ? 0 : (uint32_t)number;
    if (reading->restart > 1)
        step_say(reading->step, MSG_REQUEST_NOTE, "REST=%s: the run starts with request %" PRIu32,
                 parm.restart, reading->restart);
    return true;
}

bool requests_read(struct step *step, const struct dedb_utility *utility, void *context,
                   struct area_requests *requests, struct error *err)
{
    struct reading reading = {
        .step = step, .utility = utility, .context = context, .requests = requests};
    struct command_reader reader = {
        .step = step, .tables = {COMMANDS, utility->commands, utility->shared_commands}};
    *requests = (struct area_requests){0};
    if (!read_restart(&reading, err) || !begin_request(&reading, err) ||
        !commands_open(&reader, "SYSIN", err))
        return false;
    while (commands_remain(&reader))
        if (!read_command(&reading, &reader, err))
            return false;
    if (reading.start.source != NULL && !end_request(&reading, err))
        return false;
    uint32_t count = reading.current.number - 1;
    if (reading.fatal_faults > 0)
        return fail(err, MSG_REQUESTS_DROPPED, "no request is run, because SYSIN has errors");
    if (count == 0)
        return fail(err, MSG_SYNTAX, "SYSIN names no area" HINT "add AREA name");
    if (reading.restart > count)
        return fail(err, MSG_USAGE,
                    "REST in the PARM is %" PRIu32 ", but SYSIN holds only %" PRIu32 " request%s",
                    reading.restart, count, plural(count));
    return true;
}

bool requests_run(struct step *step, const struct area_requests *requests, request_handler *run,
                  void *context, struct error *err)
{
    for (size_t i = 0; i < requests->count; i++) {
        const struct area_request *request = &requests->list[i];
        if (run(step, request, context, err))
            continue;
        if (request->on_error != ERRORS_SCANRUN || error_is_fatal(err))
            return false;
        step_report(step, err);
        step_raise(step, RC_ERROR);
    }
    return true;
}
