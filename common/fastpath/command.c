#include "fastpath/command.h"

#include "fastpath/constant.h"

#include <ctype.h>
#include <inttypes.h>

const struct value *command_value(const struct command *command)
{
    return &command->operands.list[0].value;
}

bool command_name(const struct command *command, char name[NAME_SIZE], struct error *err)
{
    const struct value *value = value_unwrap(command_value(command));
    if (isdigit((unsigned char)value->text[0]))
        return fail_at(err, value->place, MSG_SYNTAX,
                       "%s must be a name that starts with a letter, @, # or $, not '%s'",
                       command->name, value->text);
    return value_name(value, command->name, name, err);
}

bool command_number(const struct command *command, uint32_t least, uint32_t most, uint32_t *number,
                    struct error *err)
{
    const struct value *value = command_value(command);
    if (constant_kind(value) != CONSTANT_HEXADECIMAL)
        return value_number(value, command->name, least, most, number, err);
    uint64_t parsed = 0;
    if (!constant_number(value, command->name, 1, &parsed, err))
        return false;
    if (parsed < least || parsed > most)
        return fail_at(err, value->place, MSG_SYNTAX,
                       "%s must be a number from %" PRIu32 " to %" PRIu32 ", not %s", command->name,
                       least, most, value->text);
    *number = (uint32_t)parsed;
    return true;
}
