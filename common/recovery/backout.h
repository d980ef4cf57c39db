/*
 * Undoes the committed changes of a run from its logs, as one new logged transaction.
 *
 * The logs are read once, forwards, and the old bytes of their changes are sorted by block. Changes
 * are numbered as they are read. Only at the end is it known which numbers are to be undone: those
 * after the chosen checkpoint, and before the last commit of their log. The data sets must be
 * exactly as the last commit left them, since old bytes cannot be laid over later work.
 *
 * A transaction that never committed is no concern here. The journal undoes it when the databases
 * are opened.
 */
#ifndef RECOVERY_BACKOUT_H
#define RECOVERY_BACKOUT_H

#include "database/environment.h"
#include "database/update/update.h"

/* The cause of a failure, from which the caller derives IBM's return code. */
enum backout_fault {
    BACKOUT_LOG_UNREADABLE,
    BACKOUT_LOG_DAMAGED,
    BACKOUT_WRONG_PSB,
    BACKOUT_OUT_OF_ORDER,
    BACKOUT_NO_CHECKPOINT,
    BACKOUT_NOT_UNDOABLE,
    BACKOUT_DATABASE_UNAVAILABLE,
    BACKOUT_IO,
};

/* The caller sets the first three members, and zeroes the rest. */
struct backout {
    struct environment *env;
    const char *name; /* the PSB or utility that must have written the logs */
    /*
     * The id of the checkpoint to go back to. With NULL, a run that ended goes back to its last
     * checkpoint, or else to the start of its last log, and nothing is undone of a run that failed.
     */
    const char *checkpoint;

    enum backout_fault fault;
    struct identity log; /* the last log; the next two members are of this log too */
    const char *label;
    bool has_ended;      /* the run ended normally */
    bool has_checkpoint; /* the run goes back to a checkpoint, and not to its start */
    uint64_t commits;    /* that are to be undone */
    uint64_t blocks;     /* that were restored or cut off */

    /* The backout's own. */
    struct sort *sort;
    struct undone_set *sets;
    size_t set_count;
    uint64_t changes;      /* how many have been read, and so the number of the next */
    uint64_t first_change; /* the number of the first that is to be undone */
    uint64_t *ends;        /* for each log, the number after its last committed change */
    size_t log_count;
    struct database **databases;
    size_t database_count;
    struct update *update;
};

/* Reads a DD of logs. They come oldest first. */
bool backout_read(struct backout *backout, const struct dd *dd, struct error *err);

/* Opens the databases, and fails unless they are as the last commit in the logs left them. */
bool backout_open(struct backout *backout, struct library *library, struct error *err);

/* Restores the blocks and commits. It is needed only if `commits` is above 0. */
bool backout_apply(struct backout *backout, struct error *err);
void backout_close(struct backout *backout);

#endif
