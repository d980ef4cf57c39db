/* The former partitions of the HALDB that is reorganized: see recon/former.h. */
#ifndef IMSREORG_FORMERS_H
#define IMSREORG_FORMERS_H

#include "database/lineage/inheritance.h"
#include "job.h"

struct formers {
    struct recon_record *waiting; /* whose records the job takes in */
    size_t count;
    struct inheritance settled; /* those, and the ones that it leaves out with a warning */
};

/* Fails if the files of one that waits are missing or out of date, unless --force is given. */
bool formers_find(struct job *job, struct formers *formers, struct error *err);
/* Whether the files at a partition's names are blank, or were left behind by an earlier move. */
bool formers_outrank_files(struct step *step, const char *master, const char *partition);
/* Within the change to RECON. */
bool formers_record(struct recon *recon, const struct formers *formers, struct error *err);

#endif
