#include "step/dedb/request.h"

#include "base/text.h"
#include "fastpath/command.h"
#include "step/parm.h"
#include "text/cards.h"
#include "text/operands.h"

#include <inttypes.h>
#include <string.h>

enum { MOST_BUFFERS = 99999999 };

struct request_parser {
    struct step *step;
    const struct dedb_utility *utility;
    void *context;
    struct area_requests *requests;
    struct area_request current;
    struct place start; /* of the first command that belongs to the current request */
    bool has_type;
    bool is_faulty;        /* the current request has a fault, and will not be run */
    uint32_t fatal_faults; /* those that keep every request from running */
    uint32_t restart;      /* the number of the first request to run, or 0 */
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
    struct request_parser *parser = context;
    const struct value *type = command_value(command);
    parser->has_type = text_find_word(parser->utility->types, type->text) >= 0;
    if (parser->has_type)
        return true;
    /* No ERRORACTION may let another utility's requests run as ours. */
    parser->fatal_faults++;
    error_set(err, MSG_SYNTAX, "%s does not serve TYPE %s" HINT "its TYPE is %s",
              parser->step->program->name, type->text, parser->utility->types);
    if (request_program(type->text) != NULL)
        error_set_hint(err, "run %s for that", request_program(type->text));
    error_at(err, type->place);
    return false;
}

static bool read_area(const struct command *command, void *context, struct error *err)
{
    struct area_request *request = &((struct request_parser *)context)->current;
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
    ((struct request_parser *)context)->current.on_error =
        choice > ERRORS_SCANRUN ? ERRORS_STOP : (enum error_action)choice;
    return true;
}

static bool read_buffers(const struct command *command, void *context, struct error *err)
{
    struct request_parser *parser = context;
    return command_number(command, parser->utility->least_buffers, MOST_BUFFERS,
                          &parser->current.buffers, err);
}

enum command_scope { OF_REQUEST, OF_RUN, ENDS_REQUEST };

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

/* Returns whether ERRORACTION lets the reading go on after a fault. If so, reports the fault. */
static bool tolerate(struct request_parser *parser, const struct error *fault)
{
    if (parser->current.on_error < ERRORS_SCAN)
        return false;
    step_report(parser->step, fault);
    step_raise(parser->step, RC_ERROR);
    parser->is_faulty = true;
    parser->fatal_faults += parser->current.on_error == ERRORS_SCAN;
    return true;
}

static bool begin_request(struct request_parser *parser, struct error *err)
{
    parser->current = (struct area_request){
        .number = parser->current.number + 1,
        .on_error = parser->current.on_error,
        .options =
            arena_allocate(&parser->step->arena, larger(parser->utility->options_size, 1), err)};
    parser->start = (struct place){0};
    parser->is_faulty = false;
    return parser->current.options != NULL;
}

static bool check_request(const struct request_parser *parser, struct error *err)
{
    const struct dedb_utility *utility = parser->utility;
    if (!parser->has_type)
        return fail_at(err, parser->start, MSG_SYNTAX,
                       "no TYPE is given for this request" HINT "start with TYPE %.*s",
                       (int)strcspn(utility->types, " "), utility->types);
    if (parser->current.area[0] == '\0')
        return fail_at(err, parser->start, MSG_SYNTAX,
                       "this request names no area" HINT "code AREA name, and again after each GO");
    return utility->check == NULL ||
           utility->check(parser->step, &parser->current, parser->context, err);
}

static bool end_request(struct request_parser *parser, struct error *err)
{
    struct area_requests *requests = parser->requests;
    if (!parser->is_faulty && !check_request(parser, err) && !tolerate(parser, err))
        return false;
    if (!parser->is_faulty && parser->current.number >= parser->restart) {
        requests->list = arena_extend(&parser->step->arena, requests->list, requests->count,
                                      sizeof *requests->list, err);
        if (requests->list == NULL)
            return false;
        requests->list[requests->count++] = parser->current;
    }
    return begin_request(parser, err);
}

static bool read_command(struct request_parser *parser, struct command_reader *reader,
                         struct error *err)
{
    struct command command;
    bool ok = command_read(reader, &command, err);
    bool common = is_common(command.spec);
    int scope = common ? command.spec->code : OF_REQUEST;
    if (scope != OF_RUN && parser->start.source == NULL)
        parser->start = command.place;
    if (ok && scope != ENDS_REQUEST)
        ok = command.spec->read(&command, common ? parser : parser->current.options, err);
    return (ok || tolerate(parser, err)) && (scope != ENDS_REQUEST || end_request(parser, err));
}

static bool read_restart(struct request_parser *parser, struct error *err)
{
    const char *text = step_option(parser->step, "parm");
    struct region_parm parm = {.restart = ""};
    uint64_t number = 0;
    if (text != NULL && !parm_read_region(&parser->step->arena, text, &parm, err))
        return false;
    if (parm.restart[0] != '\0' && (!text_to_number(parm.restart, &number) || number > 99))
        return fail(err, MSG_USAGE, "REST in the PARM is a number from 00 to 99, not '%s'",
                    parm.restart);
    parser->restart = parser->utility->ignores_restart ? 0 : (uint32_t)number;
    if (parser->restart > 1)
        step_say(parser->step, MSG_REQUEST_NOTE, "REST=%s: the run starts with request %" PRIu32,
                 parm.restart, parser->restart);
    return true;
}

bool requests_read(struct step *step, const struct dedb_utility *utility, void *context,
                   struct area_requests *requests, struct error *err)
{
    struct request_parser parser = {
        .step = step, .utility = utility, .context = context, .requests = requests};
    struct command_reader reader = {
        .step = step, .tables = {COMMANDS, utility->commands, utility->shared_commands}};
    *requests = (struct area_requests){0};
    if (!read_restart(&parser, err) || !begin_request(&parser, err) ||
        !commands_open(&reader, "SYSIN", err))
        return false;
    while (commands_remain(&reader))
        if (!read_command(&parser, &reader, err))
            return false;
    if (parser.start.source != NULL && !end_request(&parser, err))
        return false;
    uint32_t count = parser.current.number - 1;
    if (parser.fatal_faults > 0)
        return fail(err, MSG_REQUESTS_DROPPED, "no request is run, because SYSIN has errors");
    if (count == 0)
        return fail(err, MSG_SYNTAX, "SYSIN names no area" HINT "add AREA name");
    if (parser.restart > count)
        return fail(err, MSG_USAGE,
                    "REST in the PARM is %" PRIu32 ", but SYSIN holds only %" PRIu32 " request%s",
                    parser.restart, count, plural(count));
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
