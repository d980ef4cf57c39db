#include "recon/lineage.h"

#include "base/text.h"

#include <assert.h>

/* A unit keeps this many forks. A content that lies further back counts as not held. */
enum { MOST_FORKS = 256 };

struct unit unit_of(const struct dbd *dbd, const char *dd)
{
    struct unit unit = {"", ""};
    text_copy(unit.whole, sizeof unit.whole, dbd->range != NULL ? dbd->master : dbd->name);
    if (dbd->range != NULL || dbd->access == ACCESS_DEDB)
        text_copy(unit.part, sizeof unit.part, dbd->range != NULL ? dbd->name : dd);
    return unit;
}

struct unit unit_of_record(const struct recon_record *record)
{
    struct unit unit;
    text_copy(unit.whole, sizeof unit.whole, record->key.database);
    text_copy(unit.part, sizeof unit.part, record->key.name);
    return unit;
}

static struct recon_scan scan_forks(const struct catalog *catalog, const struct unit *unit)
{
    return recon_scan(catalog, RECON_FORK, unit->whole, unit->part);
}

static bool find_fork(const struct catalog *catalog, const struct unit *unit,
                      const struct identity *line, uint64_t flags, struct recon_record *fork)
{
    for (struct recon_scan scan = scan_forks(catalog, unit);
         catalog != NULL && recon_next(&scan, fork);)
        if (fork->flags == flags && identity_equal(&fork->file, line))
            return true;
    return false;
}

bool lineage_holds(const struct catalog *catalog, const struct unit *unit,
                   const struct data_state *later, const struct data_state *earlier)
{
    struct recon_record fork = {.content = *later};
    for (size_t steps = 0; steps <= MOST_FORKS && identity_is_known(&fork.content.load); steps++) {
        const struct data_state at = fork.content;
        if (identity_equal(&at.load, &earlier->load))
            return at.update_count > earlier->update_count || data_state_equal(&at, earlier);
        if (!find_fork(catalog, unit, &at.load, 0, &fork))
            break;
    }
    return false;
}

bool lineage_was_moved(const struct catalog *catalog, const struct unit *unit,
                       const struct data_state *content)
{
    struct recon_record fork;
    for (struct recon_scan scan = scan_forks(catalog, unit); recon_next(&scan, &fork);)
        if (fork.flags == FLAG_MOVED && lineage_holds(catalog, unit, &fork.content, content))
            return true;
    return false;
}

bool lineage_find_emptied(const struct catalog *catalog, const struct unit *unit,
                          const struct data_state *content, struct data_state *before)
{
    struct recon_record fork;
    if (content->update_count > 0 || !find_fork(catalog, unit, &content->load, FLAG_EMPTIED, &fork))
        return false;
    *before = fork.content;
    return true;
}

static bool forget_old_forks(struct catalog *catalog, const struct unit *unit, struct error *err)
{
    struct recon_scan scan = scan_forks(catalog, unit);
    struct recon_record oldest;
    struct recon_record fork;
    size_t count = recon_next(&scan, &oldest);
    while (recon_next(&scan, &fork))
        count++;
    return count <= MOST_FORKS || recon_delete(catalog, oldest.key, err);
}

/* A line keeps its first origin, and a fork that would make a cycle is not recorded. */
bool lineage_add_fork(struct recon *recon, const struct unit *unit, const struct identity *line,
                      const struct data_state *from, uint64_t flags, struct error *err)
{
    struct catalog *catalog = &recon->catalog;
    struct recon_record fork;
    assert(flags == 0 || flags == FLAG_EMPTIED || flags == FLAG_MOVED);
    if (!identity_is_known(&from->load) ||
        (flags == FLAG_MOVED
             ? lineage_was_moved(catalog, unit, from)
             : find_fork(catalog, unit, line, flags, &fork) ||
                   lineage_holds(catalog, unit, from, &(struct data_state){.load = *line})))
        return true;
    fork = (struct recon_record){.key = recon_key(RECON_FORK, unit->whole, unit->part),
                                 .flags = flags,
                                 .file = *line,
                                 .content = *from};
    fork.key.event = recon_next_serial(catalog, fork.key);
    return recon_put(catalog, &fork, err) && forget_old_forks(catalog, unit, err);
}

bool lineage_last_seen(const struct catalog *catalog, const char *database, const char *dd,
                       struct recon_record *seen)
{
    return recon_get(catalog, recon_key(RECON_LAST_SEEN, database, dd), seen);
}

bool lineage_see(struct recon *recon, const char *database, const char *dd,
                 const struct header *header, uint64_t flags, const struct identity *line,
                 struct error *err)
{
    struct recon_record old;
    if (!recon_get(&recon->catalog, recon_key(RECON_DATA_SET, database, dd), &old))
        return true;
    struct recon_record seen = {.key = recon_key(RECON_LAST_SEEN, database, dd),
                                .flags = flags,
                                .time = clock_now(),
                                .end_time = header->loaded_at,
                                .size = !header_is_empty(header),
                                .state = header_state(header),
                                .content = header->content,
                                .members = header->codepage};
    if (line != NULL && identity_is_known(line))
        seen.file = *line;
    else if (lineage_last_seen(&recon->catalog, database, dd, &old) &&
             data_state_equal(&old.content, &header->content))
        seen.flags |= old.flags & FLAG_LINE_END;
    return recon_put(&recon->catalog, &seen, err);
}

/*
 * A run that died has commits that RECON never heard of. The file is accepted as that run's if its
 * content is on the run's line, or has no more commits than RECON saw.
 */
static bool is_of_open_run(const struct recon_record *seen, const struct header *header)
{
    return (seen->flags & FLAG_RUN_OPEN) != 0 &&
           (identity_equal(&header->content.load, &seen->file) ||
            header->content.update_count <= seen->content.update_count);
}

enum currency lineage_compare(const struct recon_record *seen, const struct header *header)
{
    const struct data_state state = header_state(header);
    const bool is_same_load = identity_equal(&state.load, &seen->state.load);
    if (data_state_equal(&state, &seen->state))
        return CURRENCY_AS_SEEN;
    if (is_same_load ? state.update_count <= seen->state.update_count
                     : header->loaded_at < seen->end_time)
        return CURRENCY_OLDER;
    return (seen->flags & FLAG_NOTIFIED) != 0 || (is_same_load && is_of_open_run(seen, header))
               ? CURRENCY_AS_SEEN
               : CURRENCY_NEWER;
}
