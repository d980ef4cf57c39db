#include "recon/former.h"

#include "io/path.h"
#include "recon/authorization.h"
#include "recon/lineage.h"

/* Deletes the records of the settled former partitions whose files are gone. */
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

/*
 * Fills in what the partition held. RECON's last-seen record is preferred, since the file may be an
 * old copy. But a run that died may have added records that RECON never heard of, so the partition
 * counts as empty only if a file that is not out of date agrees.
 */
static bool describe(const struct recon *recon, struct recon_record *former, struct error *err)
{
    const char *name = former->key.name;
    const char *path = former_path(recon, former, 'A', err);
    struct recon_record seen = {0};
    struct header header;
    if (path == NULL)
        return false;
    const bool was_seen =
        lineage_last_seen(&recon->catalog, name, partition_dd(name, 'A').text, &seen);
    if (header_peek(path, &header) &&
        (!was_seen || lineage_compare(&seen, &header) != CURRENCY_OLDER)) {
        seen.size = seen.size > 0 || !header_is_empty(&header);
        seen.state = was_seen ? seen.state : header_state(&header);
        seen.content = was_seen ? seen.content : header.content;
    } else if (!was_seen) {
        seen.size = path_exists(path);
    }
    former->state = seen.state;
    former->content = seen.content;
    const struct unit unit = unit_of_record(former);
    const bool was_moved = (former->flags & FLAG_DISABLED) != 0 &&
                           lineage_was_moved(&recon->catalog, &unit, &seen.content);
    former->most_kept = was_moved ? 0 : seen.size;
    return true;
}

bool former_add(struct recon *recon, const struct recon_record *partition, struct error *err)
{
    struct recon_record former = *partition;
    former.key.kind = RECON_FORMER_PARTITION;
    former.key.event = recon_next_serial(&recon->catalog, former.key);
    former.time = clock_now();
    former.end_time = 0;
    return describe(recon, &former, err) && recon_put(&recon->catalog, &former, err) &&
           forget_vanished(recon, former.key.database, err);
}

bool former_settle(struct recon *recon, struct recon_key key, uint64_t time, bool is_left_out,
                   struct error *err)
{
    struct recon_record former;
    if (!recon_get(&recon->catalog, key, &former))
        return true;
    former.end_time = former.end_time == 0 ? time : smaller(former.end_time, time);
    former.flags = (former.flags & ~(uint64_t)FLAG_LEFT_OUT) | (is_left_out ? FLAG_LEFT_OUT : 0);
    return recon_put(&recon->catalog, &former, err);
}

bool former_recall(struct recon *recon, const char *master, struct error *err)
{
    struct recon_record former;
    if (!forget_vanished(recon, master, err))
        return false;
    for (struct recon_scan scan = recon_scan(&recon->catalog, RECON_FORMER_PARTITION, master, NULL);
         recon_next(&scan, &former);) {
        if ((former.flags & FLAG_LEFT_OUT) == 0)
            continue;
        sink_say(recon->dbrc->sink, MSG_PARTITION_NOTE,
                 "the records of the former partition %s wait for imsreorg %s again",
                 former.key.name, master);
        if (!former_settle(recon, former.key, 0, false, err))
            return false;
    }
    return true;
}

const char *former_path(const struct recon *recon, const struct recon_record *former, char letter,
                        struct error *err)
{
    const char *dsn = partition_dsn(recon->dbrc->arena, former, letter, err);
    return dsn != NULL ? recon_path(recon, dsn, err) : NULL;
}

bool former_has_records(struct dbrc *dbrc, const struct recon_record *former)
{
    const char *name = former->key.name;
    const struct unit unit = unit_of_record(former);
    struct header namesake;
    return former->most_kept > 0 &&
           !(dbrc_peek(dbrc, name, partition_dd(name, 'A').text, &namesake) &&
             lineage_holds(&dbrc->recon->catalog, &unit, &namesake.content, &former->content));
}

bool former_is_waiting(const struct partitions *partitions, const struct recon_record *former)
{
    if (former->end_time != 0 || partitions_have_exit(partitions))
        return former->end_time == 0;
    const size_t heir = partitions_find_heir(partitions, former);
    return (partitions->list[heir].flags & FLAG_INIT_NEEDED) != 0;
}
