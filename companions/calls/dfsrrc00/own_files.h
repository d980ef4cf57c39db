/*
 * Checks the files that an application opens by itself. dfsrrc00 defines open, fopen and their
 * relatives in place of libc's, for two reasons. An output gets the checks of dd/claim.h. And a
 * path that names standard output or standard error gives the stream that is already open, where
 * opening it again would truncate the job's log.
 */
#ifndef DFSRRC00_OWN_FILES_H
#define DFSRRC00_OWN_FILES_H

#include "step/step.h"

/* Hears of an output that has been refused. The open then fails with EACCES. */
typedef void refusal_handler(const struct error *refusal);

/*
 * Until own_files_release, an open on this thread gets all checks. The step is not thread-safe, so
 * other threads are only kept from writing to a data set or to RECON.
 */
void own_files_guard(struct step *step, refusal_handler *handler);
void own_files_release(void);
/* Turns the checks off for the calling thread, while the library serves a DL/I call. */
void own_files_suspend(bool is_suspended);

#endif
