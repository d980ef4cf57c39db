/*
 * What RECON says that a recovery of one data set needs: an image copy, perhaps an accumulation,
 * and logs.
 *
 * An ALLOC record says that a log changes the data set. A *floor* is the event up to which those
 * records are of changes that a copy already holds, so only the logs above the floor are needed.
 *
 * A time-stamp recovery, or *rewind*, abandons the history between its target time and the time at
 * which it ran. The copies, loads and logs from that stretch are *undone*: they stay in RECON, and
 * serve only a recovery to a time before the rewind ran. `until` is always the time to recover to,
 * or END_OF_TIME.
 */
#ifndef RECON_RECOVERY_PLAN_H
#define RECON_RECOVERY_PLAN_H

#include "recon/recon.h"

#define END_OF_TIME UINT64_MAX

struct recovery_plan {
    struct recon_record copy;
    bool has_accumulation;
    struct recon_record accumulation;
    struct recon_record *logs; /* oldest first, in the job's arena */
    size_t log_count;
};

/*
 * Chooses the newest valid copy, the accumulation that reaches furthest, and the logs after both.
 */
bool recovery_plan(const struct recon *recon, const char *database, const char *dd, uint64_t until,
                   struct recovery_plan *plan, struct error *err);

/* The newest valid copy that a recovery to `until` can start from. */
bool recovery_find_copy(const struct catalog *catalog, const char *database, const char *dd,
                        uint64_t until, struct recon_record *copy);

/* The last load or reorganization up to `until` that has not been undone. */
bool recovery_find_reorganization(const struct catalog *catalog, const char *database,
                                  const char *dd, uint64_t until,
                                  struct recon_record *reorganization);

/* Whether a copy, or a record that stands for one, was taken before a reorganization. */
bool recovery_precedes(const struct recon_record *copy, const struct recon_record *reorganization);

uint64_t recovery_floor(const struct catalog *catalog, const struct recon_record *copy);

/* Whether a time-stamp recovery before `until` has undone an event in a data set's history. */
bool recovery_has_undone(const struct catalog *catalog, const struct recon_record *event,
                         uint64_t until);

/* The ALLOC records above a floor that a recovery to a time could need, each with its log. */
struct needed_logs {
    struct recon_scan scan;
    uint64_t floor;
    uint64_t until;
    struct recon_record allocation;
    struct recon_record log; /* has no path if it was deleted */
};

struct needed_logs recovery_logs(const struct catalog *catalog, const char *database,
                                 const char *dd, uint64_t floor, uint64_t until);
bool recovery_next_log(struct needed_logs *logs);

/* Fails if DELETE.LOG has removed the log's record. */
bool recovery_check_log_known(const struct needed_logs *logs, struct error *err);

/* Whether an accumulation can take the place of the current log in this recovery. */
bool recovery_is_accumulated(const struct needed_logs *logs,
                             const struct recon_record *accumulation);

/*
 * Appends a line for the `operands` of an accumulation, which gives the floor of one member. The
 * accumulation has none of that member's changes up to the floor.
 */
void recovery_add_floor(struct buffer *lines, const char *database, const char *dd, uint64_t floor);

#endif
