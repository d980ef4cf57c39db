/* Reads RECON's three files, and chooses among them. Private to recon/. */
#ifndef RECON_COPIES_H
#define RECON_COPIES_H

#include "recon/state.h"

/*
 * Loads the newest sound copy into the catalog, and gives each file its role. If all files are
 * empty or missing, it succeeds with a generation of 0.
 */
bool recon_read_copies(struct recon *recon, struct error *err);

/*
 * Whether the catalog has no uncommitted change, and the first active file still has the identity
 * and the generation that are in memory.
 */
bool recon_is_current(const struct recon *recon);

#endif
