/*
 * Reads and echoes the free-form commands of the DEDB utilities. A command is a name, and then
 * operands up to the next blank; the rest of the line is a comment. A comma at the end of the
 * operands continues them on the next line.
 */
#ifndef STEP_DEDB_COMMAND_READER_H
#define STEP_DEDB_COMMAND_READER_H
#include "fastpath/command.h"
#include "step/step.h"

enum { MOST_COMMAND_TABLES = 3 };

struct command_reader {
    struct step *step;
    const struct command_spec *tables[MOST_COMMAND_TABLES]; /* the unused ones are NULL */
    struct deck deck;
    size_t next;
};

/* Reads the cards of a DD, or else of standard input. The caller has set `step` and `tables`. */
bool commands_open(struct command_reader *reader, const char *dd_name, struct error *err);
/* Echoes the comment lines that come next, and says whether a command follows them. */
bool commands_remain(struct command_reader *reader);
/* Echoes and parses the next command. A faulty one is consumed too, so the caller can go on. */
bool command_read(struct command_reader *reader, struct command *command, struct error *err);

#endif
