/* What a caller asks of the loader, and what it may know of the result. */
#ifndef LOAD_REQUEST_H
#define LOAD_REQUEST_H
#include "database/database.h"
#include "database/lineage/displacement.h"

/* Where the segments come from. That decides what the load can lose, and so what it checks. */
struct load_source {
    enum supplier supplier;
    const struct coverage *coverage; /* of an unload, as far as that has been read */
    const struct database *original; /* that is being walked; its code page and its content stay */
    uint64_t size;    /* roughly, in bytes, to size an HDAM area that the DBD leaves open; or 0 */
    bool is_unsorted; /* the roots are not in key order; those of HDAM never need be */
    bool is_routed;   /* the caller loads several partitions, and has chosen this one's roots */
};

/* How the new data sets differ from what the DBD and the old ones give. Zeros change nothing. */
struct load_target {
    const char *only_part;   /* the records of other partitions are passed over */
    uint64_t area_size;      /* of each area of a DEDB */
    uint32_t block_sizes[2]; /* of the first two data sets */
    const char *codepage;    /* that the rest of a HALDB has, for a partition that has none */
    /* The original is copied into work files, logical pointers and all. Nothing is locked or
     * published. */
    bool is_scratch_copy;
};

struct load_request {
    const char *name;
    struct load_source source;
    struct load_target target;
    uint64_t memory; /* or 0 for all that the environment has */
};

/* Hears of each segment as it is stored, in physical order. */
typedef bool load_observer(void *context, const struct segment *segment, uint64_t address,
                           struct error *err);

/* The new data sets of one part. An organization's own state of the load starts with this. */
struct part_load {
    struct loader *loader;
    const struct dbd *dbd; /* a partition has its own */
    size_t set_count;
    struct file *files[MAX_DATA_SETS]; /* of an area, the first copy */
    struct header headers[MAX_DATA_SETS];
    struct succession succession; /* once the load is finished */
    bool is_finished;
};

#endif
