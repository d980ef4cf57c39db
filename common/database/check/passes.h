/*
 * The passes of the checker, from which each organization puts its check together. Private to
 * database/.
 */
#ifndef DATABASE_CHECK_PASSES_H
#define DATABASE_CHECK_PASSES_H

#include "database/check/state.h"
#include "database/organization.h"
#include "schema/relations.h"
#include "sort/sort.h"
#include "store/btree.h"

enum { REACHED_KEY_SIZE = 8 };

static inline uint64_t reached_key(size_t set, uint64_t address)
{
    return (uint64_t)set << 8 * POINTER_SIZE | address;
}

/* Has the form of a damage_handler. */
void check_report(void *check, const struct error *finding);
void check_finding(struct check *check, size_t set, uint64_t address, enum message_id id,
                   const char *format, ...) PRINTF_LIKE(5, 6);

/* Makes a finding of a failure that is damage. Returns false for any other. */
bool check_report_damage(struct check *check, const struct error *err);

/* Warns that a part of the check is left out, for the cause given. */
void check_leave_out(struct check *check, struct error *cause, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* Compares a tree that has been read to its end with its header and with the blocks. */
void check_tree_totals(struct check *check, size_t set, const struct btree_cursor *tree);

/* Counts a block's cells, and gives the largest free one. False if they do not tile the block. */
bool check_cells(struct check *check, size_t set, uint64_t number, const uint8_t *block,
                 uint32_t *largest_free);

/* The pass over one data set's blocks, which can be taken a stretch at a time. */
struct block_scan {
    struct check *check;
    size_t set;
    struct data_set *data_set;
    uint8_t *classes; /* a copy of the latest space map; the caller frees it */
    uint64_t map;     /* its block; 0 if that could not be read */
    uint64_t next;
};

bool block_scan_open(struct block_scan *scan, struct check *check, size_t set, struct error *err);
/* Checksums, the tiling of each block before `end`, and the space maps. Fills in `stored`. */
bool block_scan_reach(struct block_scan *scan, uint64_t end, struct error *err);
bool block_scan_finish(struct block_scan *scan, struct error *err);
/* Runs the whole pass over one data set. */
bool check_blocks(struct check *check, size_t set, struct error *err);
/*
 * Pointers, key order, anchor points and the index. Fills in `reached`, and adds each segment's
 * reached_key to `addresses` unless that is NULL. It takes `scans` along, unless that is NULL,
 * so that a database in good order is read only once.
 */
bool check_hierarchy(struct check *check, struct block_scan *scans, struct sort *addresses,
                     struct error *err);
/* Names the segments on which the two disagree. */
bool check_unreached(struct check *check, struct error *err);

/* Opens each related database and index in turn, for the next two. */
bool check_relations(struct check *check, struct error *err);

/* Pointers, counters, chains and pairs between the database and another, or within itself. */
bool check_logical(struct check *check, const struct relations *relations, struct database *other,
                   struct error *err);
bool check_secondary(struct check *check, const struct secondary_index *index,
                     struct database *other, struct error *err);

/* The first two passes together, over all data sets, and then each header's totals. */
bool check_blocks_and_pointers(struct check *check, struct error *err);
void check_totals(struct check *check, size_t set);
/* The third pass, if the first two disagree. */
bool check_all_reached(struct check *check, struct error *err);

typedef void entry_check(struct check *check, const uint8_t *entry);

/* Reads a tree that no walk of the hierarchy does. `check_entry` may be NULL. */
bool check_tree(struct check *check, size_t set, entry_check *check_entry, struct error *err);

/* The check of one block for a data set that has space maps. */
bool check_mapped_block(struct block_scan *scan, uint64_t number, const uint8_t *block,
                        struct error *err);

struct check_operations {
    bool (*check_part)(struct check *check, struct error *err);
    /* For each block that has a sound checksum. */
    bool (*check_block)(struct block_scan *scan, uint64_t number, const uint8_t *block,
                        struct error *err);
    /* These may be NULL. The first follows a data set's last block. */
    bool (*after_blocks)(struct check *check, struct error *err);
    bool (*check_place)(struct check *check, const struct segment *segment, uint32_t anchor_point,
                        struct error *err);
};

static inline const struct check_operations *check_operations_of(const struct check *check)
{
    return organization_of(check->database->dbd)->check;
}

#endif
