/*
 * Changes to the data sets of one or more databases, which become durable together or not at all.
 *
 * Changed blocks collect in each data set's pager. When they fill the memory, and at a commit, the
 * transaction saves their old content in the journal (io/journal.h) and writes them in place. A
 * commit takes these steps, and each sync completes before the next step begins:
 *
 *  1. Every header of each changed database gets the new update count and stamp.
 *  2. The observer logs the changes and syncs the log, still without the COMMIT frame.
 *  3. The journal gets the old blocks and the place of that frame, and is synced.
 *  4. The blocks are written, and the data sets are synced. The transaction is now prepared.
 *  5. The observer writes the COMMIT frame, and syncs the log. In a logged run this decides.
 *  6. The journal's number is raised and synced. In a run without a log this decides.
 *
 * Step 3 comes before 4 so that whatever reaches a data set can be undone. Steps 2 and 4 come
 * before 5 so that a committed transaction is whole in the log and in the data sets. Nothing ever
 * has to be redone after a crash.
 *
 * The caller holds all the data sets exclusively throughout, so no reader sees uncommitted blocks.
 */
#ifndef STORE_TRANSACTION_H
#define STORE_TRANSACTION_H

#include "store/data_set.h"

/* Hears of what a transaction writes, in order to log it. */
struct transaction_observer {
    void *context;

    /* A block is about to be written. Its checksum is in place. */
    bool (*change)(void *context, const struct data_set *set, const struct block_change *change,
                   struct error *err);

    /* All changes have been heard. May have the journal defer to a record, which `commit` writes.
     */
    bool (*prepare)(void *context, struct journal *journal, struct error *err);

    /* The data sets are durable. This is the last chance to fail and leave no doubt. */
    bool (*durable)(void *context, struct error *err);
    bool (*commit)(void *context, struct error *err);
    bool (*roll_back)(void *context, struct error *err);
};

struct transaction;

/* `memory` is for changed blocks. The observer may be NULL. */
struct transaction *transaction_open(uint64_t memory, const struct transaction_observer *observer,
                                     struct error *err);

/* For shadows, which nobody sees until they are published, and which so need no journal. */
struct transaction *transaction_open_private(uint64_t memory, struct error *err);

/* The data sets of one database, held exclusively. They outlive the transaction. */
bool transaction_add(struct transaction *transaction, struct data_set *sets, size_t count,
                     struct error *err);

/* Writes the changed blocks out if they fill the memory. Pointers to blocks lapse. */
bool transaction_relieve(struct transaction *transaction, struct error *err);

/* Whether anything has changed since the last commit. */
bool transaction_is_open(const struct transaction *transaction);

/* `stamp` names the new state of each changed database. After a failure, only closing is left. */
bool transaction_commit(struct transaction *transaction, uint64_t stamp, struct error *err);
/* The same in two phases, for a caller that has more to make ready in between. */
bool transaction_prepare(struct transaction *transaction, uint64_t stamp, struct error *err);
bool transaction_decide(struct transaction *transaction, struct error *err);
struct journal *transaction_journal(const struct transaction *transaction);

/* Not for a private transaction, or a prepared one. */
bool transaction_roll_back(struct transaction *transaction, struct error *err);

/* Backs out what was not committed. */
void transaction_close(struct transaction *transaction);

#endif
