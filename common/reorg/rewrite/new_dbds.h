/*
 * Makes a rewrite change the structure of its databases.
 *
 * A rewrite with new DBDs has two libraries. The old files are opened by the DBDs in the IMS
 * directory, and the new files are written by a second library, in which the new DBDs hide the old
 * ones. Each segment is translated on its way (reorg/rewrite/translation.h), and the commit that
 * publishes the files also replaces the sources (reorg/rewrite/install.h).
 */
#ifndef REORG_REWRITE_NEW_DBDS_H
#define REORG_REWRITE_NEW_DBDS_H

#include "reorg/rewrite/rewrite.h"

/* `dbd` has been compiled from `file`, which is a regular file, since it is read again. */
bool new_dbds_add(struct rewrite *rewrite, const struct dd_value *file, const struct dbd *dbd,
                  struct error *err);

/*
 * Comes once, after the last new_dbds_add and before any plan or work. Refuses each change that can
 * be seen to be impossible or harmful without reading the data.
 */
bool new_dbds_check(struct rewrite *rewrite, struct error *err);

/* After any failure. If there are new DBDs, replaces a hint that was written for a reload. */
void new_dbds_explain(const struct rewrite *rewrite, struct error *err);

#endif
