/* What a check is asked, and what it has found. */
#ifndef CHECK_STATE_H
#define CHECK_STATE_H
#include "database/database.h"
#include "database/environment.h"
#include "recon/partition_exit.h"

/* Whether a database could not be opened because of what its own files hold. */
bool is_fault_of_files(const struct error *err);

struct set_census {
    uint64_t segments;
    uint64_t separated_segments;
    uint64_t separated_data;
    uint64_t free_bytes;
    uint64_t tree_nodes;
    uint64_t damaged_blocks;
    uint64_t address_sum; /* of the segments' scrambled addresses: a fingerprint of the set */
};

struct check {
    struct database *database;
    struct library *library;
    uint64_t most_listed; /* findings past this are only counted */

    struct database *const *neighbours; /* its relatives and indexes that are open already */
    size_t neighbour_count;
    uint64_t findings;
    bool is_incomplete; /* something could not be checked, and a warning says what */
    struct set_census stored[MAX_DATA_SETS];
    struct set_census reached[MAX_DATA_SETS];
    uint64_t counts[MAX_SEGMENT_TYPES + 1]; /* reached, by code */
    struct membership membership;           /* while a partition is being checked */
    uint64_t roots_at_home;                 /* HDAM roots in the block of their anchor point */
    uint64_t relationships_checked;
    uint64_t indexes_checked;
    uint64_t entries_checked;
};

#endif
