#include "database/walk.h"

#include "database/parts.h"

#include <inttypes.h>
#include <stdlib.h>

bool walk_open(struct walk *walk, struct database *database, struct error *err)
{
    *walk = (struct walk){.database = database, .operations = organization_of(database->dbd)->walk};
    return walk->operations->open(walk, err);
}

void walk_close(struct walk *walk)
{
    free(walk->cursor);
    walk->cursor = NULL;
}

static bool open_part(struct parts_walk *walk, size_t part, struct error *err)
{
    parts_walk_close(walk);
    walk->part = part;
    walk->database = parts_open(walk->parts, part, err);
    return walk->database != NULL && walk_open(&walk->walk, walk->database, err);
}

bool parts_walk_open(struct parts_walk *walk, const struct part_list *parts, struct error *err)
{
    *walk = (struct parts_walk){.parts = parts};
    return open_part(walk, 0, err);
}

bool parts_walk_next(struct parts_walk *walk, struct segment *segment, struct error *err)
{
    while (walk_next(&walk->walk, segment, err)) {
        if (segment->type != NULL || walk->part + 1 == walk->parts->count)
            return true;
        if (!open_part(walk, walk->part + 1, err))
            return false;
    }
    return false;
}

void parts_walk_close(struct parts_walk *walk)
{
    walk_close(&walk->walk);
    database_close(walk->database);
    walk->database = NULL;
}
