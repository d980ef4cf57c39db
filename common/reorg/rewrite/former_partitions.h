/*
 * What a rewrite of a whole HALDB does about its former partitions. recon/former.h defines those,
 * and what it means that one waits or is settled.
 */
#ifndef REORG_REWRITE_FORMER_PARTITIONS_H
#define REORG_REWRITE_FORMER_PARTITIONS_H

#include "database/lineage/inheritance.h"
#include "database/parts.h"

struct former_partitions {
    struct recon_record *waiting; /* those whose records the rewrite takes in */
    size_t count;
    struct inheritance settled; /* all that its commit settles, taken in or not */
};

/*
 * Fills a zeroed list from RECON. Fails if one waits and its files are missing or out of date,
 * unless `skips_lost` allows its records to be left out.
 */
bool former_partitions_find(const struct part_list *parts, bool skips_lost,
                            struct former_partitions *formers, struct error *err);

/*
 * For a partition that has the name of a former one: whether its own files are to be ignored. They
 * are if they are empty and have never been updated, or if an earlier move left them behind.
 */
bool former_partitions_outrank_files(struct environment *env, const char *master,
                                     const char *partition);

/* Within the change to RECON. Fails if another job has settled one that was waiting. */
bool former_partitions_record(struct recon *recon, const struct former_partitions *formers,
                              struct error *err);

#endif
