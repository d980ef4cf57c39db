/*
 * The files that an application opens by itself. dfsrrc00 stands in for libc's functions that open
 * one, so that an output gets the checks of dd/claim.h, and so that a name for standard output
 * gives the stream that the job has, where opening it again would truncate the job's log.
 */
#ifndef DFSRRC00_OWN_FILES_H
#define DFSRRC00_OWN_FILES_H

#include "step/step.h"

/* Hears of an output that has been refused. The open then fails with EACCES. */
typedef void refusal_handler(const struct error *refusal);

/* Until own_files_release, an open on this thread gets all checks, and any other those that need no
 * step. */
void own_files_guard(struct step *step, refusal_handler *handler);
void own_files_release(void);
/* The calling thread's opens are the library's own while it serves a call. */
void own_files_suspend(bool is_suspended);

#endif
