/* What each command takes, and the reading of its operands. */
#ifndef DSPURX00_COMMAND_H
#define DSPURX00_COMMAND_H

#include "lexer.h"
#include "session.h"

enum operand_use {
    TAKES_VALUE,  /* KEYWORD(value), which the command's function reads */
    TAKES_LIST,   /* the same with any number of values */
    TAKES_WORD,   /* the same with none */
    SETS_FLAG,    /* the first keyword sets `flag`, and the second clears it */
    KEEPS_VALUE,  /* only z/OS needs it: it is stored and listed */
    KEEPS_WORD,   /* the same for one of several bare keywords */
    KEEPS_SWITCH, /* the same for two, listed as YES and NO */
    IS_IGNORED,
    IS_REFUSED,
};

/* A list of these ends with NULL keywords. */
struct operand_spec {
    const char *keywords; /* blank-separated; they exclude each other unless ignored */
    enum operand_use use;
    uint64_t flag;
    const char *reason;  /* why it is ignored or refused */
    const char *label;   /* in listings, of one that is kept */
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
    const char *required; /* blank-separated keywords; one that excludes such a keyword will do */
    const struct operand_spec *operands[5];
    enum recon_kind kind; /* for a function that serves several commands */
};

/* Sets the command's spec, if the name is known, and checks the form of its operands. */
bool command_check(struct command *command, struct error *err);
void command_note_ignored(struct step *step, const struct command *command);

bool command_has(const struct command *command, const char *keyword);

/* The first of the blank-separated keywords that the command has, or NULL. */
const char *command_find(const struct command *command, const char *keywords);
const struct value *command_value(const struct command *command, const char *keyword);

/* Each leaves its result alone if the operand is absent. */
bool command_name(const struct command *command, const char *keyword, char name[NAME_SIZE],
                  struct error *err);
bool command_number(const struct command *command, const char *keyword, uint32_t least,
                    uint32_t most, uint64_t *number, struct error *err);
/* `precision` is as for timestamp_parse. */
bool command_time(const struct command *command, const char *keyword, uint64_t *time,
                  uint64_t *precision, struct error *err);
bool command_path(const struct command *command, const struct value *value, const char **path,
                  struct error *err);

/* Gives a record the command's flags and kept operands. */
bool command_apply(struct command *command, struct recon_record *record, struct error *err);

/* Sets one line of a record's operands. */
bool command_keep(struct command *command, const char *keyword, const char *value,
                  struct recon_record *record, struct error *err);

/* Finds the line of a record's operands that has one of the keywords. */
struct kept_operand {
    char keyword[16];
    const char *value; /* not terminated */
    size_t length;
};
bool kept_operand_find(const char *operands, const char *keywords, struct kept_operand *kept);

#endif
