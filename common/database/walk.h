/* All segments of a database, as a load needs them: of one part, or through all parts in turn. */
#ifndef DATABASE_WALK_H
#define DATABASE_WALK_H

#include "database/division.h"
#include "store/btree.h"
#include "store/hd/cursor.h"
#include "store/hd/indirect.h"

/* A zeroed walk may be closed. */
struct walk {
    struct database *database;
    struct cursor *cursor;       /* NULL for a PSINDEX */
    struct btree_cursor entries; /* in its place */
    uint64_t count;              /* so far */
    struct annex annex;
    uint8_t entry[MAX_SEGMENT_LENGTH];
};

/* The database stays the caller's. */
bool walk_open(struct walk *walk, struct database *database, struct error *err);
/* As cursor_next. Fails if the pointers do not lead to all the segments. */
bool walk_next(struct walk *walk, struct segment *segment, struct error *err);
void walk_close(struct walk *walk);

/* A zeroed one may be closed. */
struct division_walk {
    const struct division *division;
    size_t part;
    struct database *database; /* that part */
    struct walk walk;
};

/* Opens the first part. */
bool division_walk_open(struct division_walk *walk, const struct division *division,
                        struct error *err);
bool division_walk_next(struct division_walk *walk, struct segment *segment, struct error *err);
void division_walk_close(struct division_walk *walk);

#endif
