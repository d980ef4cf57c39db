/* What happens to a registered data set: the rules that the utilities and NOTIFY share. */
#ifndef RECON_HISTORY_H
#define RECON_HISTORY_H

#include "recon/lineage.h"
#include "recon/recon.h"

/*
 * Each takes a record whose key lacks only its event, adds it, and sets the data set's flags. They
 * do nothing for a data set that is not registered.
 */

/* Sets IC NEEDED, or for a NOICREQ or NONRECOV database IC RECOMMENDED. */
bool history_add_reorganization(struct recon *recon, struct recon_record *record,
                                struct error *err);

/* The same for a data set that has just been written with this header. */
bool history_add_load(struct recon *recon, const struct header *header, struct error *err);

/* Sets IC NEEDED, after changes that no log has. With a NULL `dd`, on all of a database. */
bool history_require_copies(struct recon *recon, const char *database, const char *dd,
                            struct error *err);
/* Clears RECOV NEEDED. */
bool history_add_recovery(struct recon *recon, struct recon_record *record, struct error *err);

/* Hears of a copy whose record GENMAX and RECOVPD retire, and whose files are not to be reused. */
typedef void retirement_handler(void *context, const struct recon_record *copy);

/* For RECON_COPY and RECON_USER_COPY. Clears IC NEEDED. The handler may be NULL. */
bool history_add_copy(struct recon *recon, struct recon_record *record, retirement_handler *handler,
                      void *context, struct error *err);

/* Adds an accumulation to its CA group, and retires those past GRPMAX and RECOVPD. */
bool history_add_accumulation(struct recon *recon, const struct recon_record *group,
                              struct recon_record *record, struct error *err);

/*
 * Refuses an output that would replace a copy, a log or an accumulation that RECON has, unless its
 * record has the kind of `own`, and any names that that has.
 */
bool history_check_output(struct dbrc *dbrc, const struct dd_value *value,
                          const struct recon_key *own, struct error *err);

/* The same for dfsurul0, which may replace an unload that a reload has recorded as a copy. */
bool history_check_unload(struct dbrc *dbrc, const struct dd_value *value, struct error *err);

/* How a locked data set stands to what RECON last saw of it, and when that was. */
enum currency history_compare(const struct catalog *catalog, const char *database, const char *dd,
                              const struct header *header, uint64_t *time);

/* Finds the log or the accumulation that has this identity. */
bool history_find_file(const struct catalog *catalog, enum recon_kind kind,
                       const struct identity *file, struct recon_record *record);

/* Under REUSE, the record whose files the next copy should take. False if there is none. */
bool history_next_reusable(const struct catalog *catalog, const struct recon_record *data_set,
                           struct recon_record *copy);

/* Refuses an output that would replace any copy, log or accumulation that RECON has. */
bool history_check_backups(struct dbrc *dbrc, const struct dd_value *value, struct error *err);

#endif
