#include "database/walk.h"

#include "database/division.h"
#include "store/hd/cursor.h"
#include "store/index_entry.h"

#include <inttypes.h>
#include <stdlib.h>

bool walk_open(struct walk *walk, struct database *database, struct error *err)
{
    *walk = (struct walk){.database = database, .entries.set = store_index(&database->store)};
    if (database->dbd->access == ACCESS_PSINDEX)
        return true;
    walk->cursor = cursor_open(&database->store, err);
    return walk->cursor != NULL;
}

static bool next_entry(struct walk *walk, struct segment *segment, struct error *err)
{
    const struct data_set *set = walk->entries.set;
    const uint8_t *entry = NULL;
    if (!btree_next(&walk->entries, &entry, err))
        return false;
    *segment = entry != NULL ? entry_as_segment(walk->database->dbd, entry, walk->entry)
                             : (struct segment){0};
    walk->count += entry != NULL;
    return entry != NULL || walk->count == set->header.tree.entry_count ||
           fail(err, MSG_INDEX_ENTRY, "%s counts %" PRIu64 " entries, but has %" PRIu64,
                set->file.label, set->header.tree.entry_count, walk->count);
}

bool walk_next(struct walk *walk, struct segment *segment, struct error *err)
{
    const struct database *database = walk->database;
    if (walk->cursor == NULL)
        return next_entry(walk, segment, err);
    if (!cursor_next(walk->cursor, segment, err))
        return false;
    if (segment->type == NULL)
        return database_check_total(database, walk->count, err);
    if (++walk->count % PROGRESS_INTERVAL == 0)
        sink_progress(database->env->sink, database->dbd->name, walk->count,
                      database_segment_count(database));
    if (segment->ilk == 0 || segment->type->lchildren == NULL)
        return true;
    bool ok = annex_take_counters(&walk->annex, &database->store.layout.types[segment->type->code],
                                  segment, err);
    segment->annex = walk->annex.bytes;
    segment->annex_size = walk->annex.size;
    return ok;
}

void walk_close(struct walk *walk)
{
    free(walk->cursor);
    walk->cursor = NULL;
}

static bool open_part(struct division_walk *walk, size_t part, struct error *err)
{
    division_walk_close(walk);
    walk->part = part;
    walk->database = division_open(walk->division, part, err);
    return walk->database != NULL && walk_open(&walk->walk, walk->database, err);
}

bool division_walk_open(struct division_walk *walk, const struct division *division,
                        struct error *err)
{
    *walk = (struct division_walk){.division = division};
    return open_part(walk, 0, err);
}

bool division_walk_next(struct division_walk *walk, struct segment *segment, struct error *err)
{
    while (walk_next(&walk->walk, segment, err)) {
        if (segment->type != NULL || walk->part + 1 == walk->division->count)
            return true;
        if (!open_part(walk, walk->part + 1, err))
            return false;
    }
    return false;
}

void division_walk_close(struct division_walk *walk)
{
    walk_close(&walk->walk);
    database_close(walk->database);
    walk->database = NULL;
}
