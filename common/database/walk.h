/* All segments of a database in hierarchic order, through its areas or partitions in turn. */
#ifndef DATABASE_WALK_H
#define DATABASE_WALK_H

#include "database/division.h"
#include "store/hd/cursor.h"

/* A zeroed walk may be closed. */
struct division_walk {
    const struct division *division;
    size_t part;
    struct database *database; /* that part */
    struct cursor *cursor;
    uint64_t count; /* of its segments so far */
};

/* Opens the first part. */
bool division_walk_open(struct division_walk *walk, const struct division *division,
                        struct error *err);

/* As cursor_next. Fails if a part's pointers do not lead to all its segments. */
bool division_walk_next(struct division_walk *walk, struct segment *segment, struct error *err);

void division_walk_close(struct division_walk *walk);

#endif
