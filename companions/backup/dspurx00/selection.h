/* The records that a command's operands name. */
#ifndef DSPURX00_SELECTION_H
#define DSPURX00_SELECTION_H

#include "command.h"

/* DBD(), and DDN() or AREA() */
extern const struct operand_spec DATA_SET_NAME[];

/* DBD() with or without DDN() or AREA(), or else GROUP() */
extern const struct operand_spec DATA_SET_SELECTION[];

/* Adds the DDN() or AREA() to a key that has its database. */
bool select_name(const struct session *session, const struct command *command,
                 struct recon_key *key, struct error *err);

/* Gets the record of a database, a data set or a group. Fails if it is not registered. */
bool select_record(const struct catalog *catalog, struct recon_key key, struct recon_record *record,
                   struct error *err);
bool select_database(const struct session *session, const struct command *command,
                     struct recon_record *database, struct error *err);
bool select_data_set(const struct session *session, const struct command *command,
                     struct recon_record *data_set, struct error *err);

typedef bool data_set_visitor(void *context, const struct recon_record *data_set,
                              struct error *err);
bool select_each_data_set(const struct session *session, const struct command *command,
                          data_set_visitor *visit, void *context, struct error *err);

/* Picks a history record by EVENT(), or by a time stamp of which only a prefix may be given. */
struct record_choice {
    uint64_t event;
    uint64_t time;
    uint64_t precision;
};

bool choice_read(const struct command *command, const char *time_keyword,
                 struct record_choice *choice, struct error *err);
bool choice_fits(const struct record_choice *choice, const struct recon_record *record);

#endif
