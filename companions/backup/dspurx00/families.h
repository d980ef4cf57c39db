/* The commands, in a file for each family of records, and what the families ask of each other. */
#ifndef DSPURX00_FAMILIES_H
#define DSPURX00_FAMILIES_H

#include "command.h"
#include "show.h"

extern const struct command_spec HEADER_COMMANDS[];
extern const struct command_spec DATABASE_COMMANDS[];
extern const struct command_spec DATA_SET_COMMANDS[];
extern const struct command_spec AREA_COMMANDS[];
extern const struct command_spec PARTITION_COMMANDS[];
extern const struct command_spec EVENT_COMMANDS[];
extern const struct command_spec GROUP_COMMANDS[];
extern const struct command_spec LOG_COMMANDS[];
extern const struct command_spec LIST_COMMANDS[];
extern const struct command_spec GENJCL_COMMANDS[];

void header_show(struct sheet *sheet, const struct recon_record *header);
void database_show(struct sheet *sheet, const struct recon_record *database);
void data_set_show(struct sheet *sheet, const struct recon_record *data_set);
void event_show(struct sheet *sheet, const struct recon_record *event);
void group_show(struct sheet *sheet, const struct recon_record *group);

/* The operands that say how a data set is copied. data_set_store applies them, and puts it. */
extern const struct operand_spec DATA_SET_SETTINGS[];
bool data_set_store(struct session *session, struct command *command, struct recon_record *data_set,
                    struct error *err);

/* The list of an area's data sets, within its record. */
void area_show_copies(struct sheet *sheet, const struct recon_key *area);

/* Of the data set that dfsurdb0 restores when no DD picks one. NULL if the area has none. */
const char *area_recovery_dsn(const struct catalog *catalog, const struct recon_key *area,
                              struct error *err);

/*
 * A database or data set that is deleted leaves its groups at the next groups_settle, so that a
 * deck of deletions rewrites a large group only once.
 */
bool groups_forget(struct session *session, struct recon_key key, struct error *err);
bool groups_settle(struct session *session, struct error *err);

#endif
