/*
 * RECON is DBRC's catalog: which data sets are registered, and what has happened to each.
 *
 * THE FILES
 *
 * There are three, RECON1 to RECON3. Two are active, and each of those holds the whole catalog
 * under a checksum. The third, the spare, is empty. A copy also holds RECON's identity, and a
 * generation number that each commit raises. A job reads all the files, and loads the sound copy
 * with the highest generation into memory (copies.c). A file is bad if it is damaged or out of
 * date, or if it was active and is now missing or empty. The job that notices this makes a commit
 * at once, in which the spare becomes active and an empty file replaces the bad one as the next
 * spare.
 *
 * CHANGES
 *
 * No file is updated in place. A change replaces the active copies in one publication
 * (io/publish.h):
 *
 *   1. recon_begin syncs the files that the caller's publication already has, which may take long.
 *   2. It adds a shadow for each RECON file, in the order of their numbers. Only one job can hold a
 *      file's shadow, so the shadows are the lock, and the lock dies with its process.
 *   3. It reads RECON again if another job has committed in the meantime.
 *   4. The caller changes the catalog in memory.
 *   5. recon_commit writes the catalog into two shadows, and commits the publication.
 *
 * So the caller's own files and their records appear together or not at all. Step 3 may replace
 * what the caller has read, so anything that a change relies on is looked up during step 4. If a
 * change fails, its records stay in memory until the next recon_refresh or recon_begin discards
 * them. A function whose comment says "within a change" may be called only during step 4.
 *
 * READERS
 *
 * A reader takes no lock. A file under a RECON name is never written again, so whatever a reader
 * has opened is one whole generation. If a commit falls between the reading of two files, the
 * reader takes the newer, and the other seems out of date until the repair reads both again under
 * the lock. What a reader holds can grow stale; recon_refresh compares the generation to find that
 * out.
 *
 * TERMS
 *
 *   event      A number from RECON's counter. Events order history, since a clock can be set back.
 *   unit       What is loaded by itself: a partition, an area, or else a whole database.
 *   state      Names the blocks of a data set: its load, and the commits since.
 *   content    Names the segments of a unit, so a reorganization keeps it (lineage.h).
 *   line       A sequence of contents that never branches. A content is a line and a count.
 *   fork       The record of the content from which a new line started.
 *   lineage    A unit's lines and forks, which tell whether one content has all commits of another.
 *   last seen  The state and content that a data set had when a job last told RECON of it.
 *   floor      The event up to which a data set's logs are already in a copy (recovery_plan.h).
 *   setback    A change of a partition's content other than by a commit, after which its
 *              indexes and logically related databases may no longer match it (setbacks.h).
 *   former partition
 *              Files that have left a HALDB, but may still hold its records (former.h).
 *   tag        An extended attribute. A data set's tag leads to its RECON (registration.h).
 *   ADS        An area data set: one of the identical copies of a DEDB area (area_copies.h).
 *   PINIT      A partition's flag PARTITION INIT NEEDED, which bars its use until it is loaded.
 *
 * THE FOLDER
 *
 * record.h defines the records, and catalog.h holds them in memory. dbrc.h is a job's use of DBRC,
 * state.h an open RECON, and this header finds, locks and commits RECON. The other headers give
 * meaning to records. authorization.h finds a data set and decides whether it may be used.
 * history.h records copies, loads and recoveries, from which recovery_plan.h and
 * accumulation_plan.h choose a job's inputs. partitions.h defines HALDBs. lineage.h, unloads.h and
 * scans.h tell whether replacing a file would lose data.
 */
#ifndef RECON_RECON_H
#define RECON_RECON_H

#include "recon/dbrc.h"
#include "recon/names.h"
#include "recon/state.h"

/*
 * Finds RECON by its DDs, or else by the tag of a data set among the job's DDs, and replaces a bad
 * copy with a warning. Sets `recon` to NULL if DBRC is off, or is optional and there is no RECON.
 */
bool recon_find(struct dbrc *dbrc, struct recon **recon, struct error *err);

/* Like recon_find, but fails if DBRC is off or there is no RECON. */
struct recon *recon_require(struct dbrc *dbrc, struct error *err);

/* Opens a RECON that need not exist yet. Its generation is 0 if all files are missing or empty. */
struct recon *recon_open_or_prepare(struct dbrc *dbrc, struct error *err);

/*
 * Reads RECON again if another job has changed it, or if this one has uncommitted changes. That
 * invalidates all scans, and the texts of all records that were read before.
 */
bool recon_refresh(struct recon *recon, struct error *err);

/* Locks and refreshes RECON. The publication may hold files that are to appear with the change. */
bool recon_begin(struct recon *recon, struct publication *publication, struct error *err);

/*
 * Commits the publication of recon_begin, without RECON's files if they need no change. The lock
 * lasts until the caller closes the publication.
 */
bool recon_commit(struct recon *recon, struct error *err);

typedef bool recon_change(struct recon *recon, void *context, struct error *err);

/*
 * Runs `change` between recon_begin and recon_commit, and releases the lock even on failure.
 * `publication` may be NULL.
 */
bool recon_update(struct recon *recon, struct publication *publication, recon_change *change,
                  void *context, struct error *err);

/*
 * Like recon_update, for a job that only reads its databases, and whose user may therefore lack the
 * right to write RECON. In that case it returns true with `is_done` false, and `err` has the
 * reason.
 */
bool recon_update_if_permitted(struct recon *recon, recon_change *change, void *context,
                               bool *is_done, struct error *err);

/* Appends a backup of RECON as it is in memory. It can serve as RECON1 if all copies are lost. */
void recon_encode(const struct recon *recon, struct buffer *to);

#endif
