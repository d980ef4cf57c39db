/*
 * The calls that commit, back out and restart. Each leaves `status` alone if all is well.
 *
 * Private to dli/.
 */
#ifndef DLI_CHECKPOINT_H
#define DLI_CHECKPOINT_H

#include "dli/state.h"

/* CHKP, or SYNC if `call` is NULL. */
bool checkpoint_take(struct dli *dli, const struct call *call, const char **status,
                     struct error *err);

/* ROLB. It gets status AL once a load has begun, since a load cannot be partly backed out. */
bool checkpoint_roll_back(struct dli *dli, const char **status, struct error *err);

/* As dli_request_restart. */
void checkpoint_request_restart(struct dli *dli, const uint8_t *id);

/* XRST. It restarts if that has been requested, or if the I/O area holds a checkpoint's id. */
bool checkpoint_restart(struct dli *dli, struct call *call, const char **status, struct error *err);

/*
 * The `opened` function of the run's change_observer, whose context is the struct dli. In a
 * restart, it refuses a database that still has commits from after the checkpoint.
 */
bool checkpoint_check_database(void *context, const struct open_database *opened,
                               struct error *err);

/* Has the form of a change_observer's `ended`: as in IMS, no position outlasts a commit or a
 * rollback. */
void checkpoint_cancel_positions(void *context, bool is_committed);

#endif
