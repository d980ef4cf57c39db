/* Undoes the committed changes of a run from its log, as one new logged transaction. */
#ifndef RECOVERY_BACKOUT_H
#define RECOVERY_BACKOUT_H

#include "database/environment.h"
#include "database/update/update.h"

/* What a failure is to be blamed on. */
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
    const char *name;       /* that the logs must have started with */
    const char *checkpoint; /* to go back to; NULL for the last, or after a failure for none */

    enum backout_fault fault;
    struct identity log; /* the last one; and so the next three */
    const char *label;
    bool has_ended;      /* normally */
    bool has_checkpoint; /* the run goes back to one, and not to its start */
    uint64_t commits;    /* that are to be undone */
    uint64_t blocks;     /* that were restored or cut off */

    /* The backout's own. */
    struct sort *sort;
    struct undone_set *sets;
    size_t set_count;
    uint64_t changes;      /* read so far, by which they are numbered */
    uint64_t first_change; /* to be undone */
    uint64_t *ends;        /* for each log, the number after its last committed change */
    size_t log_count;
    struct database **databases;
    size_t database_count;
    struct update *update;
};

/* Reads a DD of logs. They come oldest first. */
bool backout_read(struct backout *backout, const struct dd *dd, struct error *err);

/* Opens the databases, which settles a killed run. They must be as the last commit left them. */
bool backout_open(struct backout *backout, struct library *library, struct error *err);

bool backout_apply(struct backout *backout, struct error *err);
void backout_close(struct backout *backout);

#endif
