#include "recon/former.h"

#include <inttypes.h>

bool former_add(struct recon *recon, const struct recon_record *partition, struct error *err)
{
    struct recon_record former = *partition;
    former.key.kind = RECON_FORMER_PARTITION;
    former.key.event = recon_next_serial(&recon->catalog, former.key);
    former.time = clock_now();
    return recon_put(&recon->catalog, &former, err);
}

bool former_forget(struct recon *recon, const char *master, const char *name, struct error *err)
{
    struct recon_record former;
    for (struct recon_scan scan = recon_scan(&recon->catalog, RECON_FORMER_PARTITION, master, name);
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
