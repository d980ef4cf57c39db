/* dfsurdb0 under DBRC: the checks of its inputs against RECON, and the record of the recovery. */
#ifndef DFSURDB0_REGISTRY_H
#define DFSURDB0_REGISTRY_H

#include "database/lineage/displacement.h"
#include "recovery/forward.h"
#include "request.h"

/* The place of the base in the data set's history. */
struct base_position {
    uint64_t floor;    /* see recon/recovery_plan.h */
    uint64_t taken_at; /* of a copy that RECON does not have; else 0 */
};

/*
 * Sets `position`. Refuses a base that is marked invalid, that a time-stamp recovery has undone,
 * that is later than the time to recover to, or that is from before the last reorganization.
 */
bool check_base(const struct recon *recon, const struct request *request,
                const struct recovery_base *base, struct base_position *position,
                struct error *err);

/* Refuses the result if RECON has a log that goes on from it, and that was not among the inputs. */
bool check_logs(const struct recon *recon, const struct request *request,
                const struct base_position *position, const struct accumulator *accumulator,
                const struct header *result, struct error *err);

/*
 * Commits the publication, together with the RECOV record. Of an area's data sets, the one whose
 * ADDN is `restored` becomes the only one that is available.
 */
bool record_recovery(struct recon *recon, const struct request *request, const char *restored,
                     const struct header *result, const struct succession *succession,
                     struct publication *publication, struct error *err);

#endif
