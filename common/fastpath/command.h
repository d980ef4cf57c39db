/* The free-form commands of all DEDB utilities. */
#ifndef FASTPATH_COMMAND_H
#define FASTPATH_COMMAND_H

#include "step/statements.h"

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

enum { MOST_COMMAND_TABLES = 3 };

struct command_reader {
    struct step *step;
    const struct command_spec *tables[MOST_COMMAND_TABLES]; /* the unused ones are NULL */
    struct deck deck;
    size_t next;
};

/* Reads a DD, or else standard input, for a reader that has its step and tables. */
bool commands_open(struct command_reader *reader, const char *dd_name, struct error *err);
/* Echoes the comment lines that come next, and says whether a command follows them. */
bool commands_remain(struct command_reader *reader);
/* Echoes and parses the next command. The reader passes a faulty one too, and can go on. */
bool command_read(struct command_reader *reader, struct command *command, struct error *err);

/* The first operand, of a command that is not bare. */
const struct value *command_value(const struct command *command);
/* The same as the name of an area, a data set or an exit, which cannot start with a digit. */
bool command_name(const struct command *command, char name[NAME_SIZE], struct error *err);
/* The same as a number, in decimal or as X'...'. */
bool command_number(const struct command *command, uint32_t least, uint32_t most, uint32_t *number,
                    struct error *err);

#endif
