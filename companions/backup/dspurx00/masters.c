#include "masters.h"

#include "base/text.h"
#include "partitions.h"
#include "ranges.h"
#include "recon/former.h"
#include "recon/partitions.h"
#include "records.h"
#include "selection.h"

#include <inttypes.h>

bool master_describe(struct session *session, struct command *command, struct recon_record *master,
                     struct error *err)
{
    const char *other = command_find(command, "TYPEIMS TYPEFP");
    const char *selection = command_find(command, "HIKEY PARTSEL");
    char exit_name[NAME_SIZE] = "";
    if (!command_has(command, "TYPHALDB"))
        return selection == NULL || fail(err, MSG_SYNTAX, "%s goes only with TYPHALDB", selection);
    if (command_has(command, "HIKEY") && command_has(command, "PARTSEL"))
        return fail(err, MSG_SYNTAX, "HIKEY and PARTSEL exclude each other");
    if (other != NULL)
        return fail(err, MSG_SYNTAX, "TYPHALDB and %s exclude each other", other);
    const struct dbd *dbd = master_find_dbd(session, master->key.database, err);
    if (dbd == NULL)
        return false;
    master->flags |= FLAG_PARTITIONED;
    master->operands = arena_print(&command->arena, err, "DBORG=%s\nDSORG=%s\nGROUPS=%zu\n",
                                   access_name(dbd->access),
                                   dbd->access_method != NULL ? dbd->access_method : "VSAM",
                                   (size_t)larger(dbd->group_count, 1));
    if (selection == NULL)
        text_copy(exit_name, sizeof exit_name, dbd->partition_exit);
    return master->operands != NULL && command_name(command, "PARTSEL", exit_name, err) &&
           (exit_name[0] == '\0' || command_keep(command, "PSNAME", exit_name, master, err));
}

static bool change_exit(struct session *session, struct command *command,
                        struct recon_record *master, struct error *err)
{
    char name[NAME_SIZE] = "";
    if (!command_has(command, "PARTSEL"))
        return true;
    if (!master_has_exit(session->catalog, master->key.database))
        return fail(err, MSG_COMMAND_CONFLICT,
                    "%s has high keys, which an exit cannot take over" HINT
                    "unload it, give DELETE.DB, define it anew, and reload it",
                    master->key.database);
    return command_name(command, "PARTSEL", name, err) &&
           range_note_reselection(session, master->key.database, err) &&
           command_keep(command, "PSNAME", name, master, err);
}

static bool change_initialization(struct session *session, const struct command *command,
                                  struct recon_record *partition, struct error *err)
{
    if (command_find(command, "PINIT NOPINIT") == NULL)
        return true;
    if (!command_has(command, "PINIT") && (partition->flags & FLAG_INIT_NEEDED) != 0 &&
        !partition_note_setback(session, partition, err))
        return false;
    if (command_has(command, "PINIT"))
        partition->flags |= FLAG_INIT_NEEDED;
    else
        partition->flags &= ~(uint64_t)FLAG_INIT_NEEDED;
    return partition_check_idle(session, partition->key.name, err) &&
           recon_put(session->catalog, partition, err) &&
           (!command_has(command, "PINIT") ||
            former_recall(session->recon, partition->key.database, err));
}

/* Authorization reads only a partition's own flags, so the change is applied to each partition. */
static bool change_master(struct session *session, struct command *command,
                          struct recon_record *master, struct error *err)
{
    struct recon_scan scan =
        recon_scan(session->catalog, RECON_PARTITION, master->key.database, NULL);
    struct recon_record partition;
    struct recon_record database;
    uint64_t last_id = master->size;
    if (!change_exit(session, command, master, err) ||
        !command_number(command, "LASTID", 0, LAST_PARTITION_ID, &master->size, err))
        return false;
    if (master->size < last_id)
        return fail(err, MSG_COMMAND_CONFLICT,
                    "%s has given out ids up to %" PRIu64 ", and an id is never used again" HINT
                    "LASTID can only rise",
                    master->key.database, last_id);
    while (recon_next(&scan, &partition))
        if (!change_initialization(session, command, &partition, err) ||
            !select_record(session->catalog, recon_key(RECON_DATABASE, partition.key.name, ""),
                           &database, err) ||
            !command_apply(command, &database, err) || !recon_put(session->catalog, &database, err))
            return false;
    return true;
}

bool haldb_change(struct session *session, struct command *command, struct recon_record *database,
                  struct error *err)
{
    const char *name = database->key.database;
    const char *keyword = command_find(command, "PINIT NOPINIT LASTID PARTSEL");
    struct recon_record partition;
    if (keyword != NULL && command_has(command, "ALL"))
        return fail(err, MSG_SYNTAX, "%s needs DBD(), not ALL", keyword);
    if (!is_master(database) && !is_partition(database))
        return keyword == NULL ||
               fail(err, MSG_COMMAND_CONFLICT,
                    "%s is for a HALDB, and %s is none" HINT "leave it out", keyword, name);
    if (command_find(command, "TYPEIMS TYPEFP") != NULL)
        return fail(err, MSG_COMMAND_CONFLICT,
                    "%s belongs to a HALDB, so its type cannot change" HINT
                    "give DELETE.DB for the master, and register it anew",
                    name);
    if (!partition_get(session->catalog, name, &partition))
        return change_master(session, command, database, err);
    keyword =
        command_find(command, "SHARELVL GSGNAME RECOVABL NONRECOV ICREQ NOICREQ LASTID PARTSEL");
    if (keyword != NULL && !command_has(command, "ALL"))
        return fail(err, MSG_COMMAND_CONFLICT,
                    "%s is for a whole HALDB, and %s is a partition" HINT "give it for DBD(%s)",
                    keyword, name, database->members);
    return change_initialization(session, command, &partition, err);
}

bool haldb_erase(struct session *session, const struct recon_record *database, struct error *err)
{
    struct recon_scan scan =
        recon_scan(session->catalog, RECON_PARTITION, database->key.database, NULL);
    if (is_partition(database))
        return fail(err, MSG_COMMAND_CONFLICT,
                    "%s is a partition of %s" HINT "give DELETE.PART DBD(%s) PART(%s)",
                    database->key.database, database->members, database->members,
                    database->key.database);
    for (struct recon_record partition; recon_next(&scan, &partition);)
        if (!partition_remove(session, &partition, err))
            return false;
    return true;
}
