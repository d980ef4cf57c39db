/*
 * A registered data set has a tag that says where its RECON is. A job that gives no RECON DDs, as
 * dynamic allocation allows on z/OS, finds RECON by it, or is refused before it changes the file.
 * HALDB partitions have none, since nothing can open them without RECON.
 */
#ifndef RECON_REGISTRATION_H
#define RECON_REGISTRATION_H

#include "recon/recon.h"

/*
 * After a commit: tags the files that have been registered since `change_count` was `mark`, and
 * untags those that are no longer registered.
 */
void registration_follow_changes(struct recon *recon, uint64_t mark);

/* Refuses a change to a file whose tag names a RECON that the job is not using. */
bool registration_check(struct dbrc *dbrc, const struct dd_value *file, struct error *err);

#endif
