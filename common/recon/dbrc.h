/*
 * A job's use of DBRC: whether it is on, how strict it is, and the RECON that it has found.
 */
#ifndef RECON_DBRC_H
#define RECON_DBRC_H

#include "recon/context.h"

/* RECON, if DBRC is on and a call has found it; else NULL. */
struct recon *dbrc_active(const struct dbrc *dbrc);

/* Comes after all publications: tags the registered data sets that were created, and releases
 * RECON. */
void dbrc_close(struct dbrc *dbrc);

#endif
