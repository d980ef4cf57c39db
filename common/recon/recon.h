/*
 * RECON: two checksummed copies and a spare. A change replaces them all in one publication, whose
 * shadows are the lock. Readers take none.
 */
#ifndef RECON_RECON_H
#define RECON_RECON_H

#include "io/path.h"
#include "io/publish.h"
#include "recon/catalog.h"
#include "recon/dbrc.h"

enum { RECON_FILES = 3 };

enum recon_role { RECON_UNUSED, RECON_ACTIVE, RECON_SPARE, RECON_BAD };

struct recon_file {
    const char *path; /* NULL if its DD is not given */
    const char *label;
    const char *dsn; /* the same, as RECON remembers it */
    enum recon_role role;
    const char *fault; /* of a bad one */
    struct file *shadow;
};

/* It lives as long as the step. */
struct recon {
    struct dbrc *dbrc;
    struct recon *tried_before;
    struct recon_file files[RECON_FILES];
    struct path home; /* the directory of RECON1 */
    struct identity identity;
    uint64_t generation;   /* 0 before INIT.RECON */
    struct buffer content; /* of the copy that was read */
    struct catalog catalog;
    uint64_t changes_committed;
    struct publication *publication; /* while it is locked */
    uint64_t verified_unload;        /* the digest last found in a file, and that file */
    struct file_status verified_file;
};

/* Sets `recon` to NULL if DBRC is off. Replaces a bad copy, with a warning. */
bool recon_find(struct dbrc *dbrc, struct recon **recon, struct error *err);

/* The same for those who cannot do without DBRC. */
struct recon *recon_require(struct dbrc *dbrc, struct error *err);

/* For INIT.RECON: its generation is 0 if the files are all missing or empty. */
struct recon *recon_open_or_prepare(struct dbrc *dbrc, struct error *err);

/* Reads it again if another job has changed it. Texts of records lapse. */
bool recon_refresh(struct recon *recon, struct error *err);

/* Locks and refreshes it. The publication may hold files that are to appear with the change. */
bool recon_begin(struct recon *recon, struct publication *publication, struct error *err);

/* Commits that publication, which the caller closes as ever. */
bool recon_commit(struct recon *recon, struct error *err);

typedef bool recon_change(struct recon *recon, void *context, struct error *err);

/* All three in one. `publication` may be NULL. */
bool recon_update(struct recon *recon, struct publication *publication, recon_change *change,
                  void *context, struct error *err);

/* The same for a step that only reads, and so must also serve a user who may not write RECON. */
bool recon_update_if_permitted(struct recon *recon, recon_change *change, void *context,
                               bool *is_done, struct error *err);

/* Appends a whole copy as it is in memory, which serves as RECON1 if all are lost. */
void recon_encode(const struct recon *recon, struct buffer *to);

/* The path of a DSN, which is absolute or relative to the directory of RECON1. In the step's arena.
 */
const char *recon_path(const struct recon *recon, const char *dsn, struct error *err);

/* The DSN of a path: relative if it lies below that directory, so that a site can be moved whole.
 */
const char *recon_dsn(const struct recon *recon, const char *path, struct error *err);

/* The absolute path of a DSN, with all links followed. Not even its directory need exist. */
bool recon_resolve(const struct recon *recon, const char *dsn, struct path *resolved,
                   struct error *err);

/* Whether a DSN and a path lead to one file, which need not exist. */
bool recon_is_at(const struct recon *recon, const char *dsn, const char *path);

#endif
