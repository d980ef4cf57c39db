/*
 * Makes the plan of a reorganization from DBDs (step 1 in reorg/resolver.h). The plan is a struct
 * control, which DFSURCDS stores. Work records refer to its databases, relationships and indexes by
 * number, so each later step looks those up again, and fails if the DBDs have changed meanwhile.
 */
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

/*
 * Gives a relationship's number in the plan, or relationship_count if it needs no resolution. Fails
 * with MSG_PLAN_DIFFERS if the plan should have it, but lacks it or has it in another form.
 */
bool plan_find_relationship(const struct control *control, const struct relationship *relationship,
                            size_t *number, struct error *err);

/* Gives the number of an index, which the plan must have as the DBDs now define it. */
bool plan_find_index(const struct control *control, const struct secondary_index *index,
                     size_t *number, struct error *err);

/* Whether an end of a relationship is in a database that is only scanned. */
bool plan_scans(const struct control *control, const struct planned_end *end);

#endif
