/*
 * Whether a database belongs with its relatives and its secondary indexes, by their ties
 * (store/ties.h).
 */
#ifndef DATABASE_RELATIONS_PAIRING_H
#define DATABASE_RELATIONS_PAIRING_H

#include "database/database.h"

/* The ties of a database that is being loaded: its indexes' values, and 0 for each relative. */
bool pairing_plan(const struct dbd *dbd, const struct identity *load, struct ties *ties,
                  struct error *err);

/* Fails if the database has been loaded, and its logical pointers not yet resolved. */
bool pairing_check_resolved(const struct database *database, struct error *err);

/* The two may be the same. */
bool pairing_check_related(const struct database *one, const struct database *other,
                           struct error *err);

/* `name` is the index's, as the database's LCHILD has it. */
bool pairing_check_index(const struct database *database, const struct database *index,
                         const char *name, struct error *err);

/* Turns the failure to open an index that does not exist into the step that would build it. */
void pairing_explain_missing_index(const struct dbd *dbd, const char *name, struct error *err);

#endif
