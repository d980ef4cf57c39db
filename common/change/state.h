/* The databases that a session has open, and references to the segments in them. */
#ifndef CHANGE_STATE_H
#define CHANGE_STATE_H
#include "database/parts.h"
#include "database/relations/indexer.h"
#include "database/update/update.h"
#include "io/file_pool.h"
#include "schema/relations.h"

struct open_index {
    struct secondary_index index;
    struct indexer indexer;
    struct change_session *session;
    struct open_database *entries;
};

struct part_slot {
    struct open_database *owner; /* NULL until the part is needed */
    bool is_unavailable;
};

/*
 * An open database, area or partition. A DEDB or a HALDB also has one that stands for the whole,
 * with a layout and a code page but no data set. Its parts are opened as they are needed
 * (change/parts.h).
 */
struct open_database {
    struct open_database *next;
    struct database *database;
    struct store *store;
    bool is_part;

    /* If it is open for updating. A part shares those of the whole. */
    struct relations relations;
    struct open_index *indexes;
    size_t index_count;

    /* If it stands for a whole; else `slots` is NULL. */
    struct part_slot *slots;
    struct part_list part_list;
    uint64_t opened_at; /* RECON's last event by then */
};

/* A stored segment. Its address stays the same until it is deleted. */
struct segment_ref {
    struct open_database *owner; /* a whole only from ref_of, or as a root's parent */
    const struct type_layout *type;
    uint64_t address;
};

/* One segment that has been inserted, replaced or deleted. All of it lapses when the observer
 * returns. */
struct segment_change {
    const struct dbd *dbd; /* a partition has its own */
    const struct dbd_segment *type;
    const uint8_t *key;        /* the concatenated key: those of its ancestors, and its own */
    const struct segment *old; /* NULL for an insertion */
    const struct segment *new; /* NULL for a deletion */
};

/* Any function may be NULL. None may read or change the session's databases. */
struct change_observer {
    struct change_observer *next;
    void *context;
    /* A failure refuses the database. */
    bool (*opened)(void *context, const struct open_database *opened, struct error *err);
    /*
     * Hears of each change that a program could see, before it is committed. That includes the
     * other half of a physical pair, and all that a deletion takes with it, each parent before its
     * dependents, except that a root follows its SDEPs.
     */
    bool (*changed)(void *context, const struct segment_change *change, struct error *err);
    /* A segment has left its chain of logical twins, or else its database. `before` was the twin
     * before it. */
    void (*unlinked)(void *context, const struct segment_ref *ref, uint64_t before,
                     bool is_logical);
    /* The changes since the last such call are now durable, or else have been rolled back. */
    void (*ended)(void *context, bool is_committed);
};

/* Some DBDs, without repeats. A zeroed list is empty. */
struct dbd_list {
    const struct dbd **list;
    size_t count;
};

struct change_session {
    struct environment *env;
    struct library *library;
    struct update *update;
    struct dbd_list updated; /* those that are to be opened for updating */
    size_t cache_shares;     /* the least number of databases that the cache is divided among */
    struct open_database *databases;
    struct file_pool *pool; /* for the files of parts, once one is open */
    struct change_observer *observers;
    bool is_half_done; /* a change has begun that spans several segments, so its failure leaves only
                          closing */
};

/* Why a change is not made. A refused change has changed nothing. */
enum refusal {
    REFUSAL_NONE,
    REFUSAL_DUPLICATE,          /* a twin has its unique key */
    REFUSAL_DUPLICATE_IN_INDEX, /* it would repeat a unique key of a secondary index */
    REFUSAL_NO_LOGICAL_PARENT,
    REFUSAL_LENGTH,      /* for its type, or for that of its physical pair */
    REFUSAL_KEY_CHANGED, /* its own, or its logical parent's or logical twins' */
    REFUSAL_DELETE_RULE,
};

static inline bool ref_fetch(const struct segment_ref *ref, struct segment *segment,
                             struct error *err)
{
    return store_fetch(ref->owner->store, ref->type, ref->address, segment, err);
}

/* Room for a logical child with its logical parent's key before it. */
enum { LONGEST_SHOWN = MAX_SEGMENT_LENGTH + MAX_CONCATENATED_KEY_LENGTH };

/* A stored segment's bytes, kept while others are read. */
struct segment_copy {
    struct segment segment;
    uint8_t key[MAX_CONCATENATED_KEY_LENGTH]; /* concatenated */
    uint8_t data[LONGEST_SHOWN];
};

#endif
