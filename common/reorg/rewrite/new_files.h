/*
 * The end of a rewrite: checks the shadows, takes their image copies, and commits all of them
 * together with their records in RECON.
 */
#ifndef REORG_REWRITE_NEW_FILES_H
#define REORG_REWRITE_NEW_FILES_H

#include "reorg/rewrite/rewrite.h"

/*
 * Checks a new database as imscheck does, and fails on any finding. `neighbours` are the other new
 * databases and indexes, which the checker must read in place of their published files.
 */
bool new_files_check(struct rewrite *rewrite, struct database *database,
                     struct database *const *neighbours, size_t count, struct error *err);

/*
 * Adds the data sets of a new database, which must not change again, to the rewrite's list. If
 * there is a copy_directory, an image copy of each joins the publication.
 */
bool new_files_add(struct rewrite *rewrite, const struct database *database,
                   enum rewrite_action action, struct error *err);

/*
 * Checks, adds and closes a new partition or area. If `fresh` is NULL because making it has failed,
 * this fails with the same error. With `parks`, all shadows so far are synced and give up their
 * descriptors, of which 1,001 partitions would need too many; so none may still be in use.
 */
bool new_files_accept_part(struct rewrite *rewrite, struct database *fresh,
                           enum rewrite_action action, bool parks, struct error *err);

/*
 * Commits the publication. If any new file is registered, RECON changes in the same commit: it
 * records the loads and the image copies, and then whatever `further` adds, which may be NULL.
 */
bool new_files_commit(struct rewrite *rewrite, recon_change *further, void *context,
                      struct error *err);

/*
 * After the commit, reports the image copies that the new ones have made surplus, and with `prunes`
 * deletes their files. A failure is only a warning, since the commit stands.
 */
void new_files_retire_copies(const struct rewrite *rewrite, bool prunes);

#endif
