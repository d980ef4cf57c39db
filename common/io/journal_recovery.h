/*
 * Reads a journal (io/journal.h), to back out its open transaction and to remove it.
 *
 * Recovery needs no program of its own: whoever opens a file first calls journal_settle. Each step
 * can be repeated, so a crash during recovery only makes the next opener start again. The lock on
 * the leader's journal tells a live run from a dead one, and keeps two recoveries apart.
 */
#ifndef IO_JOURNAL_RECOVERY_H
#define IO_JOURNAL_RECOVERY_H
#include "io/file.h"

/* Recovers from whatever a dead process left of a change to `target`, a resolved path. */
bool journal_settle(const char *target, const char *label, struct error *err);

/* Fails with MSG_LOCKED if a journal has appeared since journal_settle. */
bool journal_check_absent(const char *target, const char *label, struct error *err);

/* Removes the journal of a file that has been replaced, after journal_settle gave MSG_JOURNAL_LOST.
 */
bool journal_forget(const char *target, struct error *err);

/* The rest is for the journal's writer too. `file` is the leader's journal, and is locked. */

/* Backs out the open transaction, unless it names a commit record that exists. */
bool journal_undo(const struct file *file, const char *path, struct error *err);

/* Removes the journals of all its files, the leader's last. */
bool journal_remove(const struct file *file, const char *path, struct error *err);

#endif
