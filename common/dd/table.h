/*
 * The way to find files: a job's DDs, and a record of what it does with their files.
 *
 * The library opens no sequential file or data set by a name of its own making. It asks this table
 * for a DD (dd/dd.h), whose value is a path, a generation, a member, DUMMY or a standard stream
 * (dd/value.h), and then claims the file for a use (dd/claim.h). Three rules follow from that:
 *
 *  - A DD means the same file for as long as the table lives, whatever is created meanwhile.
 *  - No output replaces another file of the same job, a data set or RECON, under any of its names.
 *  - A file whose replacement would lose commits is kept under another name (dd/keep.h).
 *
 * The first rule has one exception: a new generation, base(+1), moves on to a later number if
 * another job takes its own before the file is created.
 *
 * The table also finds exit routines (dd/steplib.h) and room for work files (dd/work_files.h).
 */
#ifndef DD_TABLE_H
#define DD_TABLE_H
#include "base/memory.h"

#include <stdint.h>

struct dd_value;

enum claim_kind {
    CLAIM_INPUT,
    CLAIM_OUTPUT,
    CLAIM_DATA_SET, /* an output that may replace a database data set */
    CLAIM_RECON,    /* an output that may replace a copy of RECON */
    CLAIM_REPORT,   /* an output that is written even if the step fails */
    CLAIM_MENTION,  /* named but not in use, so it conflicts only with a report */
};

/*
 * Checks on a file that an output would replace. They need RECON, which is in a later layer, so the
 * table's owner supplies them. Either function may be NULL.
 */
struct output_guard {
    void *context;
    /* Fails if the file is a registered image copy, log or accumulation. */
    bool (*check_backups)(void *context, const struct dd_value *value, enum claim_kind kind,
                          struct error *err);
    /* Says whether the file holds data that exists nowhere else. If so, sets the warning `loss`. */
    bool (*find_only_copy)(void *context, const struct dd_value *value, bool *is_only_copy,
                           struct error *loss, struct error *err);
};

struct dd_options {
    const char *home;                /* where data sets, RECON and IMS are by default; or NULL */
    const char *temporary_directory; /* or NULL for /var/tmp */
    uint64_t wait_seconds;           /* for a file that another job holds */
    bool discards;                   /* replace files outright, where dd/keep.h would keep them */
};

/* A zeroed table is ready once `arena` is set. All that it returns is allocated there. */
struct dd_table {
    struct arena *arena;
    struct dd_options options;
    struct output_guard guard;
    struct dd *first;
    struct claim *claims;
    struct new_generation *new_generations;
    struct losses *losses;
};

#endif
