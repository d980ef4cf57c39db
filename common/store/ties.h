/*
 * Ties show whether two databases that point into each other are of the same moment.
 *
 * A logical pointer or an index entry holds an address in another database, and is wrong if that
 * one has been reloaded or recovered by itself. So each database keeps a tie for each of its
 * relatives and secondary indexes: a name and a 64-bit value. Two that belong together hold the
 * same value for each other. Prefix update, or the building of an index, sets both, and a commit
 * that changes both databases gives both a new one. A value of 0 means that the pointers still
 * await prefix resolution.
 *
 * The table of ties starts the description of the first data set.
 */
#ifndef STORE_TIES_H
#define STORE_TIES_H

#include "base/buffer.h"
#include "base/capacities.h"
#include "base/clock.h"

enum { TIE_SIZE = NAME_LENGTH + 8 };

struct tie {
    char name[NAME_SIZE]; /* the other database's; in an index, the index's own */
    uint64_t value;
    bool is_abandoned; /* in memory only: it is stored as 0 from now on */
};

struct ties {
    struct tie *list;
    size_t count;
};

/* NULL if there is no tie of that name. */
struct tie *ties_find(const struct ties *ties, const char *name);

/* 0 if there is none of that name. */
uint64_t ties_value(const struct ties *ties, const char *name);

/* Does nothing if the name is there. */
bool ties_add(struct ties *ties, const char *name, uint64_t value, struct error *err);

void ties_encode(const struct ties *ties, struct buffer *to);
bool ties_decode(struct ties *ties, const uint8_t *bytes, size_t count, struct error *err);
void ties_free(struct ties *ties);

/* A value for two names, in either order, that no other pair or origin gives. Never 0. */
uint64_t tie_between(uint64_t origin, const char *name, const char *other);

/* The value with which an index starts, from the load of the database that it indexes. */
uint64_t tie_for_index(const struct identity *load, const char *index);

#endif
