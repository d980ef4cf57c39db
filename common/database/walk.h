/*
 * All segments of a database in hierarchic order, as a load needs them: of one part, or of all
 * parts in turn.
 */
#ifndef DATABASE_WALK_H
#define DATABASE_WALK_H

#include "database/parts.h"
#include "store/btree.h"
#include "store/hd/cursor.h"
#include "store/hd/indirect.h"

struct walk;

struct walk_operations {
    bool (*open)(struct walk *walk, struct error *err);
    bool (*next)(struct walk *walk, struct segment *segment, struct error *err);
};

/* A zeroed walk may be closed. */
struct walk {
    struct database *database;
    const struct walk_operations *operations;
    struct cursor *cursor;       /* NULL for a PSINDEX */
    struct btree_cursor entries; /* in its place */
    uint64_t count;              /* so far */
    struct annex annex;
    uint8_t entry[MAX_SEGMENT_LENGTH];
};

/* The database stays the caller's. */
bool walk_open(struct walk *walk, struct database *database, struct error *err);
void walk_close(struct walk *walk);

/* As cursor_next. Fails if the pointers do not lead to all the segments. */
static inline bool walk_next(struct walk *walk, struct segment *segment, struct error *err)
{
    return walk->operations->next(walk, segment, err);
}

/* A zeroed one may be closed. */
struct parts_walk {
    const struct part_list *parts;
    size_t part;
    struct database *database; /* that part */
    struct walk walk;
};

/* Opens the first part. */
bool parts_walk_open(struct parts_walk *walk, const struct part_list *parts, struct error *err);
bool parts_walk_next(struct parts_walk *walk, struct segment *segment, struct error *err);
void parts_walk_close(struct parts_walk *walk);

#endif
