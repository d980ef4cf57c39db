/*
 * fcntl locks on the files themselves: they die with their process and leave nothing behind.
 * A lock belongs to the open file, and lasts until that is closed.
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
