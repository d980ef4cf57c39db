/* What RECON has to say about a recovery, and what it learns of it. */
#ifndef DFSURDB0_REGISTRY_H
#define DFSURDB0_REGISTRY_H

#include "database/lineage/displacement.h"
#include "recovery/forward.h"
#include "request.h"

/* Where a base stands in the data set's history. */
struct base_position {
    uint64_t floor;
    uint64_t taken_at; /* of a copy that RECON does not have; else 0 */
};

/* Refuses a base from before the last reorganization, or one that is marked invalid. */
bool check_base(const struct recon *recon, const struct request *request,
                const struct recovery_base *base, struct base_position *position,
                struct error *err);

/* Refuses a result that lacks a log. */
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
