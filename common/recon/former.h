/*
 * Former partitions: the files that DELETE.PART or a new DSNPREFX has taken out of a HALDB. RECON
 * remembers where they are, so that imsreorg can move their records to the partitions that remain.
 */
#ifndef RECON_FORMER_H
#define RECON_FORMER_H

#include "recon/recon.h"

/* All are within a change to RECON. `partition` is the RECON_PARTITION as it was. */
bool former_add(struct recon *recon, const struct recon_record *partition, struct error *err);
/* With a NULL name, all of the master's. */
bool former_forget(struct recon *recon, const char *master, const char *name, struct error *err);

/* The path of the data set with this letter, in the step's arena. */
const char *former_path(const struct recon *recon, const struct recon_record *former, char letter,
                        struct error *err);

#endif
