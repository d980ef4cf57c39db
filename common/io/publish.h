/*
 * The one way to create or replace files. Each is written as a shadow beside its target; a commit
 * makes all of them durable and puts all of them in place, or none.
 */
#ifndef IO_PUBLISH_H
#define IO_PUBLISH_H

#include "base/memory.h"
#include "io/file.h"

/* A zeroed publication is empty and ready. */
struct publication {
    struct arena arena;
    struct shadow *shadows;
    struct shadow *heirs; /* not yet added, but with the lock of the file that they will replace */
};

enum shadow_kind {
    SHADOW_SEQUENTIAL, /* the target may be a pipe or a device, which is written directly */
    SHADOW_EXCLUSIVE,  /* the old file stays locked against readers until the publication ends */
    SHADOW_RESUMABLE,  /* "target.partial", which outlives a failure; alone in its publication */
};

#define PARTIAL_SUFFIX ".partial"

/* Whether the path is a pipe, a device or an open descriptor, which can have no shadow. */
bool publication_is_direct(const char *path);

/* Returns the file to write, which the publication owns. Fails with MSG_LOCKED if a rival has it.
 */
struct file *publication_add(struct publication *publication, const char *path,
                             enum shadow_kind kind, const char *label, struct error *err);
/* Adds standard output, so that it is synced with the rest if it is a file. */
struct file *publication_add_standard_output(struct publication *publication, const char *label,
                                             struct error *err);

/* Shares the caller's exclusive lock on a file, so that a shadow can be added for it later. */
bool publication_inherit_lock(struct publication *publication, const struct file *file,
                              struct error *err);

/* Leaves one file out of the commit. Its lock is kept. Does nothing for NULL. */
void publication_withdraw(struct publication *publication, const struct file *file);

/* The resolved path that a shadow will take; NULL for a file that is written directly. */
const char *publication_target(const struct publication *publication, const struct file *file);
/* Whether the file there may hold half a transaction, because its journal is lost. */
bool publication_lacks_journal(const struct publication *publication, const struct file *file);
/*
 * Has the commit rename the file that a shadow replaces, by adding a suffix, instead of deleting
 * it. `kept` gets its future path, which lasts as long as the publication, or NULL if there is no
 * file.
 */
bool publication_keep(struct publication *publication, const struct file *file, const char *suffix,
                      const char **kept, struct error *err);
bool publication_keeps(const struct publication *publication, const struct file *file);
/* Makes a shadow durable, or with NULL all so far, and gives up its descriptors. Locks are kept. */
bool publication_park(struct publication *publication, const struct file *file, struct error *err);

/* Makes what has been written durable, so that the commit is quick. */
bool publication_sync(struct publication *publication, struct error *err);

bool publication_commit(struct publication *publication, struct error *err);
/* Discards whatever was not committed, releases the locks, and leaves the publication empty. */
void publication_close(struct publication *publication);

/*
 * Opens a published file under a lock, shared for FILE_READ and else exclusive, after settling any
 * unfinished change to it. A file that does not exist is left closed.
 */
bool published_open(struct file *file, const char *path, enum file_mode mode, const char *label,
                    struct error *err);
/* Settles any unfinished change to a file that is then read without a lock. */
bool published_settle(const char *path, const char *label, struct error *err);

/* The same, waiting for a live change until a deadline on clock_elapsed. */
bool published_wait(const char *path, const char *label, uint64_t deadline, struct error *err);

#endif
