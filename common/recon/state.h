/* An open RECON, as it is held in memory. recon/recon.h explains it. */
#ifndef RECON_STATE_H
#define RECON_STATE_H

#include "io/path.h"
#include "io/publish.h"
#include "recon/catalog.h"
#include "recon/context.h"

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

#endif
