/* Reads RECON's three files, and chooses among them. Private to recon/. */
#ifndef RECON_COPIES_H
#define RECON_COPIES_H

#include "recon/state.h"

/* Reads the newest sound copy, and gives each file its role. All empty leaves the generation at 0.
 */
bool recon_read_copies(struct recon *recon, struct error *err);

/* Whether an active copy still starts as the one in memory does. */
bool recon_is_current(const struct recon *recon);

#endif
