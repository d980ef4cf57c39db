/*
 * The history of a registered data set: its copies, loads and recoveries, and their effect on its
 * flags. The utilities and the NOTIFY commands both record events here, so they follow the same
 * rules. An event whose `state` is unknown counts as notified: RECON did not see the work itself.
 */
#ifndef RECON_HISTORY_H
#define RECON_HISTORY_H

#include "recon/lineage.h"
#include "recon/recon.h"

/*
 * The history_add functions are called within a change. One that takes a record gives it its event
 * number, stores it, and sets the data set's flags. For a data set that is not registered they do
 * nothing.
 */

/* Sets IC NEEDED, or for a NOICREQ or NONRECOV database IC RECOMMENDED. */
bool history_add_reorganization(struct recon *recon, struct recon_record *record,
                                struct error *err);

/*
 * Records a reorganization of the data set that has just been written, and updates its last-seen
 * record.
 */
bool history_add_load(struct recon *recon, const struct header *header, struct error *err);

/* Sets IC NEEDED, after changes that no log has. With a NULL `dd`, on all of a database. */
bool history_require_copies(struct recon *recon, const char *database, const char *dd,
                            struct error *err);
/* Clears RECOV NEEDED. */
bool history_add_recovery(struct recon *recon, struct recon_record *record, struct error *err);

/*
 * Is called for each copy that GENMAX and RECOVPD retire, unless REUSE keeps its files for another
 * copy.
 */
typedef void retirement_handler(void *context, const struct recon_record *copy);

/* For RECON_COPY and RECON_USER_COPY. Clears IC NEEDED. The handler may be NULL. */
bool history_add_copy(struct recon *recon, struct recon_record *record, retirement_handler *handler,
                      void *context, struct error *err);

/* Adds an accumulation to its CA group, and retires those past GRPMAX and RECOVPD. */
bool history_add_accumulation(struct recon *recon, const struct recon_record *group,
                              struct recon_record *record, struct error *err);

/*
 * Refuses an output that would replace an image copy, a log or an accumulation that RECON has.
 * `own` exempts the records of its kind, or if it has a name only those with its names. A zeroed
 * key exempts none.
 */
bool history_check_output(struct dbrc *dbrc, const struct dd_value *value,
                          const struct recon_key *own, struct error *err);

/*
 * Like history_check_backups, but lets dfsurul0 replace an unload that a reload recorded as a copy.
 */
bool history_check_unload(struct dbrc *dbrc, const struct dd_value *value, struct error *err);

/*
 * Compares a locked data set with what RECON last knew of it. `time` gets the time of that record.
 */
enum currency history_compare(const struct catalog *catalog, const char *database, const char *dd,
                              const struct header *header, uint64_t *time);

/* Finds the log or the accumulation that has this identity. */
bool history_find_file(const struct catalog *catalog, enum recon_kind kind,
                       const struct identity *file, struct recon_record *record);

/* Under REUSE, the record whose files the next copy should take. False if there is none. */
bool history_next_reusable(const struct catalog *catalog, const struct recon_record *data_set,
                           struct recon_record *copy);

/*
 * Refuses an output that would replace any image copy, log or accumulation that RECON has. RECON is
 * consulted only if the file starts as one of those does.
 */
bool history_check_backups(struct dbrc *dbrc, const struct dd_value *value, struct error *err);

#endif
