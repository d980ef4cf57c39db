/* INIT.DB, CHANGE.DB and DELETE.DB. */
#ifndef DSPURX00_DATABASES_H
#define DSPURX00_DATABASES_H

#include "show.h"

extern const struct command_spec DATABASE_COMMANDS[];

void database_show(struct record_printer *printer, const struct recon_record *database);

#endif
