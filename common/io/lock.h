/*
 * Locking: fcntl locks on the files themselves.
 *
 * There are no lock files and no lock table, so a killed job leaves nothing that another would have
 * to clear. The locks are those of an open file description (F_OFD_SETLK): one belongs to the open
 * file rather than the process, is shared by its duplicates, and lasts until the last of them is
 * closed.
 *
 * A data set is held shared by its readers, and exclusively by a job that updates or replaces it,
 * from the opening to the end of the job. A shadow or a leader's journal that nobody holds was left
 * by a dead job, and may be cleaned up. A job locks no intent and no follower's journal: its new
 * file or its leader's journal shows that it is alive.
 *
 * A job takes its data sets before RECON, and holds RECON only for moments. So waiting for RECON
 * cannot deadlock.
 *
 * No call blocks in the kernel. A conflict fails at once with MSG_LOCKED, and a caller that may
 * wait tries again, paced by lock_should_retry, until its deadline. So a signal is always noticed,
 * and a caller can release what it has before it waits.
 *
 * A file can be replaced by a rename while we wait for it, which would leave us with a lock on a
 * file that has no name. So each lock is followed by a check that the path still leads to the
 * locked file.
 */
#ifndef IO_LOCK_H
#define IO_LOCK_H

#include "io/file.h"

/* Whether the file at `path` is held exclusively. */
bool lock_is_held(const char *path);

/*
 * Opens and locks the file that is at `path` once the lock is ours, even if it was replaced
 * meanwhile. A file that does not exist is left closed.
 */
bool lock_open(struct file *file, const char *path, enum file_mode mode, const char *label,
               struct error *err);

/* For work that has no file of its own to lock. Anyone who can read the directory may take it. */
bool lock_directory(struct file *lock, const char *path, struct error *err);

enum leftover_worth { LEFTOVER_WORTHLESS, LEFTOVER_NEEDED };

/*
 * Locks exclusively what a dead job may have left, whoever owns it and whatever its mode. The file
 * may then be open for reading only. One that cannot even be read is removed and left closed, if it
 * is empty or worthless.
 */
bool lock_leftover(struct file *file, const char *path, enum leftover_worth worth,
                   const char *label, struct error *err);

/*
 * Paces the retries of whatever failed with `err`: true, after a pause, if a lock was the cause
 * and the deadline (on clock_elapsed) has not passed.
 */
bool lock_should_retry(uint64_t deadline, struct error *err);

#endif
