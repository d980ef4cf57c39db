/* A command of a DEDB utility, parsed. */
#ifndef FASTPATH_COMMAND_H
#define FASTPATH_COMMAND_H

#include "base/capacities.h"
#include "base/error.h"
#include "text/operands.h"

struct command {
    const struct command_spec *spec; /* NULL if there is no such command */
    const char *name;                /* as coded, in upper case */
    struct place place;
    struct operands operands; /* with continued lines and strings joined */
    const char *comment;      /* what follows them on the last line */
};

typedef bool command_handler(const struct command *command, void *context, struct error *err);

enum command_form {
    COMMAND_BARE,  /* whatever follows the name is a comment */
    COMMAND_VALUE, /* one value, which command_value gives */
    COMMAND_LIST,  /* one operand or more */
};

/* A table of these ends with NULL names. */
struct command_spec {
    const char *names; /* blank-separated spellings */
    enum command_form form;
    command_handler *read;
    int code; /* for a handler that serves several commands */
};

/* The first operand, of a command that is not bare. */
const struct value *command_value(const struct command *command);
/*
 * Reads that operand as the name of an area, a data set or an exit. It cannot start with a digit.
 */
bool command_name(const struct command *command, char name[NAME_SIZE], struct error *err);
/* Reads that operand as a number, in decimal or as X'...'. */
bool command_number(const struct command *command, uint32_t least, uint32_t most, uint32_t *number,
                    struct error *err);

#endif
