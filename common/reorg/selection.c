#include "reorg/selection.h"

#include "base/text.h"
#include "database/haldb/definition.h"

#include <string.h>

static bool refuse_name(const struct recon *recon, const char *name, struct error *err)
{
    struct nearest nearest = {.wanted = name};
    struct recon_record record;
    for (struct recon_scan scan = recon_scan(&recon->catalog, RECON_DATABASE, NULL, NULL);
         recon_next(&scan, &record);) {
        if (text_equal(record.key.database, name))
            return fail(err, MSG_NOT_PARTITIONED,
                        "%s is registered, but not as a HALDB" HINT
                        "only a HALDB has partitions; dfsurgl0 creates any other database",
                        name);
        if ((record.flags & (FLAG_PARTITIONED | FLAG_PARTITION)) != 0)
            nearest_offer(&nearest, record.key.database);
    }
    error_set(err, MSG_NOT_PARTITIONED, "RECON has no HALDB or partition named %s", name);
    if (nearest_is_close(&nearest))
        error_set_hint(err, "did you mean %s?", nearest.best);
    else
        error_set_hint(err, "define it in dspurx00, with INIT.DB TYPHALDB and INIT.PART");
    return false;
}

static bool read_master(struct environment *env, struct library *library, const char *name,
                        struct selected_master *master, struct error *err)
{
    const struct dbd *dbd = library_require_dbd(library, name, err);
    if (dbd == NULL)
        return false;
    if (!dbd_is_master(dbd))
        return fail(
            err, MSG_NOT_PARTITIONED,
            "RECON has %s as a HALDB, but its DBD has ACCESS=%s" HINT
            "give the directory of the HALDB's source as IMS=; dbdgen --to-haldb writes one",
            name, access_name(dbd->access));
    if (!haldb_check_definition(dbd, err) ||
        !partitions_read(env->dbrc, dbd, &master->partitions, err))
        return false;
    master->choices = arena_allocate(
        env->arena,
        (master->partitions.count + master->partitions.disabled_count) * sizeof *master->choices,
        err);
    return master->choices != NULL;
}

static struct selected_master *find_master(struct partition_selection *selection,
                                           struct environment *env, struct library *library,
                                           const char *name, struct error *err)
{
    size_t place = 0;
    for (; place < selection->master_count; place++) {
        int order = strcmp(selection->masters[place].partitions.master->name, name);
        if (order == 0)
            return &selection->masters[place];
        if (order > 0)
            break;
    }
    struct selected_master added = {0};
    struct selected_master *list = read_master(env, library, name, &added, err)
                                       ? arena_extend(env->arena, selection->masters,
                                                      selection->master_count, sizeof added, err)
                                       : NULL;
    if (list == NULL)
        return NULL;
    memmove(&list[place + 1], &list[place], (selection->master_count++ - place) * sizeof added);
    list[place] = added;
    selection->masters = list;
    return &list[place];
}

static void select_all(struct environment *env, struct selected_master *master, bool takes_all)
{
    const struct partitions *partitions = &master->partitions;
    for (size_t i = 0; i < partitions->count + partitions->disabled_count; i++) {
        if (!takes_all && (partitions->list[i].flags & FLAG_INIT_NEEDED) == 0)
            continue;
        if (i >= partitions->count)
            sink_say(env->sink, MSG_PARTITION_INITIALIZED,
                     "partition %s of %s is disabled, and is left alone", partitions->list[i].name,
                     partitions->master->name);
        else if (master->choices[i] != CHOICE_ALWAYS)
            master->choices[i] = takes_all ? CHOICE_ALWAYS : CHOICE_IF_NEEDED;
    }
}

bool selection_add(struct partition_selection *selection, struct environment *env,
                   struct library *library, const char *name, bool takes_all, struct error *err)
{
    const struct recon *recon = recon_require(env->dbrc, err);
    struct recon_record record;
    if (recon == NULL)
        return false;
    if (!recon_get(&recon->catalog, recon_key(RECON_DATABASE, name, ""), &record) ||
        (record.flags & (FLAG_PARTITIONED | FLAG_PARTITION)) == 0)
        return refuse_name(recon, name, err);
    bool is_partition = (record.flags & FLAG_PARTITION) != 0;
    char master_name[NAME_SIZE];
    text_copy(master_name, sizeof master_name, is_partition ? record.members : name);
    struct selected_master *master = find_master(selection, env, library, master_name, err);
    if (master == NULL)
        return false;
    if (!is_partition) {
        select_all(env, master, takes_all);
        return true;
    }
    size_t index = partitions_index(&master->partitions, name);
    if (index == SIZE_MAX)
        return fail(err, MSG_NOT_PARTITIONED, "RECON has no partition %s of %s", name, master_name);
    master->choices[index] = CHOICE_ALWAYS;
    return true;
}
