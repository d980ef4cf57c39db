/*
 * A run that updates databases in place. It joins three things: the transaction
 * (store/transaction.h), the log, and RECON's records of both.
 *
 * It observes the transaction, and logs the changed bytes of each block with their old content. So
 * the log serves forward recovery and the backout of committed runs, while the journal alone undoes
 * what was not committed.
 *
 * RECON must never know less than the files can come to hold. So before the first commit that
 * changes a registered data set, RECON learns that a run is open, and which log it has. After that
 * commit, and at the run's end, it learns the data set's new state (database/update/run_state.h). A
 * crash between those steps leaves RECON expecting at most what is there.
 */
#ifndef DATABASE_UPDATE_UPDATE_H
#define DATABASE_UPDATE_UPDATE_H

#include "database/database.h"
#include "database/environment.h"
#include "dataset/log.h"
#include "store/transaction.h"

struct update;

/* What a run does to the content of its databases: see recon/lineage.h. */
enum update_kind {
    UPDATE_SEGMENTS,    /* it moves that on */
    UPDATE_MAINTENANCE, /* it changes only places, pointers and marks */
    UPDATE_BACKOUT,     /* it brings back an earlier one */
};

/*
 * The log is IEFRDER and IEFRDER2. Without those, a change to a registered, recoverable database
 * starts one beside RECON1. `name` is the PSB's or the utility's.
 */
struct update *update_open(struct environment *env, const char *name, enum update_kind kind,
                           uint64_t memory, struct error *err);

/* The database is open for updating, and outlives the update. */
bool update_add(struct update *update, struct database *database, struct error *err);

struct transaction *update_transaction(const struct update *update);

/* Logs bytes as LOG_SAVED or LOG_USER, if there is a log. They stand or fall with the commit. */
bool update_log_bytes(struct update *update, enum log_kind kind, const uint8_t *bytes,
                      size_t length, struct error *err);

/* `checkpoint` may be NULL. A stamp of 0 asks for a random one. */
bool update_commit(struct update *update, enum commit_kind kind, const uint8_t *checkpoint,
                   uint64_t stamp, struct error *err);

/*
 * A run's last commit, which also commits a publication and, unless it is NULL, a change to RECON.
 * One record decides them all. After a failure, the publication is closed before the update is.
 */
bool update_commit_with(struct update *update, struct publication *publication,
                        recon_change *change, void *context, struct error *err);

/* After the last commit: ends the log, and records that in RECON. */
bool update_finish(struct update *update, struct error *err);

/* Backs out what was not committed. */
void update_close(struct update *update);

#endif
