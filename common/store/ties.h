/*
 * A database's ties to its logically related databases and its secondary indexes. Two that belong
 * together hold the same value for each other, and a commit that changes both gives both a new one.
 * A value of 0 awaits resolution. The table starts the description of the first data set.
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

/* NULL if there is none of that name. */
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
