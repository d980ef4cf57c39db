/* What the loader shares with the organizations. Private to database/. */
#ifndef LOAD_STATE_H
#define LOAD_STATE_H
#include "database/load/request.h"
#include "database/load/root_sort.h"
#include "database/parts.h"
#include "schema/trail.h"

struct loader {
    struct environment *env;
    struct load_request request; /* with its memory filled in */
    struct publication *publication;
    const struct load_operations *operations;
    struct part_list parts;
    load_observer *observer;
    void *observer_context;

    /* The organization's `begin` sets these. */
    struct codepage codepage;
    struct root_sort *sort; /* NULL if the input comes one part after another */
    void *shared;           /* whatever its parts have in common */

    struct trail input;
    struct route route;       /* of the latest root */
    size_t only;              /* the one part to load, or SIZE_MAX */
    struct part_load **loads; /* by part; NULL until one is opened */
    size_t current;           /* the part that is taking segments, or SIZE_MAX */
    size_t first_unfinished;  /* no open part before this is still to be finished */
    struct origin culprit;    /* record 0 if there is none */
};

/* Those that are marked optional may be NULL. */
struct load_operations {
    bool takes_area_size; /* these two are the members of a load_target that it heeds */
    bool takes_only_part;
    bool needs_recon; /* a load is recorded even if it has touched no part */

    /* A part that this opens is loaded whether or not the input has roots for it. */
    bool (*begin)(struct loader *loader, struct error *err);
    /* Refuses a segment of the input that the organization cannot hold. */
    bool (*check_segment)(const struct loader *loader, const struct segment *segment,
                          struct error *err);
    /* Optional. Takes an SDEP, which is stored apart from its root's record. */
    bool (*add_sequential)(struct loader *loader, const struct segment *segment, struct error *err);

    /* Optional if `begin` opens them all. Locks the part's old files, and adds new ones to the
     * publication. */
    struct part_load *(*open)(struct loader *loader, size_t part, struct error *err);
    /* Gets whole records. All of one part's come before any of the next. */
    bool (*add)(struct part_load *load, const struct segment *segment, uint64_t anchor,
                struct origin origin, struct error *err);
    bool (*finish)(struct part_load *load, struct error *err);

    /* Optional. Whether the input stands for a part that it has no roots for, and so empties it. */
    bool (*covers)(const struct loader *loader, size_t part);
    /* Optional. Follows the last part, to judge what the load would displace. */
    bool (*end)(struct loader *loader, struct error *err);
    /* Within a change to RECON. */
    bool (*record)(const struct loader *loader, struct recon *recon, struct error *err);
    /* Optional. Follows the commit, and returns false if no part was loaded. */
    bool (*report)(const struct loader *loader);

    void (*close)(struct part_load *load);
    /* Optional. Frees `shared`. */
    void (*release)(struct loader *loader);
};

/* Names the record of the input that a failure is due to, and yields false. */
static inline bool loader_blame(struct loader *loader, struct origin origin)
{
    loader->culprit = origin;
    return false;
}

/* A load from the database itself keeps all its commits, so it displaces none. */
static inline bool loader_can_displace(const struct loader *loader)
{
    return loader->request.source.supplier != SUPPLIER_DATABASE;
}

/* What the input has brought to a part that got this many segments. */
static inline struct supply loader_supply(const struct loader *loader, uint64_t segment_count)
{
    static const struct coverage unstated = {0};
    const struct load_source *source = &loader->request.source;
    return (struct supply){source->supplier,
                           source->coverage != NULL ? source->coverage : &unstated, segment_count,
                           loader->only != SIZE_MAX};
}

#endif
