/*
 * Which commits a database holds, however often it has been unloaded, reloaded or recovered.
 *
 * The unit is a database, a partition or an area. Its *content* names its segments, where its
 * state names its blocks: a reorganization changes the state and keeps the content. A content is a
 * data_state whose identity is a *line* and whose count is of the commits so far.
 *
 * A line never branches, so a content holds every earlier one of its line. To keep that true, a run
 * goes on along a line only if RECON knows that the unit stands at its end. Any other run starts a
 * new line: one after a recovery or a reload of an older content, after a crash, or without DBRC.
 * RECON records the content that the new line came from, as a *fork*. So "a holds b" is a walk from
 * a back along the forks. Where a fork was never recorded the answer is no, which errs on the side
 * of keeping files.
 *
 * RECON also has each data set as it was last seen. That shows a file that is older than it should
 * be, and one that was changed without DBRC.
 */
#ifndef RECON_LINEAGE_H
#define RECON_LINEAGE_H

#include "recon/recon.h"
#include "schema/dbd.h"
#include "store/header.h"

/* How RECON knows a unit: by its master or DEDB, and its own name; or by its DBD alone. */
struct unit {
    char whole[NAME_SIZE];
    char part[NAME_SIZE];
};

/* For a DEDB, `dd` names the area. For any other DBD it is not read. */
struct unit unit_of(const struct dbd *dbd, const char *dd);
/* The unit in the key of a record such as a RECON_PARTITION or a RECON_UNLOAD. */
struct unit unit_of_record(const struct recon_record *record);

/* Whether `later` has all the commits of `earlier`. Without RECON the catalog is NULL. */
bool lineage_holds(const struct catalog *catalog, const struct unit *unit,
                   const struct data_state *later, const struct data_state *earlier);
/* Whether all of a content has been loaded into other partitions or areas. */
bool lineage_was_moved(const struct catalog *catalog, const struct unit *unit,
                       const struct data_state *content);
/*
 * For a unit that has had no commit since an initialization emptied it, finds the content that it
 * had before. That content is recorded only if an unload held it at the time.
 */
bool lineage_find_emptied(const struct catalog *catalog, const struct unit *unit,
                          const struct data_state *content, struct data_state *before);
/*
 * Within a change: records that `line` started from the content `from`. `flags` is 0 for a true
 * fork. With FLAG_EMPTIED or FLAG_MOVED the record serves only lineage_find_emptied or
 * lineage_was_moved, and lineage_holds does not follow it.
 */
bool lineage_add_fork(struct recon *recon, const struct unit *unit, const struct identity *line,
                      const struct data_state *from, uint64_t flags, struct error *err);

/*
 * A RECON_LAST_SEEN has the data set's state and content, the time of its load in `end_time`, its
 * code page in `members`, and a `size` of 1 unless it is empty.
 */
bool lineage_last_seen(const struct catalog *catalog, const char *database, const char *dd,
                       struct recon_record *seen);
/*
 * Within a change: stores a header as the last-seen record of a registered data set. `flags` may be
 * FLAG_RUN_OPEN or FLAG_LINE_END. `line` is the line of the run that has the data set, or NULL.
 * Without a line, an old FLAG_LINE_END is kept if the content is unchanged.
 */
bool lineage_see(struct recon *recon, const char *database, const char *dd,
                 const struct header *header, uint64_t flags, const struct identity *line,
                 struct error *err);

enum currency {
    CURRENCY_UNKNOWN,
    CURRENCY_AS_SEEN,
    CURRENCY_OLDER, /* it lacks commits that RECON knows of */
    CURRENCY_NEWER, /* it has been changed without DBRC */
};

enum currency lineage_compare(const struct recon_record *seen, const struct header *header);

#endif
