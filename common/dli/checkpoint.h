/* The calls that commit, back out and restart. Each leaves `status` alone if all is well. */
#ifndef DLI_CHECKPOINT_H
#define DLI_CHECKPOINT_H

#include "dli/state.h"

/* CHKP, or without a call SYNC. */
bool checkpoint_take(struct dli *dli, const struct call *call, const char **status,
                     struct error *err);

bool checkpoint_roll_back(struct dli *dli, const char **status, struct error *err);
bool checkpoint_restart(struct dli *dli, struct call *call, const char **status, struct error *err);

/* Fails if the database has commits from after the checkpoint that the run, the context, restarts
 * from. */
bool checkpoint_check_database(void *context, const struct open_database *opened,
                               struct error *err);

#endif
