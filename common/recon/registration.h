/*
 * A registered data set has a tag that says where its RECON is. A job that gives no RECON DDs, as
 * dynamic allocation allows on z/OS, finds RECON by it, or is refused before it changes the file.
 * HALDB partitions have none, since nothing can open them without RECON.
 */
#ifndef RECON_REGISTRATION_H
#define RECON_REGISTRATION_H

#include "recon/recon.h"

/* Tags the file at a DSN now, and again in the next call, by when the job may have created it. */
bool registration_keep_tagged(struct recon *recon, const char *dsn, struct error *err);
void registration_tag_pending(const struct dbrc *dbrc);
/* After a commit: tags what was registered since `change_count` was `mark`, and untags the rest. */
void registration_follow_changes(struct recon *recon, uint64_t mark);

/* The places of RECON1 to RECON3; empty for one that is not in use. */
struct recon_places {
    struct path paths[RECON_FILES];
};

/* False if the file has no tag. */
bool registration_read(const char *path, struct recon_places *places);
/* Whether RECON has a data set or a copy of an area at this path. */
bool registration_exists(const struct recon *recon, const char *path);

/* Refuses a change to a file that belongs to a RECON which the step is not using. */
bool registration_check(struct dbrc *dbrc, const struct dd_value *file, struct error *err);

#endif
