/*
 * Finds a data set's file, and decides whether RECON allows a use of it. Unlike IBM's DBRC, RECON
 * does not record who is using a data set. The file's lock does that, so a killed job leaves no
 * authorization behind.
 */
#ifndef RECON_AUTHORIZATION_H
#define RECON_AUTHORIZATION_H

#include "dd/dd.h"
#include "recon/recon.h"
#include "store/header.h"

enum usage {
    USE_READ,       /* by a utility */
    USE_COMPARISON, /* only to see whether it matches another; no flag bars this */
    USE_APPLICATION_READ,
    USE_APPLICATION_UPDATE,
    USE_REORGANIZATION, /* by a utility that changes it in place, or replaces it */
    USE_RECOVERY,
    USE_LOAD, /* as USE_REORGANIZATION, but it is replaced, so PINIT is no bar */
};

/*
 * Finds a data set's file. For a registered one that is its DSN, and a DD that contradicts RECON is
 * refused. Otherwise it is the DD, or else the file under IMS_HOME, or else NULL. For an area it is
 * the first copy that is available, or else the first.
 */
bool dbrc_find_file(struct dbrc *dbrc, const char *database, const char *dd,
                    const struct dd_value **file, struct error *err);

/* Reads the header of that file, without a lock. False unless it is a data set of this database. */
bool dbrc_peek(struct dbrc *dbrc, const char *database, const char *dd, struct header *header);

/*
 * Refreshes RECON, and fails if it bars this use. The caller holds the data set's lock, so that no
 * other job can load or recover the data set after the check.
 */
bool dbrc_authorize(struct dbrc *dbrc, const char *database, const char *dd, enum usage usage,
                    struct error *err);

/*
 * Whether changes to the data set have to be logged. This function and the next do not look for
 * RECON, so a call such as dbrc_find_file or dbrc_authorize must have come first.
 */
bool dbrc_is_recoverable(const struct dbrc *dbrc, const char *database, const char *dd);

/* RECON, if DBRC is on and the data set is registered; else NULL. */
struct recon *dbrc_registry(const struct dbrc *dbrc, const char *database, const char *dd);

#endif
