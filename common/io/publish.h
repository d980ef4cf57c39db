/*
 * Publishing: the one way to create or replace files.
 *
 * A new file does not get its final name, the target, before its commit. The new content goes into
 * a shadow,
 * ".NAME.shadow", in the target's directory. A publication is a set of shadows, and its commit puts
 * all of them in place or none:
 *
 *  1. It syncs every shadow.
 *  2. It checks that no rename is bound to fail.
 *  3. It records its intent (io/intent.h), unless one rename does all that is needed.
 *  4. It renames each shadow over its target, and syncs the directory.
 *
 * So a target is always a whole old file or a whole new one, and a failure before 3 changes
 * nothing.
 *
 * A writer holds its shadow locked. That keeps out a second writer of the same target, and tells
 * the shadow of a live job from one that a dead job left, which anyone may remove. To replace a
 * data set, the writer also holds the old file exclusively, so that no commit to it can be lost.
 *
 * Everyone who opens a published file first settles it: finishes or undoes whatever intent or
 * journal a dead job left beside it. An opener looks again once it has the lock, since a job may
 * have started and died in between.
 */
#ifndef IO_PUBLISH_H
#define IO_PUBLISH_H

#include "base/memory.h"
#include "io/file.h"
#include "io/intent.h"
#include "io/journal.h"

/* A transaction that is ready to commit, and whose commit is to decide a publication's too. */
struct coordinator {
    struct journal *journal;
    const struct commit_record *log_records; /* the coming COMMIT frame, in each copy of the log */
    size_t log_count;
    commit_function *commit; /* called at most once, by publication_commit */
    void *context;
};

/* A zeroed publication is empty and ready. */
struct publication {
    struct arena arena;
    struct shadow *shadows;
    struct shadow
        *inherited; /* not yet added, but with the lock of the file that they will replace */
    const struct coordinator *coordinator; /* or NULL */
};

enum shadow_kind {
    SHADOW_SEQUENTIAL, /* the target may be a pipe or a device, which is written directly */
    SHADOW_EXCLUSIVE,  /* the old file stays locked against readers until the publication ends */
    SHADOW_RESUMABLE,  /* "target.partial", which outlives a failure */
};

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
/* After a commit, even one that failed: whether the file is, or may yet be, in its place. */
bool publication_is_decided(const struct publication *publication, const struct file *file);
/* Ends one shadow, and its lock, ahead of the others. */
void publication_release(struct publication *publication, const struct file *file);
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

/* Settles what dead jobs left of changes to any files whose paths start so, which may not exist
 * yet. */
bool published_settle_all(const char *prefix, struct error *err);

#endif
