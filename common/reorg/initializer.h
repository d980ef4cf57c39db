/*
 * Makes HALDB partitions empty and usable, by a load of no segments.
 *
 * The commit that replaces a partition's data sets also clears its PINIT in RECON. Partitions are
 * committed in batches, so that file descriptors suffice and RECON is locked only briefly. A
 * failure may therefore leave earlier batches done, but never half of a partition.
 */
#ifndef REORG_INITIALIZER_H
#define REORG_INITIALIZER_H

#include "database/environment.h"
#include "recon/partitions.h"
#include "reorg/selection.h"
#include "schema/library.h"

/* What the data sets of a partition hold. */
struct partition_contents {
    uint64_t segments;
    uint64_t bytes;
    bool is_unreadable;
};

/* What has become of one selected partition. */
struct initialization {
    const struct dbd *master;
    const struct partition *partition;
    bool is_initialized;
    /* NULL if the partition has lost PINIT meanwhile, and is left alone. */
    const struct partition_contents *old;
};

/* Ready to select once `env` and `library` are set. It lives as long as the environment. */
struct initializer {
    struct environment *env;
    struct library *library;
    bool is_dry_run;
    bool is_patient; /* it waits a minute for a partition with PINIT, whatever the usual wait is */
    void (*observer)(void *context, const struct initialization *entry);
    void *observer_context;
    struct partition_selection selection;
    /* A dry run counts what a real one would do. */
    uint64_t initialized; /* partitions */
    uint64_t discarded;   /* segments */
};

/* As selection_add. Changes no file. */
bool initializer_select(struct initializer *initializer, const char *name, bool takes_all,
                        struct error *err);

/* Fails unless DBRC allows the load of each selected partition, and its directories exist. */
bool initializer_check(const struct initializer *initializer, struct error *err);

/*
 * Initializes the selected partitions, and tells the observer, which must be set, what each held.
 */
bool initializer_run(struct initializer *initializer, struct error *err);

#endif
