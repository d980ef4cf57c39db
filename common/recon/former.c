#include "recon/former.h"

#include <inttypes.h>

#include "io/path.h"
#include "recon/authorization.h"

static bool forget_vanished(struct recon *recon, const char *master, struct error *err)
{
    struct recon_record former;
    for (struct recon_scan scan = recon_scan(&recon->catalog, RECON_FORMER_PARTITION, master, NULL);
         recon_next(&scan, &former);) {
        const char *path = former_path(recon, &former, 'A', err);
        if (path == NULL || (former.end_time != 0 && !path_exists(path) &&
                             !recon_delete(&recon->catalog, former.key, err)))
            return false;
    }
    return true;
}

bool former_add(struct recon *recon, const struct recon_record *partition, struct error *err)
{
    struct recon_record former = *partition;
    former.key.kind = RECON_FORMER_PARTITION;
    former.key.event = recon_next_serial(&recon->catalog, former.key);
    former.time = clock_now();
    former.end_time = 0;
    return recon_put(&recon->catalog, &former, err) &&
           forget_vanished(recon, former.key.database, err);
}

bool former_settle(struct recon *recon, struct recon_key key, uint64_t time, struct error *err)
{
    struct recon_record former;
    if (!recon_get(&recon->catalog, key, &former))
        return true;
    former.end_time = former.end_time == 0 ? time : smaller(former.end_time, time);
    return recon_put(&recon->catalog, &former, err);
}

bool former_forget_all(struct recon *recon, const char *master, struct error *err)
{
    struct recon_record former;
    for (struct recon_scan scan = recon_scan(&recon->catalog, RECON_FORMER_PARTITION, master, NULL);
         recon_next(&scan, &former);)
        if (!recon_delete(&recon->catalog, former.key, err))
            return false;
    return true;
}

const char *former_path(const struct recon *recon, const struct recon_record *former, char letter,
                        struct error *err)
{
    const char *dsn = arena_print(&recon->step->arena, err, "%s.%c%05" PRIu64, former->path, letter,
                                  former->size);
    return dsn != NULL ? recon_path(recon, dsn, err) : NULL;
}

bool former_has_records(const char *path, struct header *header)
{
    if (header_peek(path, header))
        return !header_is_empty(header);
    *header = (struct header){0};
    return path_exists(path);
}

/* An exit tells of no heir. */
bool former_is_waiting(struct step *step, const struct partitions *partitions,
                       const struct recon_record *former, const struct header *header)
{
    const char *name = former->key.name;
    struct header namesake;
    if (former->end_time != 0 || (dbrc_peek(step, name, partition_dd(name, 'A').text, &namesake) &&
                                  identity_equal(&namesake.load, &header->load)))
        return false; /* settled, or copied to its new name */
    if (partitions_have_exit(partitions))
        return true;
    const size_t heir = partitions_find_heir(partitions, former);
    return heir < partitions->count && (partitions->list[heir].flags & FLAG_INIT_NEEDED) != 0;
}
