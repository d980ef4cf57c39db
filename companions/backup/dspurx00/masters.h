/* What INIT.DB, CHANGE.DB and DELETE.DB do for a HALDB, beyond what they do for any database. */
#ifndef DSPURX00_MASTERS_H
#define DSPURX00_MASTERS_H

#include "command.h"

bool master_describe(struct session *session, struct command *command, struct recon_record *master,
                     struct error *err);
bool haldb_change(struct session *session, struct command *command, struct recon_record *database,
                  struct error *err);
bool haldb_erase(struct session *session, const struct recon_record *database, struct error *err);

#endif
