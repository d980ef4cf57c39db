/*
 * Checkpoint and restart of an unload.
 *
 * A checkpoint is taken just before a root is written. Each copy gets a checkpoint record and is
 * synced, and only then is the checkpoint file (dataset/checkpoint.h) replaced. So that file always
 * names sizes at which the copies are durable. Until a copy is whole it is kept as NAME.partial,
 * which outlives a failure.
 *
 * A restart checks that the database is in the state that the checkpoint saw, and that each copy
 * has the checkpoint's record where it should. It then cuts the copies back to that record,
 * restores the counts and the digest, and puts the cursor before the root.
 */
#ifndef REORG_UNLOAD_CHECKPOINTER_H
#define REORG_UNLOAD_CHECKPOINTER_H

#include "database/database.h"
#include "dataset/checkpoint.h"
#include "reorg/unload/output.h"
#include "store/hd/cursor.h"

/* Zeroed options ask for neither checkpoints nor a restart. The two DDs may name one file. */
struct checkpoint_options {
    const struct dd *checkpoint_dd; /* gets each checkpoint; or NULL */
    uint64_t interval;              /* the least number of segments between two checkpoints */
    const struct dd *restart_dd;    /* has the checkpoint to restart from; or NULL */
};

static inline bool checkpoints_are_used(const struct checkpoint_options *options)
{
    return options->checkpoint_dd != NULL || options->restart_dd != NULL;
}

struct checkpointer {
    struct environment *env;
    struct checkpoint_options options;
    struct unload_output *output;
    struct checkpoint latest; /* its number is 0 until one has been taken or restarted from */
    uint64_t due; /* a checkpoint is due at the first root once the output has this many segments */
};

/*
 * Comes before the output's shadows are created. For a restart, it reads the checkpoint, refuses
 * one that does not suit the database or the output, and gives the output its counts back.
 */
bool checkpointer_open(struct checkpointer *checkpointer, const struct checkpoint_options *options,
                       const struct database *database, struct unload_output *output,
                       struct error *err);

/* Takes the place of unload_output_start in a restart, and positions the cursor to match. */
bool checkpointer_restart(struct checkpointer *checkpointer, struct cursor *cursor,
                          struct error *err);

/* `root` is what the cursor has just given, and has not been written yet. */
bool checkpointer_take(struct checkpointer *checkpointer, const struct cursor *cursor,
                       const struct segment *root, struct error *err);

#endif
