/* The records that a command's operands name. */
#ifndef DSPURX00_SELECTION_H
#define DSPURX00_SELECTION_H

#include "command.h"

/* DBD(), and DDN() or AREA() */
extern const struct operand_spec DATA_SET_NAME[];

/* The same, or DBD() alone, or GROUP() */
extern const struct operand_spec DATA_SET_SELECTION[];

/* Of the record of a database or a data set: whether that is a DEDB or an area. */
static inline bool is_fast_path(const struct recon_record *record)
{
    return (record->flags & FLAG_FAST_PATH) != 0;
}

bool is_registered_dedb(const struct catalog *catalog, const char *database);

/* Adds the DDN() or AREA() to a key that has its database. */
bool select_name(const struct session *session, const struct command *command,
                 struct recon_key *key, struct error *err);

/* Gets a database, a data set or a group, or fails for want of it. */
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

/* A record's EVENT(), or the digits that its time starts with. */
struct record_choice {
    uint64_t event;
    uint64_t time;
    uint64_t precision;
};

bool choice_read(const struct command *command, const char *time_keyword,
                 struct record_choice *choice, struct error *err);
bool choice_fits(const struct record_choice *choice, const struct recon_record *record);

uint64_t count_records(const struct catalog *catalog, enum recon_kind kind, const char *database,
                       const char *name);

/* The arguments select as for recon_scan. */
bool delete_records(struct catalog *catalog, enum recon_kind kind, const char *database,
                    const char *name, struct error *err);

#endif
