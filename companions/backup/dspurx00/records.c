#include "records.h"

#include "recon/partitions.h"

bool is_registered_dedb(const struct catalog *catalog, const char *database)
{
    struct recon_record record;
    return recon_get(catalog, recon_key(RECON_DATABASE, database, ""), &record) &&
           is_fast_path(&record);
}

bool master_has_exit(const struct catalog *catalog, const char *master)
{
    char name[NAME_SIZE];
    partitions_find_exit(catalog, master, name);
    return name[0] != '\0';
}

bool partition_check_not_owner(const struct catalog *catalog, const char *database,
                               struct error *err)
{
    struct recon_record record;
    return !recon_get(catalog, recon_key(RECON_DATABASE, database, ""), &record) ||
           (!is_master(&record) && !is_partition(&record)) ||
           fail(err, MSG_COMMAND_CONFLICT,
                "the data sets of %s come and go with their partition, and have its DSNPREFX" HINT
                "give INIT.PART, CHANGE.PART or DELETE.PART",
                database);
}

uint64_t count_records(const struct catalog *catalog, enum recon_kind kind, const char *database,
                       const char *name)
{
    struct recon_scan scan = recon_scan(catalog, kind, database, name);
    struct recon_record record;
    uint64_t count = 0;
    while (recon_next(&scan, &record))
        count++;
    return count;
}

bool delete_records(struct catalog *catalog, enum recon_kind kind, const char *database,
                    const char *name, struct error *err)
{
    struct recon_scan scan = recon_scan(catalog, kind, database, name);
    struct recon_record record;
    while (recon_next(&scan, &record))
        if (!recon_delete(catalog, record.key, err))
            return false;
    return true;
}
