/*
 * Former partitions: the files that DELETE.PART or a new DSNPREFX has taken out of a HALDB. RECON
 * remembers where they are, so that imsreorg can move their records to the partitions that remain.
 *
 * A former partition's *heir* is the one that now has its high key. Its records wait until the heir
 * is loaded, or a load has an unload of them. Then it is *settled*, and has that time as
 * `end_time`.
 */
#ifndef RECON_FORMER_H
#define RECON_FORMER_H

#include "recon/partitions.h"
#include "store/header.h"

/* These three are within a change to RECON. `partition` is the RECON_PARTITION as it was. */
bool former_add(struct recon *recon, const struct recon_record *partition, struct error *err);
/* The earliest time stands. With 0 it waits again. */
bool former_settle(struct recon *recon, struct recon_key key, uint64_t time, struct error *err);
bool former_forget_all(struct recon *recon, const char *master, struct error *err);

/* The path of the data set with this letter, in the step's arena. */
const char *former_path(const struct recon *recon, const struct recon_record *former, char letter,
                        struct error *err);

/* `path` is that of its first data set. `header` gets zeros if that cannot be read. */
bool former_has_records(const char *path, struct header *header);
/* For one that has records, with the header of its first data set. */
bool former_is_waiting(struct step *step, const struct partitions *partitions,
                       const struct recon_record *former, const struct header *header);

#endif
