#include "recon/authorization.h"

#include "base/text.h"
#include "recon/area_copies.h"
#include "recon/location.h"

static bool find_area(struct dbrc *dbrc, const char *database, const char *area,
                      const struct dd_value **file, struct error *err)
{
    struct area_copies copies;
    if (!dbrc_list_copies(dbrc, database, area, &copies, err))
        return false;
    *file = copies.list[0].file;
    for (size_t i = copies.count; i-- > 0;)
        if (copies.list[i].is_available)
            *file = copies.list[i].file;
    return true;
}

bool dbrc_find_file(struct dbrc *dbrc, const char *database, const char *dd,
                    const struct dd_value **file, struct error *err)
{
    struct recon *recon = NULL;
    struct recon_record data_set;
    *file = NULL;
    if (!recon_find(dbrc, &recon, err))
        return false;
    if (recon != NULL &&
        recon_get(&recon->catalog, recon_key(RECON_DATA_SET, database, dd), &data_set))
        return (data_set.flags & FLAG_FAST_PATH) != 0
                   ? find_area(dbrc, database, dd, file, err)
                   : dbrc_find_registered(recon, &data_set, dd, file, err);
    return dbrc_find_unregistered(dbrc, dd, file, err);
}

bool dbrc_peek(struct dbrc *dbrc, const char *database, const char *dd, struct header *header)
{
    const struct dd_value *file = NULL;
    struct error unused;
    return dbrc_find_file(dbrc, database, dd, &file, &unused) && file != NULL &&
           file->kind == DD_PATH && header_peek(file->path, header) &&
           text_equal(header->database, database);
}

static bool check_flags(const struct dbrc *dbrc, const struct recon_record *database,
                        const struct recon_record *data_set, enum usage usage, struct error *err)
{
    const char *name = database->key.database;
    const char *dd = data_set->key.name;
    bool is_utility = usage != USE_APPLICATION_READ && usage != USE_APPLICATION_UPDATE;
    if ((database->flags & FLAG_NO_AUTHORIZATION) != 0 &&
        !(is_utility && dbrc->options.despite_noauth))
        return fail(err, MSG_NOT_AUTHORIZED,
                    "%s has PROHIBIT AUTHORIZATION on in RECON" HINT
                    "lift it with CHANGE.DB DBD(%s) AUTH%s",
                    name, name,
                    is_utility ? "; if it was set to shield this job, give --despite-noauth" : "");
    if ((database->flags & FLAG_READ_ONLY) != 0 &&
        (usage == USE_APPLICATION_UPDATE || usage == USE_REORGANIZATION || usage == USE_LOAD))
        return fail(err, MSG_NOT_AUTHORIZED,
                    "%s has READ ONLY on in RECON" HINT "lift it with CHANGE.DB DBD(%s) READOFF",
                    name, name);
    bool needs_recovery = (data_set->flags & FLAG_RECOVERY_NEEDED) != 0 && usage != USE_RECOVERY;
    if (needs_recovery && (data_set->flags & FLAG_FAST_PATH) != 0)
        return fail(err, MSG_NOT_AUTHORIZED,
                    "area %s of %s has RECOV NEEDED on in RECON" HINT
                    "format a new area with dbfumin0; recover an old one with the script from "
                    "GENJCL.RECOV, or give CHANGE.DBDS DBD(%s) AREA(%s) NORECOV",
                    dd, name, name, dd);
    if (needs_recovery)
        return fail(err, MSG_NOT_AUTHORIZED,
                    "%s of %s has RECOV NEEDED on in RECON" HINT
                    "recover it with the script from GENJCL.RECOV, or give CHANGE.DBDS DBD(%s) "
                    "DDN(%s) NORECOV",
                    dd, name, name, dd);
    if ((data_set->flags & FLAG_COPY_NEEDED) != 0 && usage == USE_APPLICATION_UPDATE)
        return fail(err, MSG_NOT_AUTHORIZED,
                    "%s of %s has IC NEEDED on in RECON" HINT "take an image copy with dfsudmp0",
                    dd, name);
    return true;
}

static bool check_partition(const struct recon *recon, const struct recon_record *database,
                            enum usage usage, struct error *err)
{
    const char *name = database->key.database;
    struct recon_record partition;
    if ((database->flags & FLAG_PARTITION) == 0 ||
        !recon_get(&recon->catalog, recon_key(RECON_PARTITION, database->members, name),
                   &partition))
        return true;
    if ((partition.flags & FLAG_DISABLED) != 0)
        return fail(err, MSG_PARTITION_UNUSABLE,
                    "partition %s is disabled in RECON" HINT
                    "give CHANGE.PART DBD(%s) PART(%s) ENABLE",
                    name, database->members, name);
    return (partition.flags & FLAG_INIT_NEEDED) == 0 || usage == USE_LOAD ||
           (usage == USE_READ && recon->dbrc->options.despite_pinit) ||
           fail(
               err, MSG_PARTITION_UNUSABLE,
               "partition %s has PARTITION INIT NEEDED on in RECON" HINT
               "after a change of key ranges, imsreorg %s moves the records to where they belong; "
               "or load it with dfsurgl0, or make it empty with dfsupnt0; dfsurgu0 --despite-pinit "
               "unloads what it still holds",
               name, database->members);
}

bool dbrc_authorize(struct dbrc *dbrc, const char *database, const char *dd, enum usage usage,
                    struct error *err)
{
    struct recon *recon = NULL;
    struct recon_record records[2] = {0};
    if (!recon_find(dbrc, &recon, err) || (recon != NULL && !recon_refresh(recon, err)))
        return false;
    if (recon == NULL || usage == USE_COMPARISON)
        return true;
    if (!recon_get(&recon->catalog, recon_key(RECON_DATABASE, database, ""), &records[0])) {
        (void)recon_get(&recon->catalog, recon_key(RECON_HEADER, "", ""), &records[0]);
        return (records[0].flags & FLAG_FORCER) == 0 ||
               fail(err, MSG_NOT_REGISTERED, "RECON has FORCER on, and %s is not registered",
                    database);
    }
    if (recon_get(&recon->catalog, recon_key(RECON_DATA_SET, database, dd), &records[1]))
        return check_partition(recon, &records[0], usage, err) &&
               check_flags(dbrc, &records[0], &records[1], usage, err);
    if ((records[0].flags & FLAG_FAST_PATH) != 0)
        return fail(err, MSG_NOT_REGISTERED,
                    "%s is registered, but its area %s is not" HINT
                    "add INIT.DBDS DBD(%s) AREA(%s), and an INIT.ADS for its file",
                    database, dd, database, dd);
    return fail(err, MSG_NOT_REGISTERED,
                "%s is registered, but its data set %s is not" HINT
                "add INIT.DBDS DBD(%s) DDN(%s) DSN(file)",
                database, dd, database, dd);
}

bool dbrc_is_recoverable(const struct dbrc *dbrc, const char *database, const char *dd)
{
    const struct recon *recon = dbrc_registry(dbrc, database, dd);
    struct recon_record record;
    return recon != NULL &&
           recon_get(&recon->catalog, recon_key(RECON_DATABASE, database, ""), &record) &&
           (record.flags & FLAG_NONRECOVERABLE) == 0;
}

struct recon *dbrc_registry(const struct dbrc *dbrc, const char *database, const char *dd)
{
    struct recon_record unused;
    return dbrc->options.choice != DBRC_OFF && dbrc->recon != NULL &&
                   recon_get(&dbrc->recon->catalog, recon_key(RECON_DATA_SET, database, dd),
                             &unused)
               ? dbrc->recon
               : NULL;
}
