/*
 * Converts between paths and the DSNs that RECON stores. A DSN is an absolute path, or a path
 * relative to the directory of RECON1, so that a site can be moved whole.
 */
#ifndef RECON_NAMES_H
#define RECON_NAMES_H

#include "recon/state.h"

/* The path of a DSN, in the job's arena. */
const char *recon_path(const struct recon *recon, const char *dsn, struct error *err);

/*
 * The DSN of a path, in the job's arena. It is relative if the file lies below RECON1's directory.
 */
const char *recon_dsn(const struct recon *recon, const char *path, struct error *err);

/* The absolute path of a DSN, with all links followed. Not even its directory need exist. */
bool recon_resolve(const struct recon *recon, const char *dsn, struct path *resolved,
                   struct error *err);

/* Whether a DSN and a path lead to one file, which need not exist. */
bool recon_is_at(const struct recon *recon, const char *dsn, const char *path);

#endif
