/* The secondary indexes of the databases that are reorganized. */
#ifndef IMSREORG_INDEXES_H
#define IMSREORG_INDEXES_H

#include "job.h"
#include "reorg/index_build.h"

/* One data set, which several indexes may share. */
struct index_file {
    struct index_build build;
    struct database *old; /* open if some of its indexes are of other databases */
    bool is_kept[MAX_SHARED_INDEXES];
    const struct file *file;
};

/* A zeroed list may be closed. */
struct indexes {
    struct index_file *files;
    size_t count;
    struct index_file **by_number; /* in the job's plan */
};

/* Locks the old data sets, and starts the new. */
bool indexes_open(struct indexes *indexes, struct job *job, uint64_t memory, struct error *err);
/* Comes before the entries of a database, which is being loaded with this header. */
bool indexes_begin(struct indexes *indexes, const struct job *job, size_t database,
                   const struct header *header, struct error *err);
/* Writes one data set, and opens it. */
struct database *indexes_finish(struct index_file *index, struct job *job, struct error *err);
void indexes_close(struct indexes *indexes);

#endif
