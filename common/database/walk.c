#include "database/walk.h"

#include <stdlib.h>

static bool open_part(struct division_walk *walk, size_t part, struct error *err)
{
    division_walk_close(walk);
    walk->part = part;
    walk->count = 0;
    walk->database = division_open(walk->division, part, err);
    walk->cursor = walk->database != NULL ? cursor_open(&walk->database->store, err) : NULL;
    return walk->cursor != NULL;
}

bool division_walk_open(struct division_walk *walk, const struct division *division,
                        struct error *err)
{
    *walk = (struct division_walk){.division = division};
    return open_part(walk, 0, err);
}

bool division_walk_next(struct division_walk *walk, struct segment *segment, struct error *err)
{
    while (cursor_next(walk->cursor, segment, err)) {
        if (segment->type != NULL) {
            if (++walk->count % PROGRESS_INTERVAL == 0)
                listing_progress(&walk->division->step->listing, walk->database->dbd->name,
                                 walk->count, database_segment_count(walk->database));
            return true;
        }
        if (!database_check_total(walk->database, walk->count, err))
            return false;
        if (walk->part + 1 == walk->division->count)
            return true;
        if (!open_part(walk, walk->part + 1, err))
            return false;
    }
    return false;
}

void division_walk_close(struct division_walk *walk)
{
    free(walk->cursor);
    database_close(walk->database);
    walk->cursor = NULL;
    walk->database = NULL;
}
