/*
 * One part of an existing database, opened by name. database/organization.h says what a part is.
 *
 * Opening has two steps, so that a job can prepare several and lock them all at once. It locks
 * every data set, or releases them all before it waits, so two jobs that open the same databases in
 * different orders cannot deadlock. Only then, when the answers can no longer change, does it ask
 * DBRC for authorization, and hold the headers against each other, the DBD and RECON.
 */
#ifndef DATABASE_DATABASE_H
#define DATABASE_DATABASE_H

#include "database/definition.h"
#include "database/environment.h"
#include "recon/area_copies.h"
#include "recon/authorization.h"
#include "store/hd/store.h"

struct database {
    struct environment *env;
    const struct dbd *dbd;
    enum usage usage;
    uint64_t
        cache; /* for all its data sets; what suits a scan, unless it is set before the opening */
    struct definition definition;
    struct area_copies copies; /* if it is an area of a DEDB */
    struct store store;
    bool has_gap; /* the opening found that it had been changed without DBRC */
};

/* Opens one database for reading. */
struct database *database_open(struct environment *env, struct library *library, const char *name,
                               struct error *err);

/* Reads the definition and finds the files, but touches none. */
struct database *database_prepare(struct environment *env, struct library *library,
                                  const char *name, enum usage usage, struct error *err);

/* As database_prepare, but for a DEDB it takes the area that has the DD. */
struct database *database_prepare_for(struct environment *env, struct library *library,
                                      const char *name, const char *dd, enum usage usage,
                                      struct error *err);

/* Opens one that has been prepared, or else closes it. It passes NULL through. */
struct database *database_open_prepared(struct database *database, struct error *err);

/* Locks all the prepared databases or none, and holds none of them while it waits. */
bool databases_open(struct database *const *databases, size_t count, struct error *err);

/*
 * Opens files that the caller has written, and not yet published. `dd` names the area of a DEDB.
 * There is a file for each data set.
 */
struct database *database_open_shadows(struct environment *env, struct library *library,
                                       const char *name, const char *dd,
                                       const struct file *const *files, struct error *err);

/* Opens a former partition, to read it: see recon/former.h. */
struct database *database_open_former(struct environment *env, const struct dbd *master,
                                      const struct recon_record *former, struct error *err);

/* Lets a publication replace the files of a database that is held exclusively, and stays open. */
bool database_hand_over(const struct database *database, struct publication *publication,
                        struct error *err);

/* Opens one data set of a planned definition by itself, to read it. The caller closes it. */
bool database_open_data_set(struct environment *env, const struct definition *definition,
                            const struct layout *layout, size_t ordinal, struct data_set *set,
                            struct error *err);

/*
 * Readies it for finding roots by key. Fails if an exit placed the roots, and STEPLIB lacks that
 * exit.
 */
bool database_open_randomizer(struct database *database, struct error *err);

/* As the headers count them. */
uint64_t database_segment_count(const struct database *database);

/* Fails unless a walk has reached all the segments that the headers count. */
bool database_check_total(const struct database *database, uint64_t reached, struct error *err);

void database_close(struct database *database);

#endif
