/* Works out a control data set from DBDs, and later verifies that they still say the same. */
#ifndef REORG_PLANNING_H
#define REORG_PLANNING_H

#include "database/environment.h"
#include "dataset/control.h"
#include "schema/relations.h"

/* Names a database that is to be loaded, reorganized or migrated. */
bool plan_name_database(struct environment *env, struct library *library, struct control *control,
                        const char *name, enum database_role role, struct error *err);

/* Adds the relationships and indexes of the named databases, and the databases to be scanned. */
bool plan_complete(struct environment *env, struct library *library, struct control *control,
                   struct error *err);

/* Gives a relationship's number in the plan, or their count if it has no part in this run. */
bool plan_find_relationship(const struct control *control, const struct relationship *relationship,
                            size_t *number, struct error *err);
bool plan_find_index(const struct control *control, const struct secondary_index *index,
                     size_t *number, struct error *err);

/* Whether an end of a relationship is in a database that is only scanned. */
bool plan_scans(const struct control *control, const struct planned_end *end);

#endif
