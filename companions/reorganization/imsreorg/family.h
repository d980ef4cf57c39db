/*
 * The reorganization of a database without partitions, with its indexes and its relatives. IBM's
 * seven steps are joined here without their files.
 */
#ifndef IMSREORG_FAMILY_H
#define IMSREORG_FAMILY_H

#include "dataset/control.h"
#include "job.h"

/* Fills in the job's plan. With ROLE_LOADED, children are matched to parents by key. */
bool family_plan(struct job *job, enum database_role role, struct error *err);
bool family_reorganize(struct job *job, struct error *err);

#endif
