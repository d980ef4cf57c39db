/*
 * The first half of a redistribution: sorts all records that may have to move, by the partition
 * that is to have them, and within that by key.
 */
#ifndef REORG_REWRITE_MOVE_SORT_H
#define REORG_REWRITE_MOVE_SORT_H

#include "database/load/root_sort.h"
#include "database/relations/indexer.h"
#include "reorg/rewrite/former_partitions.h"
#include "reorg/rewrite/rewrite.h"

/* reorg/rewrite/redistribution.c sets it up, reads it and closes it. */
struct move_sort {
    struct rewrite *rewrite;
    const struct former_partitions *formers;
    bool *keeps_records;     /* for each partition: none of its records can belong in another */
    struct indexer *indexer; /* for a PSINDEX that is built anew; else NULL */
    char codepage[CODEPAGE_NAME_SIZE];

    struct root_sort *sort;
    uint64_t sorted_bytes;
    struct coverage coverage; /* the partitions that have been read, for the loader's checks */
};

/*
 * Reads the waiting former partitions, and each partition that does not keep its records; the
 * latter stay locked until the rewrite is closed. For a PSINDEX, makes all entries from the indexed
 * HALDB.
 */
bool move_sort_fill(struct move_sort *moves, struct error *err);

/* Opens a partition that is to be replaced, and adds it to the coverage. */
struct database *move_sort_open_partition(struct move_sort *moves, size_t part, struct error *err);

#endif
