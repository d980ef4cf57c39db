/*
 * Whether RECON allows a use of a data set. Who holds one is the affair of its lock, so nothing is
 * recorded that a killed job could leave behind.
 */
#ifndef RECON_AUTHORIZATION_H
#define RECON_AUTHORIZATION_H

#include "dd/dd.h"
#include "recon/recon.h"
#include "store/header.h"

enum usage {
    USE_READ,       /* by a utility */
    USE_COMPARISON, /* a reading whose only result is whether it matches another; no flag bars it */
    USE_APPLICATION_READ,
    USE_APPLICATION_UPDATE,
    USE_REORGANIZATION, /* by a utility that changes it in place, or replaces it */
    USE_RECOVERY,
    USE_LOAD, /* as USE_REORGANIZATION, by one that replaces it and so needs no initialization */
};

/*
 * Finds a data set's file: by its DD, else by its DSN in RECON, else under IMS_HOME. A DD that
 * contradicts RECON is refused. `file` is NULL if it is nowhere named. For an area it is the first
 * copy that is available, or else the first.
 */
bool dbrc_find_file(struct dbrc *dbrc, const char *database, const char *dd,
                    const struct dd_value **file, struct error *err);

/* Reads the header of that file, without a lock. False unless it is a data set of this database. */
bool dbrc_peek(struct dbrc *dbrc, const char *database, const char *dd, struct header *header);

/* The caller holds the data set's lock, so that the answer stays true. */
bool dbrc_authorize(struct dbrc *dbrc, const char *database, const char *dd, enum usage usage,
                    struct error *err);

/* Whether changes to the data set have to be logged. Comes after one of the other two. */
bool dbrc_is_recoverable(const struct dbrc *dbrc, const char *database, const char *dd);

/* RECON, if DBRC is on and has the data set; else NULL. Comes after one of the other two. */
struct recon *dbrc_registry(const struct dbrc *dbrc, const char *database, const char *dd);

#endif
