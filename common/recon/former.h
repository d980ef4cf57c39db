/*
 * Former partitions: the files that DELETE.PART or a new DSNPREFX has taken out of a HALDB. RECON
 * remembers where they are, so that imsreorg can move their records to the partitions that remain.
 *
 * A former partition's *heir* is the one that now has its high key, or else the last. Its records
 * *wait* while the heir has PINIT. The next load of the heir, or of an unload of them, *settles*
 * it, and so does imsreorg. If that step leaves the records out it says so, and they stay out
 * unless CHANGE.DB PINIT recalls them.
 *
 * The record is the partition's, with the time it was settled in `end_time`, its first data set's
 * state and content, and a `most_kept` of 1 unless that was empty, or its records went to others
 * while it was disabled.
 */
#ifndef RECON_FORMER_H
#define RECON_FORMER_H

#include "recon/partitions.h"
#include "store/header.h"

/* These three are within a change to RECON. `partition` is the RECON_PARTITION as it was. */
bool former_add(struct recon *recon, const struct recon_record *partition, struct error *err);
/* The earliest time stands. With 0 it is no longer settled. */
bool former_settle(struct recon *recon, struct recon_key key, uint64_t time, bool is_left_out,
                   struct error *err);
/* Unsettles those whose records were left out, and whose files are still there. */
bool former_recall(struct recon *recon, const char *master, struct error *err);

/* The path of the data set with this letter, in the step's arena. */
const char *former_path(const struct recon *recon, const struct recon_record *former, char letter,
                        struct error *err);

/* Whether it had records, which no partition of its name has now, as after a copy of its files. */
bool former_has_records(struct dbrc *dbrc, const struct recon_record *former);
/* Whether it is unsettled, and its heir has PINIT. Under a selection exit, any may be the heir. */
bool former_is_waiting(const struct partitions *partitions, const struct recon_record *former);

#endif
