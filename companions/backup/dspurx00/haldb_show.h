/* What the listing of a master or a partition has beyond that of any database. */
#ifndef DSPURX00_HALDB_SHOW_H
#define DSPURX00_HALDB_SHOW_H

#include "show.h"

void haldb_show(struct record_printer *printer, const struct recon_record *database);

#endif
