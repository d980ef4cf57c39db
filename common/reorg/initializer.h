/*
 * Makes HALDB partitions empty and usable. Each is replaced, and loses PINIT, in one publication;
 * a long list takes several, so that descriptors suffice and RECON is held only for moments.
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
    const struct partition_contents
        *old; /* NULL if it has lost PINIT meanwhile, and is left alone */
};

/* Ready to select once `env` and `library` are set. It lives as long as the environment. */
struct initializer {
    struct environment *env;
    struct library *library;
    bool is_dry_run;
    bool is_patient; /* it waits a minute for a partition with PINIT, whatever the usual wait is */
    void (*observer)(void *context, const struct initialization *entry);
    void *observer_context;
    struct selected_master *masters; /* by name, so that all jobs lock in the same order */
    size_t master_count;
    uint64_t initialized; /* partitions; in a dry run those that would be, as with the next */
    uint64_t discarded;   /* segments */
};

/*
 * Selects a partition whatever its flag, or those of a master that have PINIT; with `takes_all`,
 * all that are enabled. Changes nothing.
 */
bool initializer_select(struct initializer *initializer, const char *name, bool takes_all,
                        struct error *err);

/* Asks DBRC about all that are selected. */
bool initializer_check(const struct initializer *initializer, struct error *err);

/* Initializes them, and tells the observer what each held. */
bool initializer_run(struct initializer *initializer, struct error *err);

#endif
