/*
 * Finds the one file that a DD name stands for, by RECON or without it.
 * Private to recon/.
 */
#ifndef RECON_LOCATION_H
#define RECON_LOCATION_H

#include "dd/dd.h"
#include "recon/state.h"

/*
 * Gives the file at the DSN of a RECON_DATA_SET or a RECON_AREA_COPY, and tags that file. If the
 * job has the DD, it must be DUMMY or name the same file.
 */
bool dbrc_find_registered(struct recon *recon, const struct recon_record *record, const char *dd,
                          const struct dd_value **file, struct error *err);

/* Gives the file that the DD names, or else the one under IMS_HOME, or else NULL. */
bool dbrc_find_unregistered(struct dbrc *dbrc, const char *dd, const struct dd_value **file,
                            struct error *err);

#endif
