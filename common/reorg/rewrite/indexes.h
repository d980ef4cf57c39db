/*
 * Builds the secondary indexes of a family anew, from the entries that its reloads give.
 *
 * Private to reorg/rewrite/.
 */
#ifndef REORG_REWRITE_INDEXES_H
#define REORG_REWRITE_INDEXES_H

#include "dataset/control.h"
#include "reorg/index_build.h"
#include "reorg/rewrite/rewrite.h"

/* One data set, which several indexes may share. */
struct index_file {
    struct index_build build;
    struct database *old;             /* open only if entries are kept from it */
    bool is_kept[MAX_SHARED_INDEXES]; /* for each index in it: its database is not reloaded */
    const struct file *file;          /* the shadow */
};

/* A zeroed list may be closed. */
struct family_indexes {
    struct index_file *files;
    size_t count;
    struct index_file **by_number; /* the file of each index in the plan */
};

/* Locks the old data sets, and starts a shadow and a sort for each. The sorts share `memory`. */
bool indexes_open(struct family_indexes *indexes, struct rewrite *rewrite,
                  const struct control *control, uint64_t memory, struct error *err);

/* Comes before the entries of a database, and ties its indexes to the load that has `header`. */
bool indexes_begin(struct family_indexes *indexes, const struct control *control, size_t database,
                   const struct header *header, struct error *err);

/* Writes one data set, and opens it as a database, which the caller closes. */
struct database *indexes_finish(struct index_file *index, struct rewrite *rewrite,
                                struct error *err);

void indexes_close(struct family_indexes *indexes);

#endif
