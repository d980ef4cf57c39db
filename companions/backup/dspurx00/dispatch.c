#include "dispatch.h"

#include "areas.h"
#include "base/text.h"
#include "data_sets.h"
#include "databases.h"
#include "events.h"
#include "genjcl.h"
#include "groups.h"
#include "header.h"
#include "list.h"
#include "logs.h"
#include "partitions.h"

static const struct command_spec *const COMMAND_TABLES[] = {
    EVENT_COMMANDS, DATA_SET_COMMANDS, DATABASE_COMMANDS, GROUP_COMMANDS, HEADER_COMMANDS,
    AREA_COMMANDS,  LIST_COMMANDS,     GENJCL_COMMANDS,   LOG_COMMANDS,   PARTITION_COMMANDS};

static const struct {
    const char *names;
    const char *reason;
} REFUSED[] = {
    {"CHANGE.CA CHANGE.PRILOG CHANGE.SECLOG DELETE.ALLOC NOTIFY.ALLOC NOTIFY.PRILOG NOTIFY.SECLOG "
     "NOTIFY.CA",
     "the programs themselves record their logs and accumulations"},
    {"INIT.CA", "GENJCL.CA gives each accumulation a new file"},
    {"GENJCL.ARCHIVE GENJCL.CLOSE", "a log serves as it is, even if its job died"},
    {"CHANGE.BKOUT DELETE.BKOUT NOTIFY.BKOUT LIST.BKOUT",
     "the next job backs out one that died, so no backout is ever pending"},
    {"CHANGE.SUBSYS DELETE.SUBSYS NOTIFY.SUBSYS LIST.SUBSYS GENJCL.OIC",
     "there are no subsystems, and a job's locks end with it"},
    {"GENJCL.USER", "skeletons are not supported"},
    {"CHANGE.UIC", "give DELETE.UIC and NOTIFY.UIC"},
    {"CLEANUP.RECON", "GENMAX and the DELETE commands remove old records"},
};

static bool find_command(struct command *command, struct error *err)
{
    for (size_t i = 0; i < COUNT_OF(COMMAND_TABLES); i++)
        for (command->spec = COMMAND_TABLES[i]; command->spec->name != NULL; command->spec++)
            if (text_equal(command->spec->name, command->name))
                return true;
    command->spec = NULL;
    for (size_t i = 0; i < COUNT_OF(REFUSED); i++)
        if (text_find_word(REFUSED[i].names, command->name) >= 0)
            return fail_at(err, command->place, MSG_UNSUPPORTED, "%s is refused: %s", command->name,
                           REFUSED[i].reason);
    struct nearest nearest = {.wanted = command->name};
    for (size_t i = 0; i < COUNT_OF(COMMAND_TABLES); i++)
        for (const struct command_spec *spec = COMMAND_TABLES[i]; spec->name != NULL; spec++)
            nearest_offer(&nearest, spec->name);
    error_set(err, MSG_SYNTAX,
              "%s is not a command" HINT
              "--help lists the commands; a line that is continued must end with -",
              command->name);
    if (nearest_is_close(&nearest))
        error_set_hint(err, "did you mean %s?", nearest.best);
    error_at(err, command->place);
    return false;
}

bool command_check(struct command *command, struct error *err)
{
    return find_command(command, err) && command_check_operands(command, err);
}
