/*
 * The tables that describe commands, and the reading of a command's operands.
 *
 * Many of IBM's operands mean nothing here, but a deck from z/OS should run unchanged and list as
 * it did there. Such an operand is "kept": it is stored as a line KEYWORD=value in the record's
 * `operands` text, and shown in listings. A few values that we do use, such as LOGRET and a
 * partition's attributes, are stored in the same way.
 */
#ifndef DSPURX00_COMMAND_H
#define DSPURX00_COMMAND_H

#include "lexer.h"
#include "session.h"

enum operand_use {
    TAKES_VALUE,  /* KEYWORD(value), which the command's function reads */
    TAKES_LIST,   /* KEYWORD(value,...), which the command's function reads */
    TAKES_WORD,   /* a bare KEYWORD, which the command's function tests */
    SETS_FLAG,    /* the first keyword sets `flag`, and the second clears it */
    KEEPS_VALUE,  /* KEYWORD(value), which is kept */
    KEEPS_WORD,   /* one of several bare keywords, which is kept */
    KEEPS_SWITCH, /* one of two bare keywords, kept and listed as YES or NO */
    IS_IGNORED,
    IS_REFUSED,
};

/* A list of these ends with NULL keywords. */
struct operand_spec {
    const char *keywords; /* blank-separated; they exclude each other unless ignored */
    enum operand_use use;
    uint64_t flag;
    const char *reason;  /* why it is ignored or refused */
    const char *label;   /* its name in listings; an operand is kept if it has one */
    const char *initial; /* what is listed until it is given; NULL for nothing */
    const char *choices; /* the values that a kept one may have; NULL for any */
};

enum command_effect { READS_RECON, CHANGES_RECON, CREATES_RECON };

typedef bool command_function(struct session *session, struct command *command, struct error *err);

/* A list of these ends with a NULL name. */
struct command_spec {
    const char *name;
    enum command_effect effect;
    command_function *run;
    /* The required keywords, blank-separated. Another keyword of the same operand_spec will do. */
    const char *required;
    const struct operand_spec *operands[5];
    enum recon_kind kind; /* for a function that serves several commands */
};

/* Checks the operands against the command's spec: their names, their form, and their presence. */
bool command_check_operands(const struct command *command, struct error *err);
void command_note_ignored(struct step *step, const struct command *command);

bool command_has(const struct command *command, const char *keyword);

/* The first of the blank-separated keywords that the command has, or NULL. */
const char *command_find(const struct command *command, const char *keywords);
const struct value *command_value(const struct command *command, const char *keyword);

/* Each of these leaves its result unchanged if the operand is absent. */
bool command_name(const struct command *command, const char *keyword, char name[NAME_SIZE],
                  struct error *err);
bool command_number(const struct command *command, const char *keyword, uint32_t least,
                    uint32_t most, uint64_t *number, struct error *err);
/* `precision` is as for timestamp_parse. */
bool command_time(const struct command *command, const char *keyword, uint64_t *time,
                  uint64_t *precision, struct error *err);
bool command_path(const struct command *command, const struct value *value, const char **path,
                  struct error *err);

/* Applies the command's SETS_FLAG operands and its kept operands to a record in memory. */
bool command_apply(struct command *command, struct recon_record *record, struct error *err);

/* Adds or replaces one line KEYWORD=value in a record's operands. */
bool command_keep(struct command *command, const char *keyword, const char *value,
                  struct recon_record *record, struct error *err);

/* One line of a record's operands. */
struct kept_operand {
    char keyword[16];
    const char *value; /* not terminated */
    size_t length;
};

/* Finds the first line that has one of the blank-separated keywords. */
bool kept_operand_find(const char *operands, const char *keywords, struct kept_operand *kept);

#endif
