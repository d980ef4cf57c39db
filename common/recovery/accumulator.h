/*
 * Gathers the committed changes of accumulations and logs, verifies that each transaction starts
 * where the one before it ended, and gives the net change of each block in order.
 */
#ifndef RECOVERY_ACCUMULATOR_H
#define RECOVERY_ACCUMULATOR_H

#include "database/environment.h"
#include "dataset/log.h"
#include "recon/recovery_plan.h"
#include "store/block.h"

/* The changes to one data set. */
struct change_stream {
    char database[NAME_SIZE];
    char dd[NAME_SIZE];

    /* Set by the selector. */
    bool is_wanted;
    bool has_base; /* the changes must go on from `base`; those before it are passed over */
    struct data_state base;
    uint64_t floor;       /* under DBRC, inputs whose events go no higher are passed over */
    bool skips_logs;      /* only an accumulation's changes are wanted */
    bool follows_reloads; /* a later load makes the earlier changes void; else it is an error */
    uint64_t purge_time;  /* commits before it are passed over */

    uint32_t block_size;
    uint64_t transactions; /* that count; an accumulation's are one */
    struct data_state first;
    struct data_state last;
    uint64_t last_time;
    bool was_cut_off; /* a commit lay past the time limit */

    /* The accumulator's own. */
    size_t input;   /* the number of the one that `event` is of */
    uint64_t event; /* of its ALLOC or CA record; 0 if RECON does not have it */
    bool is_pending;
    struct data_state pending;
    uint32_t pending_size;
    struct buffer accepted; /* ranges of transaction numbers */
};

/* Hears of each data set when it is first met. */
typedef bool stream_selector(void *context, struct change_stream *stream, struct error *err);

struct net_change {
    const struct change_stream *stream; /* NULL after the last */
    uint64_t block;
    uint8_t bytes[LARGEST_BLOCK_SIZE];
    bool is_changed[LARGEST_BLOCK_SIZE];
};

/* Sees each record of the logs, and one of kind 0 after each log. */
typedef bool log_observer(void *context, const struct log_record *record, struct error *err);

struct accumulator_plan {
    uint64_t until; /* commits after it are left out; under DBRC, so are those that were undone */
    uint64_t memory;
    bool needs_whole_logs; /* one that was closed and lacks its end fails; else it is a warning */
    stream_selector *selector;
    log_observer *observer; /* or NULL */
    void *context;
};

struct accumulator;

struct accumulator *accumulator_open(struct environment *env, const struct accumulator_plan *plan,
                                     struct error *err);

/* Reads a DD of accumulations, and then one of logs. Either may be NULL. */
bool accumulator_read(struct accumulator *accumulator, const struct dd *accumulations,
                      const struct dd *logs, struct error *err);

/* Whether the log was among the inputs, by itself or in an accumulation. */
bool accumulator_has_log(const struct accumulator *accumulator, const struct needed_logs *logs);

/* NULL if no input has mentioned the data set. */
const struct change_stream *accumulator_find(const struct accumulator *accumulator,
                                             const char *database, const char *dd);

/* All that were met, wanted or not. They move as more are added. */
const struct change_stream *accumulator_streams(const struct accumulator *accumulator,
                                                size_t *count);

/* By stream, then by block. The change stays valid until the next call. */
const struct net_change *accumulator_next(struct accumulator *accumulator, struct error *err);

void accumulator_close(struct accumulator *accumulator);

#endif
