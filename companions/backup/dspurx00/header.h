/* RECON as a whole: INIT.RECON, CHANGE.RECON and BACKUP.RECON. */
#ifndef DSPURX00_HEADER_H
#define DSPURX00_HEADER_H

#include "show.h"

extern const struct command_spec HEADER_COMMANDS[];

void header_show(struct record_printer *printer, const struct recon_record *header);

#endif
