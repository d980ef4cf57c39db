/* Puts the sources of new DBDs into the IMS directory, in step with the new data sets. */
#ifndef REORG_REWRITE_INSTALL_H
#define REORG_REWRITE_INSTALL_H

#include "reorg/rewrite/rewrite.h"

/*
 * Chooses the source's path in IMS, and reads its text. Refuses a source whose COPY statements
 * would give other statements there. new_dbds_check calls this.
 */
bool install_prepare(struct rewrite *rewrite, struct new_dbd *source, struct error *err);

/*
 * Comes just before the commit. A source that replaces another joins the publication, and so does a
 * copy of the old source, in the folder "replaced". A source with a new name is published at once.
 */
bool install_sources(struct rewrite *rewrite, struct error *err);

#endif
