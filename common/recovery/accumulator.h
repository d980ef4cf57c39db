/*
 * Reduces accumulations and logs to the net change of each block.
 *
 * Each change to a wanted data set goes into a sort by data set and block, with the number of its
 * transaction. Whether the transaction counts is known only at its COMMIT record: it may never
 * commit, lie past the time limit, or be in the base already. So each data set keeps the numbers of
 * its accepted transactions, and the changes of the others are dropped as they leave the sort. The
 * sort is stable, so a block's changes come out in the order of the logs, and the last value of
 * each byte wins.
 *
 * An accepted transaction must start from the state in which the one before it ended. All that an
 * accumulation has for one data set counts as a single transaction.
 */
#ifndef RECOVERY_ACCUMULATOR_H
#define RECOVERY_ACCUMULATOR_H

#include "database/environment.h"
#include "dataset/log.h"
#include "recon/recovery_plan.h"
#include "store/block.h"

/* The changes to one data set, across all inputs. */
struct change_stream {
    char database[NAME_SIZE];
    char dd[NAME_SIZE];

    /* Set by the selector. */
    bool is_wanted;
    bool has_base; /* the changes must go on from `base`; those before it are passed over */
    struct data_state base;
    uint64_t floor;       /* under DBRC, inputs with an event up to this one are passed over */
    bool skips_logs;      /* only an accumulation's changes are wanted */
    bool follows_reloads; /* a later load voids the earlier changes; else it is an error */
    uint64_t purge_time;  /* commits before it are passed over */

    /* The outcome. `first` is the state before the accepted transactions, and `last` that after. */
    uint32_t block_size;
    uint64_t transactions; /* how many were accepted */
    struct data_state first;
    struct data_state last;
    uint64_t last_time;
    bool was_cut_off; /* a commit lay past the time limit */

    /* The accumulator's own. */
    size_t input;              /* identifies the input for which `event` was looked up */
    uint64_t event;            /* of that input's ALLOC or CA record; 0 if RECON has none */
    bool is_pending;           /* the open transaction changes this data set */
    struct data_state pending; /* the state from which that transaction starts */
    uint32_t pending_size;     /* the block size that it gives */
    struct buffer accepted;    /* ranges of transaction numbers */
};

/* Is called when an input first mentions a data set, to set the stream's options. */
typedef bool stream_selector(void *context, struct change_stream *stream, struct error *err);

/* One block. Only the bytes whose `is_changed` is set are meaningful. */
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
    /*
     * Whether it is an error, and not a warning, if a log that RECON has as closed lacks its end.
     */
    bool needs_whole_logs;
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

/* The streams of all data sets in the inputs, wanted or not. Further reading may move the array. */
const struct change_stream *accumulator_streams(const struct accumulator *accumulator,
                                                size_t *count);

/* Gives the next change, in order of stream and block. It stays valid until the next call. */
const struct net_change *accumulator_next(struct accumulator *accumulator, struct error *err);

void accumulator_close(struct accumulator *accumulator);

#endif
