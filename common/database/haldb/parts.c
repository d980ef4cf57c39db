/* The partitions of a HALDB as its parts. RECON lists them, and high keys or an exit route to them.
 */
#include "base/text.h"
#include "database/haldb/definition.h"
#include "database/haldb/operations.h"
#include "recon/partition_exit.h"

#include <string.h>

static bool list(struct part_list *parts, struct error *err)
{
    const bool ok = haldb_check_definition(parts->dbd, err) &&
                    partitions_read(parts->env->dbrc, parts->dbd, &parts->partitions, err);
    parts->count = parts->partitions.count;
    return ok;
}

static const char *name_of(const struct part_list *parts, size_t part)
{
    return parts->partitions.list[part].name;
}

static struct part_key key_of(const struct part_list *parts, size_t part)
{
    struct part_key key = {name_of(parts, part), ""};
    text_copy(key.dd, sizeof key.dd, partition_dd(key.database, 'A').text);
    return key;
}

static bool open_router(struct part_list *parts, const struct header *sample, struct error *err)
{
    (void)sample;
    return partition_exit_open(parts->env->dbrc, &parts->partitions, parts->env->arena, err);
}

static bool route_root(const struct part_list *parts, const uint8_t *key,
                       const struct codepage *codepage, struct route *route, struct error *err)
{
    if (!partitions_place(&parts->partitions, key, codepage, &route->part, err))
        return false;
    route->anchor = part_anchor(route->part, 0);
    return true;
}

static void find_codepage(struct environment *env, const struct dbd *dbd, char *codepage)
{
    struct recon *recon = NULL;
    struct recon_record partition;
    struct error unused;
    if (!recon_find(env->dbrc, &recon, &unused) || recon == NULL)
        return;
    for (struct recon_scan scan = recon_scan(&recon->catalog, RECON_PARTITION, dbd->name, NULL);
         recon_next(&scan, &partition);)
        if (parts_offer_codepage(env, partition.key.name,
                                 partition_dd(partition.key.name, 'A').text, codepage))
            break;
}

const struct part_operations HALDB_PARTS = {list,        name_of,    key_of,
                                            open_router, route_root, find_codepage};

static bool check_whole(const struct environment *env, const struct dbd *dbd, struct error *err)
{
    return haldb_check_definition(dbd, err) &&
           (!dbd_is_master(dbd) || fail(err, MSG_UNSUPPORTED,
                                        "%s is a whole HALDB, which this use of %s is not for" HINT
                                        "name one of its partitions",
                                        dbd->name, env->program));
}

/* A partition's DD names are its own name and a letter. */
static bool plan_partition(struct environment *env, struct library *library,
                           const struct dbd *master, const char *dd, struct definition *definition,
                           struct layout *layout, struct error *err)
{
    const struct dbd *partition = NULL;
    char name[NAME_SIZE] = "";
    text_copy(name, smaller(sizeof name, larger(strlen(dd), 1)), dd);
    if (recon_require(env->dbrc, err) == NULL ||
        !partition_find(env->dbrc, library, name, &partition, err))
        return false;
    if (partition == NULL || !text_equal(partition->master, master->name))
        return fail(err, MSG_PARTITION_UNKNOWN,
                    "no partition of %s has a data set %s" HINT
                    "give a partition's name with the data set's letter after it",
                    master->name, dd);
    return definition_plan(env, library, name, definition, layout, err);
}

const struct plan_operations HALDB_PLAN = {check_whole, plan_partition};
