/*
 * A whole reorganization, from the plan to the commit. This is the top of reorg/rewrite/.
 *
 * A *rewrite* makes new data sets for existing databases, as shadows (io/publish.h) beside the old
 * ones. It checks them, and then one commit replaces the data sets, changed DBD sources and RECON
 * together. The old files are never changed, so a failure before the commit leaves them in use.
 * Each is locked exclusively from before it is read until the rewrite is closed, so no update can
 * be lost.
 *
 * How the new files are made depends on the database:
 *
 *  part_rewrite.h    a partition or an area by itself; or all areas of a DEDB with a new DBD
 *  redistribution.h  a HALDB whose records change partitions; or a PSINDEX that is built anew
 *  family.h          any other database, with its logical relatives and its secondary indexes
 *
 * All three build on the same modules:
 *
 *  rewrite.h         the shared state, and the load or copy of one database into shadows
 *  new_dbds.h        changes of structure: their checks, and their way into the IMS directory
 *  new_files.h       the check of the shadows, their image copies, and the commit
 *
 * This module only chooses among the three. A program that needs other steps in between uses a
 * struct rewrite and those modules directly. Otherwise it calls, in this order:
 *
 *  reorganization_open
 *  new_dbds_add and new_dbds_check, if the structure changes
 *  reorganization_plan
 *  reorganization_run
 *  new_files_retire_copies
 *  reorganization_close
 */
#ifndef REORG_REWRITE_REORGANIZATION_H
#define REORG_REWRITE_REORGANIZATION_H

#include "dataset/control.h"
#include "reorg/rewrite/redistribution.h"
#include "reorg/rewrite/rewrite.h"

/* A zeroed one may be opened or closed. It must not move once it is open. */
struct reorganization {
    struct rewrite rewrite;
    /*
     * For each part; all are set at first. Before the run, the caller may clear some, unless there
     * are new DBDs or a redistribution is needed.
     */
    bool *is_chosen;
    struct control family; /* the plan of family.h; empty if the rewrite is by part */
    struct redistribution redistribution;
};

/* As rewrite_open. */
bool reorganization_open(struct reorganization *reorganization, struct environment *env,
                         struct library *library, const char *name, struct error *err);

/*
 * Decides what has to be written, but locks and changes nothing. With NULL for `moves`, no record
 * leaves its partition and no PSINDEX is built anew, as a caller needs that wants only some parts.
 */
bool reorganization_plan(struct reorganization *reorganization,
                         const struct redistribution_options *moves, struct error *err);

/* Writes, checks and commits the new files. At least one part is chosen. */
bool reorganization_run(struct reorganization *reorganization, struct error *err);

void reorganization_close(struct reorganization *reorganization);

/* Whether all areas of a DEDB are loaded by a new DBD, which is then the only one. */
bool reorganization_reloads_areas(const struct reorganization *reorganization);

#endif
