/*
 * The reorganization of a HALDB whose records may belong in other partitions than hold them. That
 * is so after INIT.PART, CHANGE.PART or DELETE.PART, and for a PSINDEX, which is built anew from
 * the database that it indexes.
 *
 * All such records go into one sort, by the partition that is to have them. Then each partition is
 * loaded from its share, and from its own files if their key range has not changed. The job's one
 * commit puts them all in, and clears PINIT.
 */
#ifndef IMSREORG_REDISTRIBUTION_H
#define IMSREORG_REDISTRIBUTION_H

#include "database/load/loader.h"
#include "database/load/root_sort.h"
#include "database/relations/indexer.h"
#include "formers.h"

struct redistribution {
    struct job *job;
    struct partitions *partitions;
    bool *is_settled; /* for each: it has just the records that it should, so they need no sort */
    struct indexer *indexer; /* of a PSINDEX; else NULL */
    uint64_t first_event;    /* RECON's last, before anything was read */

    char codepage[CODEPAGE_NAME_SIZE];
    struct root_sort *sort;
    uint64_t sorted_bytes;
    struct coverage coverage; /* the partitions that have been read */
    struct succession *successions;
};

/* Gives the job a redistribution if it needs one. */
bool redistribution_plan(struct job *job, struct error *err);
bool redistribution_run(struct job *job, struct error *err);
/* Within the change to RECON, after the new data sets have been recorded. */
bool redistribution_record(struct recon *recon, const struct redistribution *work,
                           struct error *err);
void redistribution_close(struct redistribution *work);

#endif
