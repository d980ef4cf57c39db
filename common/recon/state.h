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
    const char *dsn; /* the path as a DSN, which each copy stores */
    enum recon_role role;
    const char *fault;   /* what is wrong with a bad one, for messages */
    struct file *shadow; /* while RECON is locked; NULL if the file cannot take part */
};

/* It is in the job's arena, and dbrc_close frees its catalog and its content. */
struct recon {
    struct dbrc *dbrc;
    struct recon *tried_before; /* the next in the list of all that the job has opened */
    struct recon_file files[RECON_FILES];
    struct path home; /* the directory of RECON1 */
    struct identity identity;
    uint64_t generation;   /* 0 before INIT.RECON */
    struct buffer content; /* the copy that was read, into which the catalog points */
    struct catalog catalog;
    uint64_t changes_committed;      /* the catalog's change_count at the last read or commit */
    struct publication *publication; /* while it is locked */
    /*
     * The digest of the unload that unloads_find_holder last verified, and the file that it read.
     */
    uint64_t verified_unload;
    struct file_status verified_file;
};

#endif
