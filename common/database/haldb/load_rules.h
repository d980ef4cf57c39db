/* What the load of one partition has beyond that of any database. */
#ifndef DATABASE_HALDB_LOAD_RULES_H
#define DATABASE_HALDB_LOAD_RULES_H

#include "database/definition.h"
#include "dataset/coverage.h"
#include "recon/partition_exit.h"
#include "recon/recon.h"
#include "store/header.h"

/* The first data set of the partition that a load replaces, as seen under its lock. */
struct predecessor {
    bool exists;
    bool is_readable;
    struct header header; /* zeros unless it is readable */
};

void partition_find_predecessor(const struct dd_value *file, struct predecessor *old);

/*
 * Describes all of a partition, by its first header, as the input of a load. Its segments are left
 * UNCOUNTED.
 */
struct scope partition_scope(const struct dbd *dbd, const struct header *header);

/* The code page that the input states, or NULL. */
const char *partition_codepage(const struct coverage *input);

/*
 * A reorganization number that no pointer or ILK has yet, here or at the site that the input comes
 * from.
 */
uint16_t partition_next_reorganization(const struct dbd *dbd, const struct predecessor *old,
                                       const struct coverage *input);

/* Once all the input is read: refuses to replace segments that it does not cover. */
bool partition_check_coverage(const struct dbd *dbd, const struct predecessor *old,
                              const struct coverage *input, struct error *err);

/* Within a change to RECON. `first` is the new header of its first data set. */
bool partition_record_load(struct recon *recon, const struct dbd *dbd, const struct header *first,
                           struct error *err);

#endif
