/*
 * Rewrites a whole HALDB whose records may belong in other partitions than those that hold them.
 * That is so after INIT.PART, CHANGE.PART or DELETE.PART. A PSINDEX is built anew in the same way,
 * from the HALDB that it indexes.
 *
 * All such records go into one sort (reorg/rewrite/move_sort.h). Then each partition in turn is
 * loaded from its share of the sort, and also from its own files if it keeps its records. A
 * partition does keep them unless it has PINIT or an exit selects the partitions. The rewrite's
 * commit replaces all partitions, and clears PINIT.
 */
#ifndef REORG_REWRITE_REDISTRIBUTION_H
#define REORG_REWRITE_REDISTRIBUTION_H

#include "reorg/rewrite/move_sort.h"

struct redistribution_options {
    bool spares_sound_index;    /* a PSINDEX is built anew only if it may be out of date */
    bool skips_lost_partitions; /* goes on without a former partition whose files are unusable */
};

/* A zeroed one is not needed, and may be recorded and closed. A planned one must not move. */
struct redistribution {
    bool is_needed;
    struct former_partitions formers;
    struct move_sort moves;
    uint64_t first_event;           /* RECON's last event before any data was read */
    struct succession *successions; /* for each partition, once it has been loaded */
};

/* Sets `is_needed`. The rewrite is of a whole HALDB, and has no new DBDs. No data set is locked. */
bool redistribution_plan(struct redistribution *work, struct rewrite *rewrite,
                         struct redistribution_options options, struct error *err);

/* Leaves the new files of all partitions checked and added (reorg/rewrite/new_files.h). */
bool redistribution_run(struct redistribution *work, struct error *err);

/*
 * Within the change to RECON, after the new files have been recorded. It is due even if no
 * redistribution was needed, since the plan may have settled former partitions.
 */
bool redistribution_record(struct recon *recon, const struct redistribution *work,
                           struct error *err);

void redistribution_close(struct redistribution *work);

#endif
