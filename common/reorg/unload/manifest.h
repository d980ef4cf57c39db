/*
 * Which commits of each part an unload holds. A later reload or initialization needs to know that,
 * to tell whether it would lose commits. It learns it from RECON (recon/unloads.h), and for a
 * partition also from a record in the unload itself (dataset/coverage.h).
 */
#ifndef REORG_UNLOAD_MANIFEST_H
#define REORG_UNLOAD_MANIFEST_H

#include "database/database.h"
#include "recon/unloads.h"
#include "reorg/unload/output.h"

/* A zeroed manifest is empty. Its list lives in the environment's arena. */
struct manifest {
    struct unloaded_unit *units;
    size_t count;
};

/* Adds an open part. Unless the unload is to have all its segments, it vouches for no commit. */
bool manifest_add(struct manifest *manifest, const struct database *part, bool is_whole,
                  struct error *err);

/* The description that goes before the segments of a partition, which is the part added last. */
struct scope manifest_partition_scope(const struct manifest *manifest,
                                      const struct database *partition);

/*
 * Comes after the trailer, and before the copies are published. Records the unload in RECON, unless
 * it has no digest to be known by, or is of a PSINDEX.
 */
bool manifest_record(const struct manifest *manifest, struct dbrc *dbrc,
                     const struct unload_output *output, struct error *err);

#endif
