/* Questions about RECON's records, and operations on many of them, that several commands share. */
#ifndef DSPURX00_RECORDS_H
#define DSPURX00_RECORDS_H

#include "recon/catalog.h"

/* Whether a database's record is that of a DEDB, or a data set's record that of an area. */
static inline bool is_fast_path(const struct recon_record *record)
{
    return (record->flags & FLAG_FAST_PATH) != 0;
}

bool is_registered_dedb(const struct catalog *catalog, const char *database);

/* These two take a RECON_DATABASE record. A HALDB has one for its master and for each partition. */
static inline bool is_master(const struct recon_record *database)
{
    return (database->flags & FLAG_PARTITIONED) != 0;
}

static inline bool is_partition(const struct recon_record *database)
{
    return (database->flags & FLAG_PARTITION) != 0;
}

/* This takes a RECON_PARTITION record. */
static inline bool is_disabled(const struct recon_record *partition)
{
    return (partition->flags & FLAG_DISABLED) != 0;
}

/* Whether a HALDB has a partition selection exit instead of high keys. */
bool master_has_exit(const struct catalog *catalog, const char *master);

/*
 * Fails if the database is a HALDB master or a partition, whose data sets only the PART commands
 * may add, remove or rename.
 */
bool partition_check_not_owner(const struct catalog *catalog, const char *database,
                               struct error *err);

/* In these two, `kind`, `database` and `name` select records as they do for recon_scan. */
uint64_t count_records(const struct catalog *catalog, enum recon_kind kind, const char *database,
                       const char *name);

bool delete_records(struct catalog *catalog, enum recon_kind kind, const char *database,
                    const char *name, struct error *err);

#endif
