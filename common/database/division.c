#include "database/division.h"

#include "base/text.h"
#include "recon/lineage.h"

bool division_read(struct environment *env, struct library *library, const char *name,
                   struct division *division, struct error *err)
{
    const struct dbd *dbd = definition_require_dbd(env, library, name, err);
    *division = (struct division){.env = env, .library = library, .dbd = dbd};
    if (dbd == NULL ||
        (dbd_is_master(dbd) && !(definition_check_partitioned(dbd, err) &&
                                 partitions_read(env->dbrc, dbd, &division->partitions, err))))
        return false;
    division->count =
        dbd->access == ACCESS_DEDB ? dbd->data_set_count : larger(division->partitions.count, 1);
    return true;
}

void division_note_disabled(const struct division *division)
{
    const struct partitions *partitions = &division->partitions;
    for (size_t i = 0; i < partitions->disabled_count; i++)
        sink_say(division->env->sink, MSG_PARTITION_NOTE,
                 "partition %s is disabled, and is left out",
                 partitions->list[partitions->count + i].name);
}

const char *division_name(const struct division *division, size_t part)
{
    const struct dbd *dbd = division->dbd;
    return dbd->access == ACCESS_DEDB ? dbd->data_sets[part].dd
           : dbd_is_master(dbd)       ? division->partitions.list[part].name
                                      : dbd->name;
}

struct database *division_prepare(const struct division *division, size_t part, enum usage usage,
                                  struct error *err)
{
    const char *name = division_name(division, part);
    return division->dbd->access == ACCESS_DEDB
               ? database_prepare_for(division->env, division->library, division->dbd->name, name,
                                      usage, err)
               : database_prepare(division->env, division->library, name, usage, err);
}

struct database *division_open(const struct division *division, size_t part, struct error *err)
{
    return database_open_prepared(division_prepare(division, part, USE_READ, err), err);
}

/* A part with segments decides. An empty one may have been made with any, and serves only failing
 * that. */
static bool read_codepage(struct environment *env, const char *database, const char *dd,
                          char codepage[CODEPAGE_NAME_SIZE])
{
    struct header header;
    struct recon_record seen = {.members = ""};
    const bool is_readable = dbrc_peek(env->dbrc, database, dd, &header);
    const struct recon *recon = dbrc_registry(env->dbrc, database, dd);
    if (!is_readable && recon != NULL)
        (void)lineage_last_seen(&recon->catalog, database, dd, &seen);
    const bool has_segments = is_readable ? !header_is_empty(&header) : seen.size > 0;
    if (has_segments || codepage[0] == '\0')
        text_copy(codepage, CODEPAGE_NAME_SIZE, is_readable ? header.codepage : seen.members);
    return has_segments;
}

void division_find_codepage(struct environment *env, const struct dbd *dbd,
                            char codepage[CODEPAGE_NAME_SIZE])
{
    struct recon *recon = NULL;
    struct recon_record partition;
    struct error unused;
    codepage[0] = '\0';
    if (!dbd_is_master(dbd)) {
        for (size_t i = 0; i < (dbd->access == ACCESS_DEDB ? dbd->data_set_count
                                                           : smaller(dbd->data_set_count, 1));
             i++)
            if (read_codepage(env, dbd->name, dbd->data_sets[i].dd, codepage))
                break;
        return;
    }
    if (!recon_find(env->dbrc, &recon, &unused) || recon == NULL)
        return;
    for (struct recon_scan scan = recon_scan(&recon->catalog, RECON_PARTITION, dbd->name, NULL);
         recon_next(&scan, &partition);) {
        if (read_codepage(env, partition.key.name, partition_dd(partition.key.name, 'A').text,
                          codepage))
            break;
    }
}
