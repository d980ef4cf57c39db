/*
 * Makes new index and ILDS files for a partition, in one pass over its segments.
 *
 * A PHIDAM's roots come in key order, so their entries go straight into the new index. The entries
 * of the ILDS, each an ILK with its segment's address, go through a sort first.
 */
#ifndef DFSPREC0_REBUILD_H
#define DFSPREC0_REBUILD_H

#include "database/database.h"
#include "io/publish.h"
#include "sort/sort.h"
#include "step/step.h"
#include "store/tree_file.h"

enum target_kind { TARGET_INDEX, TARGET_LIST, TARGET_COUNT };

struct target {
    bool is_wanted;
    struct tree_file tree;
};

/* The caller zeroes it, and sets `step` and the `is_wanted` of each target. */
struct rebuild {
    struct step *step;
    struct target targets[TARGET_COUNT];
    struct layout layout;    /* of the whole partition */
    struct database *source; /* without the index and the ILDS */
    struct publication publication;
    struct sort *list_entries;
    uint64_t segment_count;
};

/* Replaces the wanted data sets and tells RECON, or changes nothing. */
bool rebuild_run(struct rebuild *rebuild, struct library *library, const char *partition,
                 struct error *err);
void rebuild_close(struct rebuild *rebuild);

#endif
