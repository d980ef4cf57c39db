/*
 * A job's use of DBRC: whether it is on, how strict it is, and the RECON that it has found.
 */
#ifndef RECON_DBRC_H
#define RECON_DBRC_H

#include "recon/context.h"

/* RECON, if DBRC is on and a call has found it; else NULL. */
struct recon *dbrc_active(const struct dbrc *dbrc);

/*
 * Tags the registered data sets that the job has created, and frees RECON. All publications must
 * have ended.
 */
void dbrc_close(struct dbrc *dbrc);

#endif
