/* LIST.DB EXPORT: a deck that defines a HALDB again, with the same ids and so the same files. */
#ifndef DSPURX00_EXPORT_H
#define DSPURX00_EXPORT_H

#include "command.h"

/* Adds the commands that define a master and its partitions to the DD EXPORT. */
bool haldb_export(struct session *session, struct command *command,
                  const struct recon_record *master, struct error *err);

#endif
