/*
 * RECON: two checksummed copies and a spare. A change replaces them all in one publication, whose
 * shadows are the lock. Readers take none.
 */
#ifndef RECON_RECON_H
#define RECON_RECON_H

#include "recon/dbrc.h"
#include "recon/names.h"
#include "recon/state.h"

/* Sets `recon` to NULL if DBRC is off. Replaces a bad copy, with a warning. */
bool recon_find(struct dbrc *dbrc, struct recon **recon, struct error *err);

/* The same for those who cannot do without DBRC. */
struct recon *recon_require(struct dbrc *dbrc, struct error *err);

/* For INIT.RECON: its generation is 0 if the files are all missing or empty. */
struct recon *recon_open_or_prepare(struct dbrc *dbrc, struct error *err);

/* Reads it again if another job has changed it. Texts of records lapse. */
bool recon_refresh(struct recon *recon, struct error *err);

/* Locks and refreshes it. The publication may hold files that are to appear with the change. */
bool recon_begin(struct recon *recon, struct publication *publication, struct error *err);

/* Commits that publication, which the caller closes as ever. */
bool recon_commit(struct recon *recon, struct error *err);

typedef bool recon_change(struct recon *recon, void *context, struct error *err);

/* All three in one. `publication` may be NULL. */
bool recon_update(struct recon *recon, struct publication *publication, recon_change *change,
                  void *context, struct error *err);

/* The same for a step that only reads, and so must also serve a user who may not write RECON. */
bool recon_update_if_permitted(struct recon *recon, recon_change *change, void *context,
                               bool *is_done, struct error *err);

/* Appends a whole copy as it is in memory, which serves as RECON1 if all are lost. */
void recon_encode(const struct recon *recon, struct buffer *to);

#endif
