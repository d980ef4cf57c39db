/* Checkpoint and restart. A checkpointed copy is kept as NAME.partial until it is whole. */
#ifndef DFSURGU0_RESTART_H
#define DFSURGU0_RESTART_H

#include "database/database.h"
#include "database/salvage/salvage.h"
#include "index_unloads.h"
#include "migration.h"
#include "outputs.h"
#include "recon/unloads.h"
#include "statements.h"
#include "store/hd/cursor.h"

struct unload {
    struct step *step;
    struct request request;
    struct migration *migration; /* NULL without MIGRATE; likewise for MIGRATX */
    struct index_unloads *indexes;
    const struct dbd *written; /* the segment types of the outputs */
    struct database *database;
    struct cursor *cursor;
    size_t part_count; /* of areas or partitions to unload */
    size_t parts_lost;
    struct salvage salvage; /* has a step only with --salvage */
    struct copies copies;
    struct tally tally;
    struct unloaded_unit *units; /* that have been opened */
    size_t unit_count;

    const struct dd *checkpoint_dd; /* NULL without checkpoints */
    struct checkpoint checkpoint;
    uint64_t interval;
    uint64_t next_checkpoint; /* at the first root after this many segments */
};

/* Opens the copies, afresh or where DFSURSRT says, and positions the cursor to match. */
bool start_or_restart(struct unload *unload, struct error *err);
/* `root` has been read, but not yet counted or written. */
bool take_checkpoint(struct unload *unload, const struct segment *root, struct error *err);

#endif
