/*
 * Writing and reading the tag that leads from a data set to its RECON (see recon/registration.h).
 * Private to recon/.
 */
#ifndef RECON_TAG_H
#define RECON_TAG_H

#include "recon/state.h"

/* Whether the record is that of a file which gets a tag: a data set or an ADS, but no partition. */
bool recon_tag_applies(const struct catalog *catalog, const struct recon_record *record);

/* Tags the file at a DSN. A failure is ignored, since the file may be absent or read-only. */
void recon_tag_write(const struct recon *recon, const char *dsn);

/*
 * recon_tag_keep tags the file now, and has recon_tag_write_pending tag it again at the end of the
 * job, which may have created the file by then.
 */
bool recon_tag_keep(struct recon *recon, const char *dsn, struct error *err);
void recon_tag_write_pending(const struct dbrc *dbrc);

/* The paths of RECON1 to RECON3. The path of a file that is not in use is empty. */
struct recon_places {
    struct path paths[RECON_FILES];
};

/* Returns false if the file has no tag. */
bool recon_tag_read(const char *path, struct recon_places *places);

/* Whether RECON has a data set or an ADS at this path, so that a tag there is not stale. */
bool recon_tag_is_valid(const struct recon *recon, const char *path);

#endif
