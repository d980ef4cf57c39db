/*
 * Former partitions: the files that DELETE.PART or a new DSNPREFX has taken out of a HALDB. RECON
 * remembers where they are, so that imsreorg can move their records to the partitions that remain.
 *
 * The *heir* of a former partition is the partition that now has its high key, or else the last
 * one. The former partition's records *wait* while the heir has PINIT. The former partition is
 * *settled* by imsreorg, by the next load of its heir, or by a load from an unload of its records.
 * A job that settles it without taking the records says so, and the records then stay out unless
 * CHANGE.DB PINIT *recalls* them.
 *
 * A RECON_FORMER_PARTITION is a copy of the RECON_PARTITION, with these differences:
 *
 *   time            when it left the HALDB
 *   end_time        when it was settled, or 0
 *   state, content  those of its first data set
 *   most_kept       1 if it has records; 0 if it was empty, or was disabled and they have been
 * moved
 */
#ifndef RECON_FORMER_H
#define RECON_FORMER_H

#include "recon/partitions.h"
#include "store/header.h"

/* These three are called within a change. `partition` is the RECON_PARTITION as it was. */
bool former_add(struct recon *recon, const struct recon_record *partition, struct error *err);
/* If it is settled already, the earlier time is kept. A time of 0 makes it unsettled again. */
bool former_settle(struct recon *recon, struct recon_key key, uint64_t time, bool is_left_out,
                   struct error *err);
/* Unsettles the former partitions whose records were left out, if their files are still there. */
bool former_recall(struct recon *recon, const char *master, struct error *err);

/* The path of the data set with this letter (see partition_letters), in the job's arena. */
const char *former_path(const struct recon *recon, const struct recon_record *former, char letter,
                        struct error *err);

/*
 * Whether it has records that would otherwise be lost. It has none if a present partition of the
 * same name holds its content, as after the files were copied to a new DSNPREFX.
 */
bool former_has_records(struct dbrc *dbrc, const struct recon_record *former);
/* Whether it is unsettled, and its heir has PINIT. Under a selection exit, any may be the heir. */
bool former_is_waiting(const struct partitions *partitions, const struct recon_record *former);

#endif
