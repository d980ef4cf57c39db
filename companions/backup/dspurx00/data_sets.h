/* INIT.DBDS, CHANGE.DBDS and DELETE.DBDS. */
#ifndef DSPURX00_DATA_SETS_H
#define DSPURX00_DATA_SETS_H

#include "show.h"

extern const struct command_spec DATA_SET_COMMANDS[];

void data_set_show(struct record_printer *printer, const struct recon_record *data_set);

/* The operands that say how a data set is copied, which the PART commands also take. */
extern const struct operand_spec DATA_SET_SETTINGS[];

/* Applies those operands to the record, and stores it in RECON. */
bool data_set_store(struct session *session, struct command *command, struct recon_record *data_set,
                    struct error *err);

#endif
