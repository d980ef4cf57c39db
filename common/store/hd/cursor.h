/* Reads a database in hierarchic order, verifying every pointer that it follows. */
#ifndef STORE_HD_CURSOR_H
#define STORE_HD_CURSOR_H

#include "schema/trail.h"
#include "store/hd/store.h"

/* Hears of damage, after which the cursor goes on with what it can still reach. */
typedef void damage_handler(void *context, const struct error *finding);

/* Gives the first segment of a further piece of a chain of dependents that has ended, or 0. */
typedef uint64_t rest_finder(void *context, const struct type_layout *type, uint64_t parent);

/* A twin chain, and the segment of it at which the cursor stands. */
struct cursor_level {
    const struct type_layout *type;
    uint64_t address; /* 0 before the first twin */
    uint64_t next;
    uint64_t declared_last;
    uint8_t next_child; /* the code of the next child type to visit */
    uint8_t *prefix;    /* a copy, if the type has children */
    uint64_t loop_mark; /* met again only if the chain is a loop */
    uint64_t steps;
    bool is_broken;
    uint8_t subsets_met; /* a bit for each of the parent's subset pointers */
};

struct cursor {
    struct store *store;
    damage_handler *handler; /* NULL to fail at the first damage */
    rest_finder *find_rest;  /* or NULL */
    void *context;
    struct trail trail;
    struct cursor_level levels[MAX_LEVELS + 1];
    size_t depth;
    uint64_t next_anchor; /* one more than that of the current root; 1 in an indexed database */
    uint64_t end_anchor;
    bool is_resuming;
    bool is_confined;
    uint64_t next_orphan; /* the position from which to look for SDEPs whose roots have gone */
    uint8_t prefixes[];
};

/* Released with free. */
struct cursor *cursor_open(struct store *store, struct error *err);
/* Keeps to the direct segments of some anchor points: `first` and on, before `end`. */
void cursor_confine(struct cursor *cursor, uint64_t first, uint64_t end);

/*
 * The segment stays valid until the cursor or its store is used again. After an area's last record
 * come the SDEPs whose roots have been deleted, oldest first.
 */
bool cursor_next(struct cursor *cursor, struct segment *segment, struct error *err);
typedef bool segment_handler(void *context, const struct segment *segment, struct error *err);

/* Hands over all segments of a database, and fails at the first damage. */
bool cursor_for_each(struct store *store, segment_handler *handler, void *context,
                     struct error *err);

/*
 * Makes a root the next segment. `next_anchor` is the value that the cursor had when it gave that
 * root.
 */
void cursor_resume(struct cursor *cursor, uint64_t next_anchor, uint64_t root);

#endif
